//! A roof's triangles. Each cut depends on one edge alone, so neighbours always stay joined.

use glam::{DVec2, DVec3};

use super::Roof;
use super::error::RoofError;
use crate::geometry::polygon::{fill, unmatched};
use crate::geometry::{Mesh, welder::Welder};

/// Corners on the skeleton: east, north and distance from the eaves.
type Triangle = [DVec3; 3];

impl Roof {
    /// The slopes as a closed sheet, whose top is the roof's surface.
    pub fn deck(&self, thickness: f64, max_triangles: usize) -> Result<Mesh, RoofError> {
        let mut top = Welder::default();
        for triangle in self.triangles(self.slopes(), max_triangles / 2)? {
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
        limit: usize,
    ) -> Result<Vec<Triangle>, RoofError> {
        let too_many = || RoofError::TooManyTriangles { limit };
        let mut done = Vec::new();
        for face in faces {
            if (done.len() as f64 + 2.0 * self.grid_size(face)) > limit as f64 {
                return Err(too_many());
            }
            for triangle in self.face_triangles(face) {
                self.cut_at_bends(triangle, &mut done);
                if done.len() > limit {
                    return Err(too_many());
                }
            }
        }
        Ok(done)
    }

    fn face_triangles(&self, face: usize) -> impl Iterator<Item = Triangle> {
        let mut points: Vec<DVec3> = Vec::new();
        for side in self.skeleton.sides(face) {
            match self.upturn {
                Some(_) => {
                    points.extend(self.subdivided(side).split_last().into_iter().flat_map(|s| s.1))
                }
                None => points.push(side[0]),
            }
        }
        let corners = points.len();
        if self.upturn.is_some() {
            points.extend(self.grid(face));
        }
        let plan: Vec<DVec2> = points.iter().map(|point| (point - points[0]).truncate()).collect();
        fill(&plan, &[corners]).into_iter().map(move |t| t.map(|corner| points[corner as usize]))
    }

    fn face_height(&self, face: usize) -> f64 {
        self.skeleton.sides(face).map(|[node, _]| node.z).fold(0.0, f64::max)
    }

    /// At most how many points the upturned eaves add to a face.
    fn grid_size(&self, face: usize) -> f64 {
        let rim: f64 = self.skeleton.sides(face).map(|[a, b]| (b - a).truncate().length()).sum();
        let rows = 2.0 + self.face_height(face) / self.step() + self.section.bends().count() as f64;
        rows * rim / 2.0 / self.step()
    }

    /// Rows of points inside a face, through which it can follow the upturned eaves.
    fn grid(&self, face: usize) -> Vec<DVec3> {
        let levels =
            self.subdivided([DVec3::ZERO, DVec3::new(1.0, 0.0, 1.0) * self.face_height(face)]);
        let mut points = Vec::new();
        for level in levels[1..].iter().map(|stop| stop.z) {
            for [from, to] in self.skeleton.contour(face, level) {
                let pieces = (from.distance(to) / self.step()).ceil();
                let at = |piece: usize| from.lerp(to, piece as f64 / pieces).extend(level);
                points.extend((1..pieces as usize).map(at));
            }
        }
        points
    }

    /// A line on the skeleton, with a point at each bend and at least every step.
    /// Both ways give the same.
    pub(super) fn subdivided(&self, [from, to]: [DVec3; 2]) -> Vec<DVec3> {
        if from.to_array() > to.to_array() {
            return self.subdivided([to, from]).into_iter().rev().collect();
        }
        let mut stops = self.crossings(from, to);
        // A bend right at an end would give a piece with no direction.
        let clear = 1e-3 * from.distance(to);
        stops.retain(|stop| stop.distance(from).min(stop.distance(to)) > clear);
        let mut points = vec![from];
        for stop in stops.into_iter().chain([to]) {
            let start = points[points.len() - 1];
            let pieces = ((stop - start).truncate().length() / self.step()).ceil();
            points
                .extend((1..pieces as usize).map(|piece| start.lerp(stop, piece as f64 / pieces)));
            points.push(stop);
        }
        points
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
    fn crossings(&self, from: DVec3, to: DVec3) -> Vec<DVec3> {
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
