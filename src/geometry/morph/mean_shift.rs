//! Mean shift with a flat kernel: each point climbs to a peak of the points' density.

use glam::DQuat;

use super::graph::cheapest_first;
use super::rotations::{Rotations, squared_angle};

const MAX_SHIFTS: usize = 40;
/// A point has arrived when it moves less than this fraction of the bandwidth.
const ARRIVED: f64 = 0.01;

pub(super) struct Modes {
    pub peaks: Rotations,
    pub peak_of: Vec<usize>,
}

/// `bandwidth` is the kernel's radius, in radians.
pub(super) fn mean_shift(points: &Rotations, weights: &[f64], bandwidth: f64) -> Modes {
    let density = Density::new(points, weights, bandwidth);
    let mut peaks = Rotations::empty(points.poses());
    let mut peak_of = vec![0; points.len()];
    // Heavy points go first, so that a crowd of near peaks is known by its main one.
    for point in cheapest_first(0..points.len(), |&point| -weights[point]) {
        let top = density.climb(points.row(point));
        let same = |&peak: &usize| squared_angle(peaks.row(peak), &top) < density.reach / 4.0;
        peak_of[point] = (0..peaks.len()).find(same).unwrap_or_else(|| {
            peaks.push(top);
            peaks.len() - 1
        });
    }
    Modes { peaks, peak_of }
}

/// The points, sorted along their widest coordinate so that a kernel need only search a slab.
struct Density {
    points: Rotations,
    weights: Vec<f64>,
    axis: usize,
    heights: Vec<f64>,
    half_slab: f64,
    /// The square of the bandwidth.
    reach: f64,
}

impl Density {
    fn new(unsorted: &Rotations, weights: &[f64], bandwidth: f64) -> Self {
        let poses = unsorted.poses();
        let mean = unsorted.mean(0..unsorted.len(), weights);
        let spread = |axis| -> f64 {
            let offset = |point| coordinate(unsorted.row(point), axis) - coordinate(&mean, axis);
            (0..unsorted.len()).map(|point| offset(point).abs()).sum()
        };
        let axis = cheapest_first(0..4 * poses, |&axis| -spread(axis))[0];
        let height = |&point: &usize| coordinate(unsorted.row(point), axis);
        let order = cheapest_first(0..unsorted.len(), height);
        let mut points = Rotations::empty(poses);
        points.push(order.iter().flat_map(|&point| unsorted.row(point)).copied());
        Self {
            points,
            weights: order.iter().map(|&point| weights[point]).collect(),
            axis,
            heights: order.iter().map(height).collect(),
            half_slab: bandwidth * ((poses - 1).max(1) as f64).sqrt() / 2.0,
            reach: bandwidth * bandwidth,
        }
    }

    fn climb(&self, start: &[DQuat]) -> Vec<DQuat> {
        let mut here = start.to_vec();
        for _ in 0..MAX_SHIFTS {
            let height = coordinate(&here, self.axis);
            let [low, high] = [-self.half_slab, self.half_slab]
                .map(|offset| self.heights.partition_point(|&other| other < height + offset));
            let near = |&point: &usize| squared_angle(self.points.row(point), &here) < self.reach;
            let next = self.points.mean((low..high).filter(near), &self.weights);
            let arrived = squared_angle(&next, &here) < ARRIVED * ARRIVED * self.reach;
            here = next;
            if arrived {
                break;
            }
        }
        here
    }
}

fn coordinate(row: &[DQuat], axis: usize) -> f64 {
    row[axis / 4].to_array()[axis % 4]
}
