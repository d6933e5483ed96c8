//! Cuts a surface down to a region of the plan.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::box_tree::{BoxTree, overlap};
use super::polygon::{extent, to_map};
use super::{Mesh, Polygon};

/// Clips each triangle of a surface against those of a region that lie near it.
pub(crate) struct Trimmer<'a> {
    surface: &'a Mesh,
    cells: Vec<[DVec2; 3]>,
    tree: BoxTree,
}

impl<'a> Trimmer<'a> {
    pub fn new(surface: &'a Mesh, region: &Polygon) -> Self {
        let corners: Vec<DVec2> = region.corners().collect();
        let cells: Vec<_> =
            region.triangles().iter().map(|t| t.map(|i| corners[i as usize])).collect();
        Self { surface, tree: BoxTree::new(cells.iter().copied().map(extent)), cells }
    }

    fn cells_near(&self, triangle: [u32; 3]) -> Vec<usize> {
        let plan = extent(self.surface.corners(triangle).map(|corner| to_map(corner.into())));
        self.tree.find(|cell| overlap(cell, plan))
    }

    /// How many pieces the surface may fall into, as a running total over its triangles.
    pub fn piece_counts(&self) -> impl Iterator<Item = u64> {
        self.surface.triangles.iter().scan(0, |total, &triangle| {
            *total += self.cells_near(triangle).len() as u64;
            Some(*total)
        })
    }

    /// The part of the surface that lies over or under the region. Only shape and materials are kept.
    pub fn trim(&self) -> Mesh {
        let surface = self.surface;
        let mut kept = Mesh { materials: surface.materials.clone(), ..Mesh::default() };
        let mut vertices = FxHashMap::default();
        for (index, &triangle) in surface.triangles.iter().enumerate() {
            for [a, b, c] in self.cells_near(triangle).into_iter().map(|cell| self.cells[cell]) {
                let corners = surface.corners(triangle).map(DVec3::from).to_vec();
                let piece = [(a, b), (b, c), (c, a)].into_iter().fold(corners, keep_left);
                let mut vertex = |point: DVec3| {
                    *vertices.entry(point.as_vec3().to_array().map(f32::to_bits)).or_insert_with(
                        || {
                            kept.positions.push(point.as_vec3());
                            kept.positions.len() as u32 - 1
                        },
                    )
                };
                for corner in 2..piece.len() {
                    let [a, b, c] = [0, corner - 1, corner].map(|corner| vertex(piece[corner]));
                    if a != b && b != c && c != a {
                        kept.triangles.push([a, b, c]);
                        kept.face_materials.extend(surface.face_materials.get(index));
                    }
                }
            }
        }
        kept
    }
}

/// The part of a convex polygon whose plan lies to the left of a line on the map.
fn keep_left(corners: Vec<DVec3>, (from, to): (DVec2, DVec2)) -> Vec<DVec3> {
    let left = |point: DVec3| (to - from).perp_dot(to_map(point) - from);
    let mut kept = Vec::new();
    for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        kept.extend((left(a) >= 0.0).then_some(a));
        if left(a) * left(b) < 0.0 {
            kept.push(a.lerp(b, left(a) / (left(a) - left(b))));
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::loft;

    #[test]
    fn a_slope_keeps_what_lies_over_a_region_with_a_hole() {
        let row = |t: f64| [-9.0, 1.5, 9.0].map(|x| DVec3::new(x, 3.0 * t, -4.0 * t)).to_vec();
        let slope = loft([-1.0, 0.4, 2.0].map(row).to_vec(), false, false);
        let ring = |points: &[(f64, f64)]| points.iter().copied().map(DVec2::from).collect();
        let region = Polygon {
            outline: ring(&[(0.0, 0.0), (4.0, 0.0), (4.0, 4.0), (2.0, 3.0), (0.0, 4.0)]),
            holes: vec![ring(&[(1.0, 1.0), (1.0, 2.0), (2.0, 2.0), (2.0, 1.0)])],
        };
        assert!((Trimmer::new(&slope, &region).trim().area() - 13.0 * 1.25).abs() < 1e-4);
    }
}
