//! Finds where a draughtsman would draw a line: along silhouettes and creases.

use glam::Vec3A;

use super::lens::Lens;
use super::visibility::EMPTY;

/// Neighbouring normals with a smaller dot product lie on either side of a crease.
const CREASE: f32 = 0.87;

/// What lies at the samples of some rows.
pub(super) struct DepthBuffer<'a> {
    pub lens: &'a Lens,
    pub nearness: &'a [f32],
    /// Zero where there is a line or nothing.
    pub normals: &'a [Vec3A],
}

impl DepthBuffer<'_> {
    /// The weight of the line between a sample and the one `stride` after it, from 0 to 1.
    fn weight(&self, index: usize, stride: usize) -> f32 {
        let (a, b) = (self.nearness[index], self.nearness[index + stride]);
        let (normal_a, normal_b) = (self.normals[index], self.normals[index + stride]);
        if (if a > b { normal_a } else { normal_b }) == Vec3A::ZERO {
            return 0.0;
        }
        if a == EMPTY || b == EMPTY {
            return 1.0;
        }
        // A steep surface goes on as it came; a step in depth does not.
        let (before, after) = (self.nearness[index - stride], self.nearness[index + 2 * stride]);
        let jump = (b - a - (a - before)).abs().min((after - b - (b - a)).abs());
        let unit = self.lens.nearness_step(a.max(b), self.lens.footprint(a.max(b)));
        if jump.min((b - a).abs()) > 8.0 * unit {
            0.85
        } else if normal_a.dot(normal_b) < CREASE
            && normal_a != Vec3A::ZERO
            && normal_b != Vec3A::ZERO
        {
            0.55
        } else {
            0.0
        }
    }

    /// Marks the samples under a line, which is at most `radius` samples to either side.
    /// The marks are right in all but the first and last [`margin`] rows.
    pub fn outline(&self, radius: f32) -> Vec<bool> {
        let width = self.lens.size.x as usize;
        let height = self.nearness.len() / width;
        let mut marks = vec![false; self.nearness.len()];
        for y in 1..height.saturating_sub(2) {
            for x in 1..width.saturating_sub(2) {
                let index = y * width + x;
                let reach = radius * self.weight(index, 1).max(self.weight(index, width));
                if reach == 0.0 {
                    continue;
                }
                let rows = reach as usize;
                for row in y.saturating_sub(rows)..(y + rows + 1).min(height) {
                    let rise = row.abs_diff(y) as f32;
                    let half = (reach * reach - rise * rise).sqrt() as usize;
                    marks[row * width..][x.saturating_sub(half)..(x + half + 1).min(width)]
                        .fill(true);
                }
            }
        }
        marks
    }
}

/// The rows around a band that have a say in its outlines.
pub(super) fn margin(radius: f32) -> usize {
    radius as usize + 3
}
