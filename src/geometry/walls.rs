//! Walls along a polygon's edges, with openings through them.

use glam::{DVec2, DVec3};

use super::polygon::{Flaw, Polygon, extent, to_scene};
use super::{Mesh, welder::Welder};

/// Walls that stand on the ground, inside a polygon's edges.
pub(crate) struct Walls {
    pub height: f64,
    pub thickness: f64,
}

#[derive(Debug, thiserror::Error)]
#[error("with its openings, the wall on edge {edge} {flaw}")]
pub(crate) struct WallError {
    edge: usize,
    flaw: Flaw,
}

impl Walls {
    /// A closed slab for each edge, mitred to its neighbours. `openings` has, for each edge that
    /// has any, rings of (distance along the edge, height).
    pub fn build(&self, plan: &Polygon, openings: &[Vec<Vec<DVec2>>]) -> Result<Mesh, WallError> {
        let bends: Vec<[DVec2; 3]> = plan.bends().collect();
        let mut mesh = Welder::default();
        let mut first = 0;
        for count in plan.rings().map(<[_]>::len) {
            for index in first..first + count {
                let ends = [bends[index], bends[first + (index - first + 1) % count]];
                let openings = openings.get(index).map_or(&[][..], Vec::as_slice);
                self.slab(ends, openings, &mut mesh)
                    .map_err(|flaw| WallError { edge: index, flaw })?;
            }
            first += count;
        }
        Ok(mesh.mesh)
    }

    fn slab(
        &self,
        bends: [[DVec2; 3]; 2],
        openings: &[Vec<DVec2>],
        mesh: &mut Welder,
    ) -> Result<(), Flaw> {
        let [_, start, end] = bends[0];
        let (length, along) = (start.distance(end), (end - start).normalize());
        // A mitre gives way to the nearest opening, and to the other mitre.
        let [min, max] = extent(openings.iter().flatten().copied());
        let room = [min.x, length - max.x].map(|room| 0.98 * room.clamp(0.0, length / 2.0));
        let mitres = [0, 1].map(|end| self.mitre(bends[end]).min(room[end]));
        let outer = |point: DVec2| to_scene(start + along * point.x, point.y);
        let inner = |point: DVec2| {
            let ends = [(0.0, mitres[0]), (length, length - mitres[1])];
            let x = ends.iter().find(|end| end.0 == point.x).map_or(point.x, |end| end.1);
            to_scene(start + along * x + along.perp() * self.thickness, point.y)
        };
        let face = Polygon::rectangle(DVec2::ZERO, DVec2::new(length, self.height));
        let pieces = match openings {
            [] => vec![face],
            _ => Polygon::from_rings([&[face.outline], openings].concat())?,
        };
        pieces.iter().for_each(|piece| extrude(piece, outer, inner, mesh));
        Ok(())
    }

    /// How far along the wall its inner face ends short of a corner.
    fn mitre(&self, [a, b, c]: [DVec2; 3]) -> f64 {
        // The mitre at a sharp recess would reach far into the room.
        self.thickness * libm::tan((b - a).angle_to(c - b) / 2.0).max(-2.0)
    }
}

fn extrude(
    piece: &Polygon,
    front: impl Fn(DVec2) -> DVec3,
    back: impl Fn(DVec2) -> DVec3,
    mesh: &mut Welder,
) {
    let corners: Vec<DVec2> = piece.corners().collect();
    for [a, b, c] in piece.triangles().iter().map(|t| t.map(|corner| corners[corner as usize])) {
        mesh.triangle([a, b, c].map(&front));
        mesh.triangle([a, c, b].map(&back));
    }
    for [a, b] in piece.edges() {
        mesh.quad([front(b), front(a), back(a), back(b)]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WALLS: Walls = Walls { height: 3.0, thickness: 0.5 };

    fn opening(min: (f64, f64), max: (f64, f64)) -> Vec<DVec2> {
        Polygon::rectangle(min.into(), max.into()).outline
    }

    #[test]
    fn mitred_walls_fill_the_band_inside_the_outline() {
        for plan in [Polygon::regular(3, 9.0), crate::geometry::polygon::samples::courtyard()] {
            let mesh = WALLS.build(&plan, &[]).unwrap();
            let band = plan.area() - plan.offset(0.5).unwrap()[0].area();
            assert!(mesh.is_closed());
            assert!((mesh.volume() - 3.0 * band).abs() < 1e-3);
        }
    }

    #[test]
    fn a_door_and_a_window_go_right_through() {
        let plan = Polygon::rectangle(DVec2::ZERO, DVec2::new(10.0, 6.0));
        let south = vec![opening((1.0, 0.0), (2.0, 2.0)), opening((4.0, 1.0), (7.0, 2.0))];
        let mesh = WALLS.build(&plan, &[south]).unwrap();
        assert!(mesh.is_closed());
        assert!((mesh.volume() - (15.0 * 3.0 - 5.0 * 0.5)).abs() < 1e-4);
    }

    #[test]
    fn an_opening_past_the_end_of_its_wall_is_named() {
        let plan = Polygon::rectangle(DVec2::ZERO, DVec2::new(10.0, 6.0));
        let error =
            WALLS.build(&plan, &[vec![], vec![opening((5.0, 1.0), (7.0, 2.0))]]).unwrap_err();
        assert!(error.to_string().contains("edge 1 crosses itself at (6, "), "{error}");
    }
}
