//! A roof's triangles. Each cut depends on one edge alone, so neighbours always stay joined.

use glam::{DVec2, DVec3};

use super::Roof;
use crate::geometry::polygon::{fill, unmatched};
use crate::geometry::{Mesh, welder::Welder};

/// Corners on the skeleton: east, north and distance from the eaves.
type Triangle = [DVec3; 3];

impl Roof {
    /// The slopes as a closed sheet, whose top is the roof's surface.
    pub fn deck(&self, thickness: f64, most_triangles: usize) -> Result<Mesh, String> {
        let mut top = Welder::default();
        for triangle in self.triangles(self.slopes(), most_triangles / 2)? {
            top.triangle(triangle);
        }
        let Mesh { mut positions, mut triangles, .. } = top.mesh;
        let below = positions.len() as u32;
        positions.extend_from_within(..);
        positions[below as usize..].iter_mut().for_each(|position| position.y -= thickness as f32);
        let edges: Vec<_> =
            triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        let underside: Vec<_> =
            triangles.iter().map(|&[a, b, c]| [a, c, b].map(|v| v + below)).collect();
        triangles.extend(underside);
        for [a, b] in unmatched(&edges).into_iter().map(|index| edges[index]) {
            triangles.extend([[b, a, a + below], [b, a + below, b + below]]);
        }
        Ok(Mesh::new(positions, triangles))
    }

    /// The triangles of some faces, in the scene.
    pub(super) fn triangles(
        &self,
        faces: impl Iterator<Item = usize>,
        most: usize,
    ) -> Result<Vec<Triangle>, String> {
        let mut waiting: Vec<Triangle> = faces.flat_map(|face| self.face_triangles(face)).collect();
        let too_many = || format!("the roof has too many triangles, over the limit of {most}");
        let step = self.step();
        let area =
            |[a, b, c]: &Triangle| (b - a).truncate().perp_dot((c - a).truncate()).abs() / 2.0;
        // Halving leaves triangles of about an eighth of a step squared.
        if 8.0 * waiting.iter().map(area).sum::<f64>() > most as f64 * step * step {
            return Err(too_many());
        }
        let mut done = Vec::with_capacity(waiting.len());
        while let Some(triangle) = waiting.pop() {
            match halves(triangle, step) {
                Some(halves) => waiting.extend(halves),
                None => self.cut_at_bends(triangle, &mut done),
            }
            if done.len() > most {
                return Err(too_many());
            }
        }
        Ok(done)
    }

    fn face_triangles(&self, face: usize) -> impl Iterator<Item = Triangle> {
        let Self { skeleton, .. } = self;
        let nodes = &skeleton.faces[face];
        let base = skeleton.edge(face)[0];
        let plan: Vec<DVec2> =
            nodes.iter().map(|&node| skeleton.nodes[node].truncate() - base).collect();
        let node = |corner: u32| skeleton.nodes[nodes[corner as usize]];
        fill(&plan, &[plan.len()]).into_iter().map(move |triangle| triangle.map(node))
    }

    /// Cuts a triangle into bands, each on one straight piece of the section.
    fn cut_at_bends(&self, triangle: Triangle, out: &mut Vec<Triangle>) {
        let [a, b, c] = triangle.map(|corner| corner.z);
        let (lowest, highest) = (a.min(b).min(c), a.max(b).max(c));
        let bends = || self.section.bends().filter(|&bend| lowest < bend && bend < highest);
        if bends().next().is_none() {
            return out.push(triangle.map(|corner| self.point(corner)));
        }
        let mut rim = Vec::new();
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            rim.push(triangle[from]);
            rim.extend(self.crossings(triangle[from], triangle[to]));
        }
        let mut floor = lowest;
        for ceiling in bends().chain([highest]) {
            let band = rim.iter().filter(|corner| (floor..=ceiling).contains(&corner.z));
            let band: Vec<DVec3> = band.map(|&corner| self.point(corner)).collect();
            out.extend(band[1..].windows(2).map(|pair| [band[0], pair[0], pair[1]]));
            floor = ceiling;
        }
    }

    /// Where a line on the skeleton passes the section's bends, in order. Both ways give the same.
    pub(super) fn crossings(&self, from: DVec3, to: DVec3) -> Vec<DVec3> {
        let (low, high) = if from.z < to.z { (from, to) } else { (to, from) };
        let at = |bend: f64| low.lerp(high, (bend - low.z) / (high.z - low.z)).with_z(bend);
        let bends = self.section.bends().filter(|&bend| low.z < bend && bend < high.z);
        let mut crossings: Vec<DVec3> = bends.map(at).collect();
        if from != low {
            crossings.reverse();
        }
        crossings
    }
}

/// Splits a triangle across its longest edge, if that is longer than `step`.
fn halves([a, b, c]: Triangle, step: f64) -> Option<[Triangle; 2]> {
    let length = |[a, b, _]: &Triangle| a.truncate().distance_squared(b.truncate());
    let turns = [[a, b, c], [b, c, a], [c, a, b]].into_iter();
    let longest = turns.max_by(|one, other| length(one).total_cmp(&length(other)));
    let [a, b, c] = longest.filter(|triangle| length(triangle) > step * step)?;
    let middle = a.midpoint(b);
    Some([[a, middle, c], [middle, b, c]])
}
