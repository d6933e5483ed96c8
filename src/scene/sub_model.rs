//! What `grow` gives: a scene that can be placed in another, and that passes for one mesh.

use std::sync::{Arc, OnceLock};

use glam::{Affine3, Vec3};
use rustc_hash::FxHashMap;

use super::{Item, Scene, Shape};
use crate::geometry::{Bounds, Material, Mesh};

/// About what an instance takes, in a GLB file and less in memory.
const INSTANCE_BYTES: usize = 150;
/// A mesh of this size is never copied into another.
const MIN_LARGE_MESH_BYTES: usize = 1 << 16;

#[derive(Debug)]
pub(crate) struct SubModel {
    scene: Scene,
    triangles: u64,
    /// The vertices of all that is no instance.
    own_points: OnceLock<Vec<Vec3>>,
    bounds: OnceLock<Bounds>,
    flat: OnceLock<Arc<Mesh>>,
}

/// Where a sub-model stands. The rest is as in an item, for what has no material or part itself.
#[derive(Clone, Copy)]
pub(crate) struct Placement {
    pub transform: Affine3,
    pub material: u32,
    pub part: u32,
    pub parent: u32,
}

/// One of the meshes that a sub-model is placed as.
struct Piece<'a> {
    mesh: Arc<Mesh>,
    transform: Affine3,
    /// `None` if the whole sub-model has no colour of its own.
    material: Option<&'a Material>,
    part: &'a str,
}

impl SubModel {
    pub fn new(mut scene: Scene) -> Self {
        scene.items.retain(|item| !item.shape.is_lines());
        let triangles = scene.items.iter().map(|item| scene.size_of(item).1 as u64).sum();
        let (own_points, bounds, flat) = Default::default();
        Self { scene, triangles, own_points, bounds, flat }
    }

    /// A box that holds it, if not tightly.
    pub fn bounds(&self) -> Bounds {
        *self
            .bounds
            .get_or_init(|| self.scene.bounds.union(Bounds::of(self.own_points().iter().copied())))
    }

    pub fn triangles(&self) -> u64 {
        self.triangles
    }

    /// All its triangles as one mesh, which is made when a built-in first asks.
    pub fn flat(&self) -> &Arc<Mesh> {
        self.flat.get_or_init(|| self.scene.flatten().into())
    }

    /// About how much memory it takes. Most are only placed, so the one mesh counts for a quarter.
    pub fn bytes(&self) -> usize {
        /// With its share of the vertices.
        const TRIANGLE_BYTES: usize = 32;
        let Scene { items, meshes, .. } = &self.scene;
        let own = items.iter().filter(|item| !matches!(item.shape, Shape::Instance { .. }));
        let own: usize = own.map(|item| self.scene.size_of(item).1).sum();
        let unshared = meshes.iter().filter(|mesh| Arc::strong_count(mesh) == 1);
        size_of_val(&items[..])
            + unshared.map(|mesh| mesh.bytes()).sum::<usize>()
            + (own + self.triangles as usize / 4) * TRIANGLE_BYTES
    }

    pub fn instances(&self) -> impl Iterator<Item = (&Arc<Mesh>, &Affine3)> {
        self.scene.items.iter().filter_map(|item| match &item.shape {
            Shape::Instance { mesh, transform } => {
                Some((&self.scene.meshes[*mesh as usize], transform))
            }
            _ => None,
        })
    }

    /// The vertices of all that is no instance.
    pub fn own_points(&self) -> &[Vec3] {
        self.own_points.get_or_init(|| {
            let (mut points, mut mesh) = (Vec::new(), Mesh::default());
            for item in
                self.scene.items.iter().filter(|it| !matches!(it.shape, Shape::Instance { .. }))
            {
                self.scene.tessellate(item, &mut mesh);
                points.extend(&mesh.positions);
            }
            points
        })
    }

    /// Whether nothing in it has a colour, so that it takes the one that it is placed with.
    pub fn is_plain(&self) -> bool {
        let is_plain = |material: &Material| *material == Material::default();
        self.scene.items.iter().all(|item| match item.shape {
            Shape::Instance { mesh, .. }
                if !self.scene.meshes[mesh as usize].materials.is_empty() =>
            {
                self.scene.meshes[mesh as usize].materials.iter().all(is_plain)
            }
            _ => is_plain(&self.scene.materials[item.material as usize]),
        })
    }

    /// What to place at each of `copies` places.
    ///
    /// An instance within it must be placed again for every copy, while a mesh is stored once for
    /// all. So an instance stays one only if that takes less room, and the rest of each part is
    /// merged. Thus one pavilion a hundred times is small, and so are a hundred that all differ.
    fn pieces(&self, copies: usize) -> Vec<Piece<'_>> {
        let (scene, is_plain) = (&self.scene, self.is_plain());
        let mut uses = FxHashMap::<_, usize>::default();
        self.instances().for_each(|(mesh, _)| *uses.entry(Arc::as_ptr(mesh)).or_default() += 1);
        let stays = |mesh: &Arc<Mesh>| match uses[&Arc::as_ptr(mesh)] {
            1 => mesh.bytes() >= MIN_LARGE_MESH_BYTES,
            _ => mesh.bytes() > copies * INSTANCE_BYTES,
        };
        let piece = |mesh, transform, item: &Item| Piece {
            mesh,
            transform,
            material: (!is_plain).then(|| &scene.materials[item.material as usize]),
            part: &scene.parts[item.part as usize],
        };
        let (mut pieces, mut merged) = (Vec::new(), Vec::new());
        for item in &scene.items {
            match item.shape {
                Shape::Instance { mesh, transform } if stays(&scene.meshes[mesh as usize]) => {
                    pieces.push(piece(scene.meshes[mesh as usize].clone(), transform, item));
                }
                _ => merged.push(item),
            }
        }
        merged.sort_by_key(|item| item.part);
        for items in merged.chunk_by(|a, b| a.part == b.part) {
            let mesh = scene.flatten_items(items.iter().copied());
            pieces.push(piece(mesh.into(), Affine3::IDENTITY, items[0]));
        }
        pieces
    }
}

impl Scene {
    pub fn place_sub_models(&mut self, models: &[(Arc<SubModel>, Vec<Placement>)]) {
        let mut meshes: FxHashMap<_, _> = self.meshes.iter().map(Arc::as_ptr).zip(0..).collect();
        let mut parts: FxHashMap<_, _> = self.parts.iter().cloned().zip(0..).collect();
        for (model, placements) in models {
            let mut materials = FxHashMap::default();
            for Piece { mesh, transform, material, part } in model.pieces(placements.len()) {
                let mesh = *meshes
                    .entry(Arc::as_ptr(&mesh))
                    .or_insert_with(|| added(&mut self.meshes, mesh));
                let material = material.map(|own| {
                    let add = || added(&mut self.materials, own.clone());
                    *materials.entry(std::ptr::from_ref(own)).or_insert_with(add)
                });
                let part = (!part.is_empty()).then(|| {
                    let add = || added(&mut self.parts, part.to_owned());
                    *parts.entry(part.to_owned()).or_insert_with(add)
                });
                self.items.extend(placements.iter().map(|placement| Item {
                    shape: Shape::Instance { mesh, transform: placement.transform * transform },
                    material: material.unwrap_or(placement.material),
                    part: part.unwrap_or(placement.part),
                    parent: placement.parent,
                }));
            }
        }
    }
}

/// Gives its index.
fn added<T>(all: &mut Vec<T>, one: T) -> u32 {
    all.push(one);
    all.len() as u32 - 1
}
