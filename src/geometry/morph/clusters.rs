//! Finds the rigid cores of parts by mean shift over the triangles' rotations.
//!
//! The coarse levels are patches of neighbouring triangles that turn alike. Collapsing edges by
//! geometric error would not do: it reduces a straight bar to its two ends, and loses the twist.

use std::collections::BTreeSet;

use glam::DQuat;

use super::graph::{Partition, cheapest_first, connect};
use super::mean_shift::{Modes, mean_shift};
use super::rotations::{Rotations, squared_angle};
use super::surface::Surface;
use crate::geometry::topology::DisjointSets;

/// The coarsest level has about this many patches.
const COARSEST: usize = 200;
/// A level with more flexible patches than this is too fine to hold a part that was missed.
const MAX_PATCHES: usize = 1500;
/// A new cluster covers at least this fraction of the surface.
const SMALLEST_CLUSTER: f64 = 0.004;
/// A piece that turns within this many bandwidths of a cluster it touches is that one's fringe.
const FRINGE: f64 = 2.0;
/// How often mean shift runs over the triangles that are left, when there are no levels.
const PLAIN_ROUNDS: usize = 5;

/// The cluster of each triangle; a flexible triangle has none.
pub(super) type Labels = Vec<Option<usize>>;

pub(super) struct Clusters<'a> {
    surface: &'a Surface,
    rotations: &'a Rotations,
    bandwidth: f64,
    smallest_area: f64,
    /// The triangles of each cluster found so far.
    known: Vec<Vec<usize>>,
}

/// What one run of mean shift makes of the triangles.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// Known clusters take part, and a mode without one starts a cluster in its largest piece.
    Extend,
    /// Known clusters stand aside, and each large piece of a mode starts a cluster.
    Split,
    /// As `Split`, without regard to the clusters that a piece touches.
    Plain,
}

impl<'a> Clusters<'a> {
    pub fn new(surface: &'a Surface, rotations: &'a Rotations, bandwidth: f64) -> Self {
        let smallest_area = SMALLEST_CLUSTER * surface.areas.iter().sum::<f64>();
        Self { surface, rotations, bandwidth, smallest_area, known: Vec::new() }
    }

    pub fn coarse_to_fine(mut self) -> Labels {
        let levels = self.levels();
        for level in levels.iter().rev() {
            let patches = self.flexible_patches(level);
            if patches.len() <= MAX_PATCHES {
                self.shift(&patches, Rule::Extend);
            }
        }
        // Two legs that swing alike share a mode, and only one has become a cluster.
        let patches = self.flexible_patches(&levels[levels.len() - 1]);
        if patches.len() <= MAX_PATCHES {
            self.shift(&patches, Rule::Split);
        }
        self.labels()
    }

    /// Mean shift on every triangle, for comparison.
    pub fn plain(mut self) -> Labels {
        let triangles = Partition::linked(self.surface.triangles.len(), []);
        for _ in 0..PLAIN_ROUNDS {
            self.shift(&self.flexible_patches(&triangles), Rule::Plain);
        }
        self.labels()
    }

    /// From single triangles up, patches about four times as large at each level.
    fn levels(&self) -> Vec<Partition> {
        let count = self.surface.triangles.len();
        let bend = |link: &[usize; 2]| {
            squared_angle(self.rotations.row(link[0]), self.rotations.row(link[1]))
        };
        let links = cheapest_first(self.surface.links.iter().copied(), bend);
        let (mut patches, mut sizes) = (DisjointSets::new(count), vec![1; count]);
        let mut joins = Vec::new();
        let mut levels = vec![Partition::linked(count, [])];
        let mut largest = 4;
        while largest * COARSEST <= 2 * count {
            for link in &links {
                let [a, b] = link.map(|triangle| patches.find(triangle as u32) as usize);
                let size = sizes[a] + sizes[b];
                if size <= largest && connect(&mut patches, [a, b]) {
                    (sizes[a], sizes[b]) = (size, size);
                    joins.push([a, b]);
                }
            }
            levels.push(Partition::linked(count, joins.iter().copied()));
            largest *= 4;
        }
        levels
    }

    fn labels(&self) -> Labels {
        let mut labels = vec![None; self.surface.triangles.len()];
        for (cluster, triangles) in self.known.iter().enumerate() {
            triangles.iter().for_each(|&triangle| labels[triangle] = Some(cluster));
        }
        labels
    }

    fn flexible_patches(&self, level: &Partition) -> Vec<Vec<usize>> {
        let labels = self.labels();
        let mut patches = level.groups();
        patches.iter_mut().for_each(|patch| patch.retain(|&triangle| labels[triangle].is_none()));
        patches.retain(|patch| !patch.is_empty());
        patches
    }

    fn area(&self, triangles: &[usize]) -> f64 {
        triangles.iter().map(|&triangle| self.surface.areas[triangle]).sum()
    }

    fn shift(&mut self, patches: &[Vec<usize>], rule: Rule) {
        let labels = self.labels();
        let known = if rule == Rule::Extend { std::mem::take(&mut self.known) } else { Vec::new() };
        let (mode_of, mode_count) = self.modes(patches, &known);
        let alike = |&[a, b]: &[usize; 2]| mode_of[a].is_some() && mode_of[a] == mode_of[b];
        let links = self.surface.links.iter().copied().filter(alike);
        let mut pieces = Partition::linked(mode_of.len(), links).groups();
        pieces.retain(|piece| mode_of[piece[0]].is_some());
        // A piece that holds known clusters is those clusters, grown and merged.
        let (grown, fresh): (Vec<_>, Vec<_>) =
            pieces.into_iter().partition(|piece| piece.iter().any(|&t| labels[t].is_some()));
        let mut taken = vec![false; mode_count];
        grown.iter().filter_map(|piece| mode_of[piece[0]]).for_each(|mode| taken[mode] = true);
        self.known.extend(grown);
        for piece in cheapest_first(fresh, |piece| -self.area(piece)) {
            let first = mode_of[piece[0]].is_some_and(|m| !std::mem::replace(&mut taken[m], true));
            if self.area(&piece) >= self.smallest_area
                && (first || rule != Rule::Extend)
                && (rule == Rule::Plain || !self.is_fringe(&piece))
            {
                self.known.push(piece);
            }
        }
    }

    /// The skin beside a joint has a mode of its own once the limbs are taken out, but is no part.
    fn is_fringe(&self, piece: &[usize]) -> bool {
        let labels = self.labels();
        let around = piece.iter().flat_map(|&triangle| self.surface.graph.neighbours(triangle));
        let touched: BTreeSet<usize> = around.filter_map(|&triangle| labels[triangle]).collect();
        let own = self.mean(piece);
        let angle = |cluster: usize| squared_angle(&self.mean(&self.known[cluster]), &own).sqrt();
        touched.into_iter().any(|cluster| angle(cluster) < FRINGE * self.bandwidth)
    }

    fn mean(&self, triangles: &[usize]) -> Vec<DQuat> {
        self.rotations.mean(triangles.iter().copied(), &self.surface.areas)
    }

    /// Shifts one point for each patch and known cluster. Gives each triangle its point's mode,
    /// unless it is flexible and turns unlike that mode, and says how many modes there are.
    fn modes(&self, patches: &[Vec<usize>], known: &[Vec<usize>]) -> (Labels, usize) {
        let groups = || patches.iter().chain(known);
        let mut points = Rotations::empty(self.rotations.poses());
        points.push(groups().flat_map(|group| self.mean(group)));
        let weights: Vec<f64> = groups().map(|group| self.area(group)).collect();
        let Modes { peaks, peak_of } = mean_shift(&points, &weights, self.bandwidth);
        let mut mode_of = vec![None; self.surface.triangles.len()];
        for (point, group) in groups().enumerate() {
            let peak = peaks.row(peak_of[point]);
            for &triangle in group {
                let angle = squared_angle(self.rotations.row(triangle), peak).sqrt();
                if point >= patches.len() || angle < self.bandwidth {
                    mode_of[triangle] = Some(peak_of[point]);
                }
            }
        }
        (mode_of, peaks.len())
    }
}
