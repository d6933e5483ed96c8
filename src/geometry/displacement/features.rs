//! The lines that a base mesh must follow: creases and open borders.

use rustc_hash::FxHashMap;

use super::prism::area_vector;
use crate::geometry::Mesh;
use crate::geometry::quadric::Quadric;
use crate::geometry::simplify::Collapse;
use crate::geometry::topology::{DisjointSets, Edges, Side};

/// Faces whose normals have a smaller cosine meet at a sharp edge.
const SHARP_COSINE: f32 = 0.75;

/// Whether each vertex is on a run of sharp edges that is at least `shortest` long.
pub(super) fn creases(mesh: &Mesh, shortest: f32) -> Vec<bool> {
    let normal = |side: Side| {
        area_vector(&mesh.positions, mesh.triangles[side.triangle as usize]).normalize()
    };
    let is_sharp =
        |sides: &&[Side]| matches!(**sides, [a, b] if normal(a).dot(normal(b)) < SHARP_COSINE);
    let sharp: Vec<_> =
        Edges::new(&mesh.triangles).iter().filter(is_sharp).map(|sides| sides[0].edge).collect();
    let mut runs = DisjointSets::new(mesh.positions.len());
    sharp.iter().for_each(|&[a, b]| runs.join(a, b));
    let (run_of, count) = runs.labels();
    let mut lengths = vec![0.0; count];
    for [a, b] in sharp.into_iter().map(|edge| edge.map(|vertex| vertex as usize)) {
        lengths[run_of[a] as usize] += mesh.positions[a].distance(mesh.positions[b]);
    }
    run_of.into_iter().map(|run| lengths[run as usize] >= shortest).collect()
}

/// Keeps borders in place. No probe would notice a base that grew over a hole.
pub(super) struct Borders {
    /// For each vertex on a border, the squared distances to the edges that it stands for.
    lines: FxHashMap<u32, Quadric>,
    tolerance: f64,
}

impl Borders {
    pub fn new(mesh: &Mesh, tolerance: f32) -> Self {
        let mut lines = FxHashMap::default();
        for sides in Edges::new(&mesh.triangles).iter().filter(|sides| sides.len() == 1) {
            let [a, b] = sides[0].edge.map(|vertex| mesh.positions[vertex as usize].as_dvec3());
            let Some(along) = (b - a).try_normalize() else { continue };
            let (x, y) = along.any_orthonormal_pair();
            let line = Quadric::plane(a, x, 1.0) + Quadric::plane(a, y, 1.0);
            for end in sides[0].edge {
                lines.entry(end).and_modify(|sum| *sum = *sum + line).or_insert(line);
            }
        }
        Self { lines, tolerance: tolerance.into() }
    }

    pub fn permit(&self, collapse: &Collapse) -> bool {
        let position = collapse.positions[collapse.kept as usize].as_dvec3();
        let error = |vertex| self.lines.get(&vertex).map_or(0.0, |lines| lines.error(position));
        error(collapse.kept) + error(collapse.gone) <= self.tolerance * self.tolerance
    }

    pub fn merge(&mut self, collapse: &Collapse) {
        if let Some(gone) = self.lines.remove(&collapse.gone) {
            self.lines.entry(collapse.kept).and_modify(|sum| *sum = *sum + gone).or_insert(gone);
        }
    }
}
