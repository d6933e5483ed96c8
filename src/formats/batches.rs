//! A scene as a graphics card takes it, for GLB and the viewer: each repeated mesh once with its
//! placements, and everything else merged by part and material.

use std::collections::BTreeMap;

use glam::{Affine3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::palette::{Palette, slot};
use super::plan::by_part;
use crate::geometry::{Mesh, corner_normals};
use crate::scene::{Influence, Item, Rig, Scene, Shape};

/// The vertices and triangles that are merged at one go.
const BATCH_SIZE: usize = 150_000;

pub(crate) struct Batches<'a> {
    scene: &'a Scene,
    rig: Option<&'a Rig>,
    pub palette: Palette<'a>,
    pub batches: Vec<Batch<'a>>,
}

pub(crate) enum Batch<'a> {
    /// Items of one part, in the scene's coordinates.
    Merged { part: u32, items: Vec<&'a Item> },
    /// A mesh in its own coordinates, and the items that place it.
    Repeated { mesh: &'a Mesh, placements: Vec<(&'a Item, &'a Affine3)> },
}

/// Triangles or lines in one material. Each optional list is empty or complete.
#[derive(Default)]
pub(crate) struct Primitive {
    /// An entry of the palette; in a repeated mesh, an index into [`Palette::of`] a placement.
    pub material: u32,
    pub is_lines: bool,
    pub positions: Vec<Vec3>,
    /// Unit vectors. All triangles have them.
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec3>,
    pub influences: Vec<Influence>,
    pub indices: Vec<u32>,
}

impl<'a> Batches<'a> {
    /// A placement that `can_place` refuses is merged with the rest.
    pub fn new(scene: &'a Scene, can_place: impl Fn(&Affine3) -> bool) -> Self {
        let placement = |item: &'a Item| match &item.shape {
            Shape::Instance { mesh, transform } if can_place(transform) => {
                Some((*mesh as usize, transform))
            }
            _ => None,
        };
        let mut placements = vec![Vec::new(); scene.meshes.len()];
        for item in &scene.items {
            if let Some((mesh, transform)) = placement(item) {
                placements[mesh].push((item, transform));
            }
        }
        let mut single = by_part(scene);
        single.retain(|item| placement(item).is_none_or(|(mesh, _)| placements[mesh].len() == 1));
        let mut batches = merge(scene, single);
        for (mesh, placements) in scene.meshes.iter().zip(placements) {
            if placements.len() > 1 {
                batches.push(Batch::Repeated { mesh, placements });
            }
        }
        Self { scene, rig: None, palette: Palette::new(scene), batches }
    }

    /// Each vertex has bones of its own to follow, so nothing is repeated.
    pub fn rigged(scene: &'a Scene, rig: &'a Rig) -> Self {
        Self { rig: Some(rig), ..Self::new(scene, |_| false) }
    }

    /// Tessellates one batch.
    pub fn primitives(&self, batch: &Batch) -> Vec<Primitive> {
        let mut sorter = Sorter::default();
        match batch {
            Batch::Repeated { mesh, .. } => {
                sorter.add_mesh(&mut Mesh::clone(mesh), |_| Vec::new(), |slot| slot as u32)
            }
            Batch::Merged { items, .. } => {
                let mut mesh = Mesh::default();
                for item in items {
                    let entries = self.palette.of(item);
                    let influences = |count| {
                        self.rig
                            .map(|rig| rig.influences(self.scene, item, count))
                            .unwrap_or_default()
                    };
                    if item.shape.is_lines() {
                        let influences = influences(2 * self.scene.lines(item).count());
                        let mut pairs = influences.chunks(2);
                        for line in self.scene.lines(item) {
                            let pair = pairs.next().unwrap_or_default();
                            sorter.add_line([line.from, line.to], pair, entries[0]);
                        }
                    } else {
                        self.scene.tessellate(item, &mut mesh);
                        sorter.add_mesh(&mut mesh, influences, |slot| entries[slot]);
                    }
                }
            }
        }
        sorter.primitives.into_values().collect()
    }
}

fn merge<'a>(scene: &Scene, items: Vec<&'a Item>) -> Vec<Batch<'a>> {
    let (mut batches, mut size) = (Vec::new(), 0);
    for item in items {
        match batches.last_mut() {
            Some(Batch::Merged { part, items }) if *part == item.part && size < BATCH_SIZE => {
                items.push(item);
            }
            _ => {
                batches.push(Batch::Merged { part: item.part, items: vec![item] });
                size = 0;
            }
        }
        let (vertices, triangles) = scene.size_of(item);
        size += vertices + triangles + 2 * scene.lines(item).count();
    }
    batches
}

/// Sorts geometry into primitives: by material, and by which lists it has.
#[derive(Default)]
struct Sorter {
    primitives: BTreeMap<(u32, [bool; 3]), Primitive>,
}

impl Sorter {
    fn primitive(&mut self, material: u32, mesh: Option<&Mesh>) -> &mut Primitive {
        let is_lines = mesh.is_none();
        let lists = mesh.map_or([true; 3], |m| [false, m.uvs.is_empty(), m.colors.is_empty()]);
        let empty = || Primitive { material, is_lines, ..Primitive::default() };
        self.primitives.entry((material, lists)).or_insert_with(empty)
    }

    /// `influences` has one for each end, or none.
    fn add_line(&mut self, [from, to]: [Vec3; 2], influences: &[Influence], material: u32) {
        let lines = self.primitive(material, None);
        if lines.positions.last() != Some(&from) || lines.influences.last() != influences.first() {
            lines.positions.push(from);
            lines.influences.extend(influences.first());
        }
        lines.positions.push(to);
        lines.influences.extend(influences.last());
        let end = lines.positions.len() as u32;
        lines.indices.extend([end - 2, end - 1]);
    }

    /// `influences` is given the count of vertices.
    fn add_mesh(
        &mut self,
        mesh: &mut Mesh,
        influences: impl FnOnce(usize) -> Vec<Influence>,
        material: impl Fn(usize) -> u32,
    ) {
        if mesh.triangles.is_empty() {
            return;
        }
        if mesh.normals.is_empty() {
            add_normals(mesh);
        }
        let influences = &influences(mesh.positions.len());
        if mesh.materials.len() <= 1 {
            let primitive = self.primitive(material(0), Some(mesh));
            let first = primitive.add_vertices(mesh, influences, 0..mesh.positions.len());
            return primitive.indices.extend(mesh.triangles.iter().flatten().map(|at| first + at));
        }
        let mut order: Vec<usize> = (0..mesh.triangles.len()).collect();
        order.sort_by_key(|&triangle| slot(mesh, triangle));
        // For each vertex, the last slot that used it, and its index there.
        let mut copies = vec![(usize::MAX, 0); mesh.positions.len()];
        for group in order.chunk_by(|&a, &b| slot(mesh, a) == slot(mesh, b)) {
            let slot = slot(mesh, group[0]);
            let primitive = self.primitive(material(slot), Some(mesh));
            for vertex in group.iter().flat_map(|&at| mesh.triangles[at]).map(|at| at as usize) {
                if copies[vertex].0 != slot {
                    copies[vertex] =
                        (slot, primitive.add_vertices(mesh, influences, vertex..vertex + 1));
                }
                primitive.indices.push(copies[vertex].1);
            }
        }
    }
}

/// Gives each vertex a normal. A vertex on a crease gets a copy for each further one.
fn add_normals(mesh: &mut Mesh) {
    let corners = corner_normals(mesh).into_flattened();
    let mut normals = vec![None; mesh.positions.len()];
    let mut copies = FxHashMap::default();
    for (vertex, normal) in mesh.triangles.as_flattened_mut().iter_mut().zip(corners) {
        let original = *vertex as usize;
        if *normals[original].get_or_insert(normal) != normal {
            let key = (original, normal.to_array().map(f32::to_bits));
            *vertex = *copies.entry(key).or_insert_with(|| {
                mesh.positions.push(mesh.positions[original]);
                mesh.uvs.extend(mesh.uvs.get(original).copied());
                mesh.colors.extend(mesh.colors.get(original).copied());
                normals.push(Some(normal));
                normals.len() as u32 - 1
            });
        }
    }
    mesh.normals = normals.into_iter().map(Option::unwrap_or_default).collect();
}

impl Primitive {
    /// Gives the index of the first.
    fn add_vertices(
        &mut self,
        mesh: &Mesh,
        influences: &[Influence],
        range: std::ops::Range<usize>,
    ) -> u32 {
        let first = self.positions.len() as u32;
        self.positions.extend(&mesh.positions[range.clone()]);
        self.normals.extend(mesh.normals[range.clone()].iter().map(|n| n.normalize_or(Vec3::Y)));
        self.uvs.extend(mesh.uvs.get(range.clone()).unwrap_or_default());
        self.influences.extend(influences.get(range.clone()).unwrap_or_default());
        self.colors.extend(mesh.colors.get(range).unwrap_or_default());
        first
    }
}
