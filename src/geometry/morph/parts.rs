//! Grows rigid clusters into parts that cover the whole surface.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::f64::consts::FRAC_1_SQRT_2;

use super::clusters::Labels;
use super::graph::Partition;
use super::rotations::{Rotations, squared_angle};
use super::surface::{Surface, centroid};

/// The quaternions of a part and its triangles have at least this dot product: a quarter turn.
const FARTHEST_TURN: f64 = FRAC_1_SQRT_2;
/// A smaller stretch that turns further than that is a crumple, and no part of its own.
const MIN_TRIANGLES: usize = 24;
/// A joint has less than this fraction of the area of either part that it connects.
const JOINT_SIZE: f64 = 0.4;

/// Divides the whole surface into parts, one for each cluster that is not just a joint.
pub(super) fn cover(surface: &Surface, rotations: &Rotations, mut labels: Labels) -> Partition {
    let parts = grow(surface, rotations, labels.clone());
    let joints = joints(surface, rotations, &parts);
    for (label, &part) in labels.iter_mut().zip(&parts.group_of) {
        label.take_if(|_| joints[part]);
    }
    grow(surface, rotations, labels)
}

/// For each part, whether it is a small band that turns partway between two large neighbours.
fn joints(surface: &Surface, rotations: &Rotations, parts: &Partition) -> Vec<bool> {
    let areas = parts.totals(&surface.areas);
    let means = rotations.means(parts.groups(), &surface.areas);
    let mut larger = vec![BTreeSet::new(); parts.count];
    for [a, b] in surface.links.iter().map(|link| link.map(|triangle| parts.group_of[triangle])) {
        let (small, large) = if areas[a] < areas[b] { (a, b) } else { (b, a) };
        larger[small].extend((areas[small] < JOINT_SIZE * areas[large]).then_some(large));
    }
    let angle = |a: usize, b: usize| squared_angle(means.row(a), means.row(b));
    let is_joint = |(part, around): (usize, &BTreeSet<usize>)| {
        let between = |a, b| angle(a, part).max(angle(part, b)) < angle(a, b);
        around.iter().any(|&a| around.iter().any(|&b| between(a, b)))
    };
    larger.iter().enumerate().map(is_joint).collect()
}

/// Gives every flexible triangle to a neighbouring part. A long flexible stretch, such as a tail
/// that curls evenly, gets parts of its own, so that no part holds more than half a turn.
fn grow(surface: &Surface, rotations: &Rotations, labels: Labels) -> Partition {
    let mut clusters = vec![Vec::new(); labels.iter().flatten().max().map_or(0, |most| most + 1)];
    for (triangle, label) in labels.iter().enumerate() {
        label.iter().for_each(|&cluster| clusters[cluster].push(triangle));
    }
    let means = rotations.means(clusters, &surface.areas);
    let mut growth = Growth { surface, rotations, labels, means };
    growth.spread(growth.labelled(), FARTHEST_TURN);
    for crumple in growth.seed_flexible_stretches() {
        growth.labels[crumple] = None;
    }
    growth.spread(growth.labelled(), f64::NEG_INFINITY);
    growth.smooth();
    // What no part reaches is a small component, which is one part.
    let own_part = |triangle| growth.means.len() + surface.component_of(triangle);
    let part = |(triangle, label): (usize, &Option<usize>)| label.unwrap_or(own_part(triangle));
    Partition::by_label(growth.labels.iter().enumerate().map(part).collect())
}

struct Growth<'a> {
    surface: &'a Surface,
    rotations: &'a Rotations,
    labels: Labels,
    /// A row for each part.
    means: Rotations,
}

impl Growth<'_> {
    fn labelled(&self) -> Vec<(usize, usize)> {
        self.labels.iter().enumerate().filter_map(|(t, &label)| Some((t, label?))).collect()
    }

    /// Starts a part at each triangle that is still free. Returns the triangles of tiny ones.
    fn seed_flexible_stretches(&mut self) -> Vec<usize> {
        let mut crumples = Vec::new();
        for seed in 0..self.labels.len() {
            if self.labels[seed].is_none() {
                let part = self.means.len();
                self.means.push(self.rotations.row(seed).iter().copied());
                self.labels[seed] = Some(part);
                let taken = self.spread(vec![(seed, part)], FARTHEST_TURN);
                if taken.len() + 1 < MIN_TRIANGLES {
                    crumples.extend(taken.into_iter().chain([seed]));
                }
            }
        }
        crumples
    }

    /// Parts race outward from their triangles, slower over those that turn unlike them.
    /// Returns the triangles that they take.
    fn spread(&mut self, sources: Vec<(usize, usize)>, least_dot: f64) -> Vec<usize> {
        let mut front = Front::new();
        for (triangle, part) in sources {
            self.advance(&mut front, (0.0, triangle, part), least_dot);
        }
        let mut taken = Vec::new();
        while let Some(Reverse((time, triangle, part))) = front.pop() {
            if self.labels[triangle].is_none() {
                self.labels[triangle] = Some(part);
                taken.push(triangle);
                self.advance(&mut front, (f64::from_bits(time), triangle, part), least_dot);
            }
        }
        taken
    }

    fn advance(&self, front: &mut Front, (time, from, part): (f64, usize, usize), least_dot: f64) {
        let center = |triangle| centroid(self.surface.corners(triangle, &self.surface.poses[0]));
        let mean = self.means.row(part);
        for &to in self.surface.graph.neighbours(from) {
            let row = self.rotations.row(to);
            if self.labels[to].is_none()
                && row.iter().zip(mean).all(|(a, b)| a.dot(*b) >= least_dot)
            {
                let delay = center(from).distance(center(to)) * squared_angle(row, mean).abs();
                front.push(Reverse(((time + delay).to_bits(), to, part)));
            }
        }
    }

    /// Takes the teeth off the borders between parts.
    fn smooth(&mut self) {
        for triangle in (0..self.labels.len()).chain((0..self.labels.len()).rev()) {
            if let &[a, b, c] = self.surface.graph.neighbours(triangle) {
                let [a, b, c] = [a, b, c].map(|neighbour| self.labels[neighbour]);
                if a == b || a == c || b == c {
                    self.labels[triangle] = if b == c { b } else { a };
                }
            }
        }
    }
}

/// Arrival time, triangle and part. The bits of a time sort as the time does, as none is negative.
type Front = BinaryHeap<Reverse<(u64, usize, usize)>>;
