//! How each triangle turns from the first pose to every other.
//!
//! A rotation has two quaternions. Here neighbouring triangles take the ones that agree, so the
//! signs record that the end of a tail has turned by 270°, not by 90° the other way.

use glam::{DMat3, DQuat, DVec2, DVec3};

use super::graph::{Graph, cheapest_first};
use super::mix::same_side;
use super::surface::{Surface, area_vector};

/// A list of rows, each with one rotation for each pose.
#[derive(Clone, Debug)]
pub(super) struct Rotations {
    poses: usize,
    all: Vec<DQuat>,
}

impl Rotations {
    pub fn empty(poses: usize) -> Self {
        Self { poses, all: Vec::new() }
    }

    /// A row for each triangle.
    pub fn of_triangles(surface: &Surface) -> Self {
        let (count, poses) = (surface.triangles.len(), surface.poses.len());
        let mut rotations = Self { poses, all: vec![DQuat::IDENTITY; count * poses] };
        for pose in 1..poses {
            rotations.measure(surface, pose);
        }
        // Signs spread across the gentlest bends, and so avoid crumpled spots.
        let bend = |&[a, b]: &[usize; 2]| -> f64 {
            rotations.row(a).iter().zip(rotations.row(b)).map(|(a, b)| -a.dot(*b).abs()).sum()
        };
        let tree = Graph::spanning(count, cheapest_first(surface.links.iter().copied(), bend));
        for (triangle, parent) in tree.walk(0..count) {
            let Some(parent) = parent else { continue };
            for pose in 1..poses {
                let signed = same_side(rotations.row(triangle)[pose], rotations.row(parent)[pose]);
                rotations.all[triangle * poses + pose] = signed;
            }
        }
        rotations
    }

    /// A triangle without area has no rotation of its own, and borrows a neighbour's.
    fn measure(&mut self, surface: &Surface, pose: usize) {
        let own = |triangle| {
            let ends = [0, pose].map(|pose| surface.corners(triangle, &surface.poses[pose]));
            ends.iter().all(|&end| surface.spans_plane(end)).then(|| polar_rotation(ends))
        };
        let measured: Vec<_> = (0..surface.triangles.len()).map(own).collect();
        let starts = (0..measured.len()).filter(|&triangle| measured[triangle].is_some());
        for (triangle, parent) in surface.graph.walk(starts) {
            let borrowed = || self.row(parent.unwrap_or(triangle))[pose];
            self.all[triangle * self.poses + pose] = measured[triangle].unwrap_or_else(borrowed);
        }
    }

    pub fn len(&self) -> usize {
        self.all.len() / self.poses
    }

    pub fn poses(&self) -> usize {
        self.poses
    }

    pub fn row(&self, row: usize) -> &[DQuat] {
        &self.all[row * self.poses..][..self.poses]
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = DQuat>) {
        self.all.extend(row);
    }

    /// A row for each group of rows: its mean.
    pub fn means(&self, groups: Vec<Vec<usize>>, weights: &[f64]) -> Self {
        let all = groups.into_iter().flat_map(|group| self.mean(group, weights)).collect();
        Self { poses: self.poses, all }
    }

    /// The rotations that best fit some rows, each with its weight.
    pub fn mean(&self, rows: impl IntoIterator<Item = usize>, weights: &[f64]) -> Vec<DQuat> {
        let mut sums = vec![DQuat::IDENTITY * 0.0; self.poses];
        for row in rows {
            sums.iter_mut().zip(self.row(row)).for_each(|(sum, &q)| *sum += q * weights[row]);
        }
        let unit = |sum: DQuat| if sum.length() > 0.0 { sum.normalize() } else { DQuat::IDENTITY };
        sums.into_iter().map(unit).collect()
    }
}

/// For near rows, the mean square of the angle between their rotations, in radians.
pub(super) fn squared_angle(a: &[DQuat], b: &[DQuat]) -> f64 {
    let chords: f64 = a[1..].iter().zip(&b[1..]).map(|(a, b)| 1.0 - a.dot(*b)).sum();
    8.0 * chords / (a.len() - 1).max(1) as f64
}

/// The axes of a triangle: along its first edge, across it, and its normal.
pub(super) fn frame(corners: [DVec3; 3]) -> DMat3 {
    let along = (corners[1] - corners[0]).normalize();
    let normal = area_vector(corners).normalize();
    DMat3::from_cols(along, normal.cross(along), normal)
}

/// The rotation in the polar decomposition of the map from one triangle to another.
fn polar_rotation(triangles: [[DVec3; 3]; 2]) -> DQuat {
    let frames = triangles.map(frame);
    let [(base, apex), (new_base, new_apex)] = [0, 1].map(|index| {
        let [a, b, c] = triangles[index];
        (a.distance(b), (frames[index].transpose() * (c - a)).truncate())
    });
    // Between the frames the map is a 2×2 matrix, whose trace and skew give its rotation.
    let trace = new_base * apex.y + base * new_apex.y;
    let DVec2 { x, y } = DVec2::new(trace, new_base * apex.x - base * new_apex.x).normalize();
    let spin = DMat3::from_cols(DVec3::new(x, y, 0.0), DVec3::new(-y, x, 0.0), DVec3::Z);
    DQuat::from_mat3(&(frames[1] * spin * frames[0].transpose())).normalize()
}
