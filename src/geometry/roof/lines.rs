//! The lines of a roof that a grammar builds on: hips, ridges, gables and rafters.

use glam::DVec3;

use super::Roof;
use super::error::RoofError;

/// Slopes that face within about 10° of the same way meet in no crease worth capping.
const MIN_CREASE: f64 = 0.17;

/// The rafters of one roof.
pub(crate) const MAX_RAFTERS: usize = 1_000_000;
/// The pieces that an upturned roof's lines are cut into, in all.
pub(super) const MAX_PIECES: usize = 20_000_000;

/// A line on the skeleton: east, north and distance from the eaves of each end.
type Line = [DVec3; 2];

impl Roof {
    /// The outer creases that rise from a corner of the eaves, each from the bottom up.
    pub fn hips(&self) -> Result<Vec<Vec<DVec3>>, RoofError> {
        self.draped(self.creases().filter(|[low, _]| low.z == 0.0).collect())
    }

    /// The other outer creases, and the rim of a level top.
    pub fn ridges(&self) -> Result<Vec<Vec<DVec3>>, RoofError> {
        let mut lines: Vec<Line> = self.creases().filter(|[low, _]| low.z > 0.0).collect();
        let run = self.section.run();
        if run > 0.0 {
            let rim =
                self.slopes().flat_map(|face| self.skeleton.contour(face, run * (1.0 + 1e-6)));
            lines.extend(rim.map(|ends| ends.map(|end| end.extend(run))));
        }
        self.draped(lines)
    }

    /// The two edges of each gable: from one eave over the peak to the other, left to right as
    /// seen from outside.
    pub fn gables(&self) -> Result<Vec<Vec<DVec3>>, RoofError> {
        let gables = (0..self.is_gable.len()).filter(|&face| self.is_gable[face]);
        let verges = gables.flat_map(|face| {
            let [left, right, peak] = [0, 1, 2].map(|corner| self.node(face, corner));
            [[left, peak], [peak, right]]
        });
        let verges = self.draped(verges.collect())?;
        Ok(verges.chunks(2).map(|two| [&two[0], &two[1][1..]].concat()).collect())
    }

    /// Lines straight up the slopes, about `spacing` apart, from an eave or a valley to a crease.
    pub fn rafters(&self, spacing: f64) -> Result<Vec<Vec<DVec3>>, RoofError> {
        let mut lines = Vec::new();
        for face in self.slopes() {
            let [start, end] = self.skeleton.edge(face);
            let (length, along) = (start.distance(end), (end - start).normalize());
            let spacing =
                if length < 3.0 * spacing { spacing } else { length / (length / spacing).round() };
            let station = |node: DVec3| (node.truncate() - start).dot(along) / spacing - 0.5;
            let stations = self.skeleton.sides(face).map(|[node, _]| station(node));
            let (least, most) = stations.fold((0.0, 0.0), |(a, b), at| (at.min(a), at.max(b)));
            if lines.len() as f64 + most - least > MAX_RAFTERS as f64 {
                return Err(RoofError::TooManyRafters { limit: MAX_RAFTERS });
            }
            for index in least.ceil() as i64..=most.floor() as i64 {
                let mut cuts = self.cuts(face, |node| station(node) - index as f64);
                cuts.sort_by(|a, b| a.z.total_cmp(&b.z));
                if let [low, .., high] = cuts[..] {
                    lines.extend(
                        self.on_slope([low, high]).filter(|[a, b]| b.z - a.z > spacing / 8.0),
                    );
                }
            }
        }
        self.draped(lines)
    }

    fn node(&self, face: usize, corner: usize) -> DVec3 {
        self.skeleton.nodes[self.skeleton.faces[face][corner]]
    }

    /// Where a linear function is zero on a face's boundary.
    fn cuts(&self, face: usize, level: impl Fn(DVec3) -> f64) -> Vec<DVec3> {
        let crossing =
            self.skeleton.sides(face).filter(|&[a, b]| (level(a) > 0.0) != (level(b) > 0.0));
        crossing.map(|[a, b]| a.lerp(b, level(a) / (level(a) - level(b)))).collect()
    }

    /// The arcs at which two slopes meet and fall away, each from its lower end.
    fn creases(&self) -> impl Iterator<Item = Line> {
        let between_slopes = |faces: [usize; 2]| faces.iter().all(|&face| !self.is_gable[face]);
        self.skeleton.arcs().into_iter().filter_map(move |arc| {
            let [low, high] = arc.nodes.map(|node| self.skeleton.nodes[node]);
            let [left, right] = arc.faces.map(|face| self.skeleton.inward(face));
            let crease = (high - low).truncate().normalize_or_zero().perp_dot(right - left);
            self.on_slope([low, high]).filter(|_| between_slopes(arc.faces) && crease > MIN_CREASE)
        })
    }

    /// The part of a rising line that is below the level top, if an `f32` can tell its ends apart.
    fn on_slope(&self, [low, high]: Line) -> Option<Line> {
        let run = self.section.run() * (1.0 + 1e-6);
        let high =
            if high.z > run { low.lerp(high, (run - low.z) / (high.z - low.z)) } else { high };
        (low.z <= run && low.distance(high) > 1e-4 * high.z).then_some([low, high])
    }

    /// Refuses lines that would be cut into too many pieces, before any is made.
    pub(super) fn check_pieces(&self, lines: &[Line]) -> Result<(), RoofError> {
        let pieces = |[a, b]: Line| 1.0 + (b - a).truncate().length() / self.step();
        let bends = self.section.bends().count() as f64;
        if lines.iter().map(|&line| pieces(line) + bends).sum::<f64>() > MAX_PIECES as f64 {
            return Err(RoofError::TooManyPoints { limit: MAX_PIECES });
        }
        Ok(())
    }

    /// Lays lines on the roof's surface.
    fn draped(&self, lines: Vec<Line>) -> Result<Vec<Vec<DVec3>>, RoofError> {
        self.check_pieces(&lines)?;
        let drape = |line| self.subdivided(line).into_iter().map(|at| self.point(at)).collect();
        Ok(lines.into_iter().map(drape).collect())
    }
}
