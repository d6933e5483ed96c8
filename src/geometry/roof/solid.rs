//! A building as one closed solid: floor, walls and roof.

use glam::{DVec2, DVec3};

use super::error::RoofError;
use super::{Roof, RoofShape};
use crate::geometry::polygon::{Polygon, nest, to_scene};
use crate::geometry::{Mesh, welder::Welder};

/// As a share of the footprint's size. With less, the eaves might not clear the walls.
const MIN_OVERHANG: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Building {
    pub shape: RoofShape,
    /// In degrees, below 90.
    pub pitch: f64,
    /// The height of the eaves.
    pub wall: f64,
    /// How far the eaves reach beyond the walls. A flat roof has none.
    pub overhang: f64,
}

impl Building {
    /// One shell for each polygon, with its floor at height 0.
    pub fn solid(&self, parts: &[Polygon]) -> Result<Mesh, RoofError> {
        let mut mesh = Welder::default();
        for part in parts {
            self.add(part, &mut mesh)?;
        }
        Ok(mesh.mesh)
    }

    fn add(&self, footprint: &Polygon, mesh: &mut Welder) -> Result<(), RoofError> {
        if self.shape == RoofShape::Flat {
            level(footprint, self.wall, Facing::Up, mesh);
            self.add_body(footprint, mesh);
            return Ok(());
        }
        let overhangs = self.overhang > MIN_OVERHANG * footprint.size();
        let grown = footprint.offset(if overhangs { -self.overhang } else { 0.0 })?.swap_remove(0);
        let eaves = Roof::eaves(&grown, self.shape == RoofShape::Gable);
        let roof = Roof::pitched(&eaves, self.pitch, self.shape)?;
        for triangle in roof.triangles(0..roof.is_gable.len(), usize::MAX)? {
            mesh.triangle(triangle.map(|corner| corner + DVec3::Y * self.wall));
        }
        if overhangs && self.wall > 0.0 {
            let soffits = nest(eaves.rings_without(footprint));
            for soffit in soffits.map_err(RoofError::Overhang)? {
                level(&soffit, self.wall, Facing::Down, mesh);
            }
            self.add_body(footprint, mesh);
        } else {
            self.add_body(&eaves, mesh);
        }
        Ok(())
    }

    /// The floor and the walls.
    fn add_body(&self, plan: &Polygon, mesh: &mut Welder) {
        level(plan, 0.0, Facing::Down, mesh);
        for [a, b] in plan.edges() {
            let corners = [(a, 0.0), (b, 0.0), (b, self.wall), (a, self.wall)];
            mesh.quad(corners.map(|(place, height)| to_scene(place, height)));
        }
    }
}

#[derive(PartialEq)]
enum Facing {
    Up,
    Down,
}

fn level(region: &Polygon, height: f64, facing: Facing, mesh: &mut Welder) {
    let corners: Vec<DVec2> = region.corners().collect();
    for [a, b, c] in region.triangles() {
        let triangle = if facing == Facing::Up { [a, b, c] } else { [a, c, b] };
        mesh.triangle(triangle.map(|corner| to_scene(corners[corner as usize], height)));
    }
}
