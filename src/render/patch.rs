//! Geometry in runs so short that a band of the picture can skip all but those that cross it.

use glam::{Vec2, Vec3, Vec3A};

use crate::geometry::{Mesh, corner_normals};

/// The triangles and lines in a full patch.
pub(super) const CAPACITY: usize = 256;

/// In place of a paint's index: the paint that the patch is placed with.
pub(super) const PLACED_PAINT: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    pub corners: [u16; 3],
    /// The normal at its first corner times 127, to tell smooth joins from creases cheaply.
    pub facing: [i8; 3],
    /// Its back is hidden inside a closed surface.
    pub one_sided: bool,
    pub paint: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub ends: [u16; 2],
    /// In pixels.
    pub width: f32,
    pub paint: u32,
}

/// `uvs` and `colors` may stop short of `positions`, and hold NaN for a vertex with none.
#[derive(Default)]
pub(super) struct Patch {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec3>,
    pub triangles: Vec<Triangle>,
    pub lines: Vec<Line>,
}

impl Patch {
    fn len(&self) -> usize {
        self.triangles.len() + self.lines.len()
    }

    fn push_vertex(&mut self, position: Vec3, normal: Vec3) -> u16 {
        self.positions.push(position);
        self.normals.push(normal);
        (self.positions.len() - 1) as u16
    }

    fn copy_vertex(&mut self, mesh: &Mesh, vertex: usize, normal: Vec3) -> u16 {
        if let Some(&uv) = mesh.uvs.get(vertex) {
            self.uvs.resize(self.positions.len(), Vec2::NAN);
            self.uvs.push(uv);
        }
        if let Some(&color) = mesh.colors.get(vertex) {
            self.colors.resize(self.positions.len(), Vec3::NAN);
            self.colors.push(color);
        }
        self.push_vertex(mesh.positions[vertex], normal)
    }
}

/// Packs meshes and lines into patches, in order.
#[derive(Default)]
pub(super) struct PatchBuilder {
    full: Vec<Patch>,
    open: Patch,
    /// For each vertex of the mesh in hand, the last patch that it went into and its index there.
    copies: Vec<(u32, u16)>,
}

impl PatchBuilder {
    pub fn add_line(&mut self, ends: [Vec3; 2], width: f32, paint: u32) {
        self.make_room();
        let ends = ends.map(|end| self.open.push_vertex(end, Vec3::ZERO));
        self.open.lines.push(Line { ends, width, paint });
    }

    /// `paint_of` gives the paint of the triangle with an index.
    pub fn add_mesh(&mut self, mesh: &Mesh, one_sided: bool, paint_of: impl Fn(usize) -> u32) {
        if mesh.normals.is_empty() {
            let normals = corner_normals(mesh);
            self.add_triangles(mesh, one_sided, paint_of, |triangle, corner, _| {
                normals[triangle][corner]
            });
        } else {
            self.add_triangles(mesh, one_sided, paint_of, |_, _, vertex| mesh.normals[vertex]);
        }
    }

    fn add_triangles(
        &mut self,
        mesh: &Mesh,
        one_sided: bool,
        paint_of: impl Fn(usize) -> u32,
        normal_of: impl Fn(usize, usize, usize) -> Vec3,
    ) {
        self.copies.clear();
        self.copies.resize(mesh.positions.len(), (u32::MAX, 0));
        for (index, triangle) in mesh.triangles.iter().enumerate() {
            self.make_room();
            let (patch, number) = (&mut self.open, self.full.len() as u32);
            let mut corners = [0; 3];
            for corner in 0..3 {
                let vertex = triangle[corner] as usize;
                let (normal, copy) = (normal_of(index, corner, vertex), &mut self.copies[vertex]);
                if copy.0 != number || patch.normals[usize::from(copy.1)] != normal {
                    *copy = (number, patch.copy_vertex(mesh, vertex, normal));
                }
                corners[corner] = copy.1;
            }
            let facing = Vec3A::from(patch.normals[usize::from(corners[0])]) * 127.0;
            let facing = facing.to_array().map(|part| part as i8);
            patch.triangles.push(Triangle { corners, facing, one_sided, paint: paint_of(index) });
        }
    }

    fn make_room(&mut self) {
        if self.open.len() == CAPACITY {
            // The next patch is likely to be much like this one.
            let next = Patch {
                positions: Vec::with_capacity(self.open.positions.len() + 16),
                normals: Vec::with_capacity(self.open.positions.len() + 16),
                triangles: Vec::with_capacity(self.open.triangles.len()),
                ..Patch::default()
            };
            self.full.push(std::mem::replace(&mut self.open, next));
        }
    }

    pub fn finish(mut self) -> Vec<Patch> {
        self.full.extend((self.open.len() > 0).then_some(self.open));
        self.full
    }
}
