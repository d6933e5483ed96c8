//! Builds a mesh from loose triangles, sharing the vertices that round to one position.

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::Mesh;

#[derive(Default)]
pub(super) struct Welder {
    pub mesh: Mesh,
    vertices: FxHashMap<[u32; 3], u32>,
}

impl Welder {
    /// Leaves out a triangle whose corners are not distinct. That never opens a closed surface.
    pub fn triangle(&mut self, corners: [DVec3; 3]) {
        let [a, b, c] = corners.map(|corner| corner.as_vec3() + Vec3::ZERO);
        if a != b && b != c && c != a {
            let triangle = [a, b, c].map(|position| self.vertex(position));
            self.mesh.triangles.push(triangle);
        }
    }

    pub fn quad(&mut self, [a, b, c, d]: [DVec3; 4]) {
        self.triangle([a, b, c]);
        self.triangle([a, c, d]);
    }

    fn vertex(&mut self, position: Vec3) -> u32 {
        *self.vertices.entry(position.to_array().map(f32::to_bits)).or_insert_with(|| {
            self.mesh.positions.push(position);
            self.mesh.positions.len() as u32 - 1
        })
    }
}
