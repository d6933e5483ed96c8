//! Indexed triangle meshes.

use glam::{DVec3, Vec2, Vec3};

use super::{Bounds, Material};

/// Triangles are counter-clockwise seen from outside. Each optional list is empty or complete.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mesh {
    pub positions: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    /// One for each vertex. Without them, shading is smooth except across sharp creases.
    pub normals: Vec<Vec3>,
    /// One for each vertex.
    pub uvs: Vec<Vec2>,
    /// One for each vertex, in sRGB. They take the place of the material's colour.
    pub colors: Vec<Vec3>,
    /// The mesh's own materials. Without them it takes the material it is placed with.
    pub materials: Vec<Material>,
    /// An index into `materials` for each triangle.
    pub face_materials: Vec<u32>,
}

impl Mesh {
    pub fn new(positions: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Self {
        Self { positions, triangles, ..Self::default() }
    }

    /// Empties the mesh and keeps its allocations.
    pub fn clear(&mut self) {
        self.positions.clear();
        self.triangles.clear();
        self.normals.clear();
        self.uvs.clear();
        self.colors.clear();
        self.materials.clear();
        self.face_materials.clear();
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.positions.iter().copied())
    }

    pub fn corners(&self, triangle: [u32; 3]) -> [Vec3; 3] {
        triangle.map(|vertex| self.positions[vertex as usize])
    }

    pub fn area(&self) -> f64 {
        let twice = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).length();
        self.triangles.iter().map(|&t| twice(self.corners(t).map(DVec3::from))).sum::<f64>() / 2.0
    }

    /// The enclosed volume, if the mesh is closed; negative if it is inside out.
    pub fn volume(&self) -> f64 {
        let center = self.bounds().center().as_dvec3();
        let sixfold = |[a, b, c]: [DVec3; 3]| a.dot(b.cross(c));
        let corners = |&t| self.corners(t).map(|p| p.as_dvec3() - center);
        self.triangles.iter().map(corners).map(sixfold).sum::<f64>() / 6.0
    }

    /// With equal positions welded, every edge is walked as often forwards as backwards.
    #[cfg(test)]
    pub fn is_closed(&self) -> bool {
        let key = |p: Vec3| (p + Vec3::ZERO).to_array().map(f32::to_bits);
        let edges = |&t| {
            let [a, b, c] = self.corners(t).map(key);
            [(a, b), (b, c), (c, a)]
        };
        let mut forwards: Vec<_> = self.triangles.iter().flat_map(edges).collect();
        let mut backwards: Vec<_> = forwards.iter().map(|&(a, b)| (b, a)).collect();
        forwards.sort_unstable();
        backwards.sort_unstable();
        !forwards.is_empty() && forwards == backwards
    }

    pub fn bytes(&self) -> usize {
        12 * (self.positions.len() + self.triangles.len() + self.normals.len() + self.colors.len())
            + 8 * self.uvs.len()
            + 4 * self.face_materials.len()
    }
}
