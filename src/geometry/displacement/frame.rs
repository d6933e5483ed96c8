//! The change between a mesh's own units and a frame in which it is 1 across.
//!
//! All the work is done in the unit frame, so no result depends on the mesh's units.

use glam::{DVec3, Vec3};

use super::error::MapError;
use crate::geometry::{Bounds, Mesh};

#[derive(Clone, Copy, Debug)]
pub(crate) struct UnitFrame {
    pub center: DVec3,
    /// The diagonal of the box around the triangles.
    pub size: f64,
}

impl UnitFrame {
    pub fn around(mesh: &Mesh) -> Result<Self, MapError> {
        let corners = || mesh.triangles.iter().flat_map(|&triangle| mesh.corners(triangle));
        if mesh.triangles.is_empty() {
            return Err(MapError::NoTriangles);
        }
        if !corners().all(|corner| corner.abs().cmplt(Vec3::splat(1e30)).all()) {
            return Err(MapError::NotFinite);
        }
        let Bounds { min, max } = Bounds::of(corners());
        let (min, max) = (min.as_dvec3(), max.as_dvec3());
        if min == max {
            return Err(MapError::OnePoint);
        }
        Ok(Self { center: min.midpoint(max), size: min.distance(max) })
    }

    pub fn to_unit(self, point: Vec3) -> Vec3 {
        ((point.as_dvec3() - self.center) / self.size).as_vec3()
    }

    pub fn to_model(self, point: Vec3) -> DVec3 {
        point.as_dvec3() * self.size + self.center
    }

    /// A mesh's shape in the unit frame.
    pub fn shrink(self, mesh: &Mesh) -> Mesh {
        Mesh::new(mesh.positions.iter().map(|&p| self.to_unit(p)).collect(), mesh.triangles.clone())
    }

    /// Takes a mesh from the unit frame back to the model's.
    pub fn restore(self, mut mesh: Mesh) -> Mesh {
        mesh.positions.iter_mut().for_each(|p| *p = self.to_model(*p).as_vec3());
        mesh
    }
}
