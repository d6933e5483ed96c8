//! A scene made ready to draw from any side: patches, each stored once, and their placements.
//!
//! The stage has its own space, in which the model is about the origin and of about unit radius,
//! so that nothing after it depends on the scene's scale.

use std::sync::Arc;

use glam::{Affine3A, Mat4, Vec3, Vec3A};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::closed::{is_shell, is_star_shaped};
use super::error::PictureError;
use super::paint::{AlphaMode, Paint, alpha_mode_of};
use super::patch::{CAPACITY, PLACED_PAINT, Patch, PatchBuilder};
use crate::geometry::{Bounds, Material, Mesh};
use crate::limits::Limits;
use crate::scene::{FixedLighting, Item, Line, Scene, Shape};

/// The items that one thread tessellates at a time.
const BATCH: usize = 128;

/// A hit tells this many pieces apart.
pub(super) const MAX_PIECES: usize = u32::MAX as usize / CAPACITY;

/// In pixels. A line is not drawn wider than this.
pub(super) const WIDEST_LINE: f32 = 256.0;

/// Takes the scene's coordinates to the stage's.
#[derive(Clone, Copy)]
pub(super) struct Space {
    center: Vec3,
    radius: f32,
}

impl Space {
    pub fn around(bounds: Bounds) -> Self {
        let (min, max) = (bounds.min.as_dvec3(), bounds.max.as_dvec3());
        let (center, radius) = (min.midpoint(max).as_vec3(), (min.distance(max) / 2.0) as f32);
        Self {
            center: if center.is_finite() { center } else { Vec3::ZERO },
            radius: if radius.is_normal() { radius } else { 1.0 },
        }
    }

    pub fn enter(self, point: Vec3) -> Vec3A {
        Vec3A::from(point - self.center) / self.radius
    }

    /// [`Self::enter`] as a matrix.
    pub fn matrix(self) -> Mat4 {
        Mat4::from_scale(Vec3::splat(self.radius.recip())) * Mat4::from_translation(-self.center)
    }

    pub fn leave(self, point: Vec3A) -> Vec3 {
        Vec3::from(point * self.radius) + self.center
    }
}

/// Refuses a scene whose stage would take more memory than a run may.
pub(crate) fn check_room(scene: &Scene, limits: Limits) -> Result<(), PictureError> {
    /// With its share of the vertices. A line takes about as much.
    const TRIANGLE_BYTES: usize = 40;
    let (mut pieces, mut triangles) = (scene.items.len().div_ceil(BATCH), 0);
    for item in &scene.items {
        match item.shape {
            Shape::Instance { mesh, .. } => {
                pieces += scene.meshes[mesh as usize].triangles.len().div_ceil(CAPACITY)
            }
            _ => triangles += scene.size_of(item).1 + scene.lines(item).count(),
        }
    }
    pieces += triangles / CAPACITY;
    if pieces > MAX_PIECES {
        return Err(PictureError::TooManyPieces { pieces, limit: MAX_PIECES });
    }
    let bytes = pieces * size_of::<Piece>() + triangles * TRIANGLE_BYTES;
    if bytes > limits.memory {
        let [needed, limit] = [bytes, limits.memory].map(|bytes| bytes.div_ceil(1 << 20));
        return Err(PictureError::TooMuchMemory { needed, limit });
    }
    Ok(())
}

/// A patch in its place.
pub(super) struct Piece {
    pub transform: Affine3A,
    /// The middle of its box, and from there to a corner.
    pub center: Vec3A,
    pub reach: Vec3A,
    pub patch: Arc<Patch>,
    pub paint: u32,
    /// It has only solid paints.
    pub solid: bool,
    pub mirrored: bool,
}

impl Piece {
    /// Resolves the paint of one of its triangles.
    pub fn paint_index(&self, paint: u32) -> usize {
        (if paint == PLACED_PAINT { self.paint } else { paint }) as usize
    }

    pub fn points(&self) -> impl Iterator<Item = Vec3A> {
        self.patch.positions.iter().map(|&p| self.transform.transform_point3a(p.into()))
    }
}

pub(super) struct Stage {
    pub space: Space,
    /// In the order they were drawn.
    pub pieces: Vec<Piece>,
    pub paints: Vec<Paint>,
}

impl Stage {
    pub fn new(scene: &Scene, space: Space) -> Self {
        let mut materials: Vec<&Material> = scene.materials.iter().collect();
        let mut first_paints = Vec::new();
        for mesh in &scene.meshes {
            first_paints.push(materials.len() as u32);
            materials.extend(&mesh.materials);
        }
        let paints = paints_of(&materials, scene.view.fixed_lighting.as_ref());
        let meshes: Vec<Vec<Piece>> = (scene.meshes.par_iter().zip(first_paints))
            .map(|(mesh, first)| {
                let mut packer = PatchBuilder::default();
                let own = |triangle| mesh.face_materials.get(triangle).map(|own| first + own);
                packer.add_mesh(mesh, is_star_shaped(mesh), |triangle| {
                    own(triangle).unwrap_or(PLACED_PAINT)
                });
                pieces_of(packer, &paints)
            })
            .collect();
        let builder = Builder { scene, space, meshes: &meshes, paints: &paints };
        let pieces = scene.items.par_chunks(BATCH).flat_map_iter(|items| builder.batch(items));
        Self { space, pieces: pieces.collect(), paints }
    }

    /// The model's farthest point in a direction.
    pub fn farthest(&self, direction: Vec3A) -> Option<Vec3A> {
        let limit = |piece: &Piece| piece.center.dot(direction) + piece.reach.dot(direction.abs());
        // Starting with the likeliest piece rules out most of the others.
        let likeliest = self.pieces.iter().max_by(|a, b| limit(a).total_cmp(&limit(b)));
        let (mut best, mut farthest) = (f32::NEG_INFINITY, None);
        for piece in likeliest.into_iter().chain(&self.pieces) {
            if limit(piece) > best {
                for point in piece.points() {
                    if point.dot(direction) > best && point.is_finite() {
                        (best, farthest) = (point.dot(direction), Some(point));
                    }
                }
            }
        }
        farthest
    }
}

fn paints_of(materials: &[&Material], lighting: Option<&FixedLighting>) -> Vec<Paint> {
    let mut covers = FxHashMap::default();
    let mut cover = |material: &Material| match &material.texture {
        Some(texture) => {
            *covers.entry(Arc::as_ptr(texture)).or_insert_with(|| alpha_mode_of(texture))
        }
        None => AlphaMode::Solid,
    };
    materials.iter().map(|material| Paint::new(material, cover(material), lighting)).collect()
}

fn pieces_of(packer: PatchBuilder, paints: &[Paint]) -> Vec<Piece> {
    let is_solid =
        |paint| paint == PLACED_PAINT || paints[paint as usize].cover == AlphaMode::Solid;
    let piece = |patch: Patch| {
        let points = patch.positions.iter().map(|&p| Vec3A::from(p));
        let (min, max) = points
            .fold((Vec3A::INFINITY, Vec3A::NEG_INFINITY), |(min, max), p| (p.min(min), p.max(max)));
        Piece {
            transform: Affine3A::IDENTITY,
            center: min.midpoint(max),
            reach: (max - min) / 2.0,
            solid: patch.triangles.iter().all(|triangle| is_solid(triangle.paint)),
            patch: Arc::new(patch),
            paint: 0,
            mirrored: false,
        }
    };
    packer.finish().into_iter().map(piece).collect()
}

struct Builder<'a> {
    scene: &'a Scene,
    space: Space,
    /// The pieces of each of the scene's meshes, in the mesh's own coordinates.
    meshes: &'a [Vec<Piece>],
    paints: &'a [Paint],
}

impl Builder<'_> {
    fn batch(&self, items: &[Item]) -> Vec<Piece> {
        let (mut packer, mut mesh, mut placed) =
            (PatchBuilder::default(), Mesh::default(), Vec::new());
        for item in items {
            match item.shape {
                Shape::Line(_) | Shape::Lines(_) => {
                    for Line { from, to, width } in self.scene.lines(item) {
                        let ends = [from, to].map(|end| self.space.enter(end).into());
                        let width = if width > 1.0 { width.min(WIDEST_LINE) } else { 1.0 };
                        packer.add_line(ends, width, item.material);
                    }
                }
                Shape::Instance { mesh, transform } => {
                    let transform = Affine3A {
                        matrix3: (transform.matrix3 / self.space.radius).into(),
                        translation: self.space.enter(transform.translation),
                    };
                    let place = |piece| self.place(piece, transform, item.material);
                    placed.extend(self.meshes[mesh as usize].iter().map(place));
                }
                _ => {
                    self.tessellate(item, &mut mesh);
                    packer.add_mesh(&mesh, is_shell(&mesh), |_| item.material);
                }
            }
        }
        let mut pieces = pieces_of(packer, self.paints);
        pieces.append(&mut placed);
        pieces
    }

    fn tessellate(&self, item: &Item, mesh: &mut Mesh) {
        self.scene.tessellate(item, mesh);
        for position in &mut mesh.positions {
            *position = self.space.enter(*position).into();
        }
        // One normal for a whole polygon hides how a bent one was cut into triangles.
        if mesh.normals.is_empty() && matches!(item.shape, Shape::Polygon(_)) {
            let cross = |[a, b, c]: [Vec3; 3]| (b - a).cross(c - a);
            let sum: Vec3 = mesh.triangles.iter().map(|&t| cross(mesh.corners(t))).sum();
            mesh.normals.resize(mesh.positions.len(), sum.normalize_or_zero());
        }
    }

    fn place(&self, piece: &Piece, transform: Affine3A, paint: u32) -> Piece {
        Piece {
            transform,
            center: transform.transform_point3a(piece.center),
            reach: transform.matrix3.abs() * piece.reach,
            patch: Arc::clone(&piece.patch),
            paint,
            solid: piece.solid && self.paints[paint as usize].cover == AlphaMode::Solid,
            mirrored: transform.matrix3.determinant() < 0.0,
        }
    }
}
