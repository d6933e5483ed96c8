//! Joins loose segments into long paths. Points lie on a fine grid, so ends that meet are equal.

use std::collections::BTreeMap;

use glam::DVec2;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) const UNITS_PER_PIXEL: i32 = 1000;

/// How far from a straight run, in units, a point may lie and still be dropped.
const STRAIGHTNESS: f64 = 3.0;

pub(super) type Point = [i32; 2];
pub(super) type Segment = [Point; 2];

/// Covers each distinct segment once, with as few lifts of the pen as a greedy walk finds.
pub(super) fn join(segments: &[Segment]) -> Vec<Vec<Point>> {
    let mut seen = FxHashSet::default();
    let is_new = |&[a, b]: &Segment| a != b && seen.insert([a.min(b), a.max(b)]);
    let distinct: Vec<Segment> = segments.iter().copied().filter(is_new).collect();
    let mut graph = Graph::new(&distinct, true);
    let mut paths = Vec::new();
    // A walk from a loose end stops at another. What is left after those is loops.
    for loose_ends_only in [true, false] {
        for &start in distinct.as_flattened() {
            if !loose_ends_only || graph.degree(start) % 2 == 1 {
                paths.extend(graph.walk(start));
            }
        }
    }
    paths
}

/// The closed outlines of a set of triangles that all wind one way: their shared sides cancel.
pub(super) fn outline(triangles: impl Iterator<Item = [Point; 3]>) -> Vec<Vec<Point>> {
    let mut balance = BTreeMap::<Segment, i32>::new();
    for [a, b] in triangles.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]) {
        *balance.entry([a.min(b), a.max(b)]).or_default() += a.cmp(&b) as i32;
    }
    let directed = |([a, b], count): (Segment, i32)| {
        std::iter::repeat_n(if count < 0 { [a, b] } else { [b, a] }, count.unsigned_abs() as usize)
    };
    let sides: Vec<Segment> = balance.into_iter().flat_map(directed).collect();
    let mut graph = Graph::new(&sides, false);
    sides.iter().filter_map(|side| graph.walk(side[0])).collect()
}

struct Graph<'a> {
    segments: &'a [Segment],
    /// The segments that can be walked from each point, the earliest drawn last.
    exits: FxHashMap<Point, Vec<u32>>,
    walked: Vec<bool>,
}

impl<'a> Graph<'a> {
    fn new(segments: &'a [Segment], both_ways: bool) -> Self {
        let mut exits = FxHashMap::<_, Vec<_>>::default();
        for (index, segment) in segments.iter().enumerate().rev() {
            for &end in &segment[..1 + usize::from(both_ways)] {
                exits.entry(end).or_default().push(index as u32);
            }
        }
        Self { segments, exits, walked: vec![false; segments.len()] }
    }

    fn degree(&mut self, point: Point) -> usize {
        let exits = self.exits.entry(point).or_default();
        // At a hub of thousands, any start is as good as another, and counting would be slow.
        if exits.len() <= 64 {
            exits.retain(|&index| !self.walked[index as usize]);
        }
        exits.len()
    }

    fn walk(&mut self, start: Point) -> Option<Vec<Point>> {
        let (mut points, mut at) = (Vec::new(), start);
        while let Some(index) = self.exits.get_mut(&at).and_then(Vec::pop) {
            if !std::mem::replace(&mut self.walked[index as usize], true) {
                let [a, b] = self.segments[index as usize];
                at = if a == at { b } else { a };
                points.push(at);
            }
        }
        (!points.is_empty()).then(|| straighten(start, &points))
    }
}

/// Drops the points in the middle of straight runs.
fn straighten(start: Point, rest: &[Point]) -> Vec<Point> {
    let vector =
        |from: Point, to: Point| DVec2::from(to.map(f64::from)) - DVec2::from(from.map(f64::from));
    let (mut kept, mut drift) = (vec![start], 0.0);
    for &next in rest {
        if let [.., anchor, last] = &mut kept[..] {
            let (so_far, whole) = (vector(*anchor, *last), vector(*anchor, next));
            // Summed with their signs, rounding errors cancel, but a gentle curve adds up.
            drift += so_far.perp_dot(whole) / whole.length();
            if so_far.dot(whole - so_far) > 0.0 && drift.abs() <= STRAIGHTNESS {
                *last = next;
                continue;
            }
        }
        kept.push(next);
        drift = 0.0;
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_and_repeated_segments_become_one_stroke() {
        let [a, b, c, d] = [[0, 0], [500, 1], [1000, 0], [1000, 700]];
        assert_eq!(join(&[[b, c], [d, c], [c, b], [a, a], [a, b]]), [vec![d, c, a]]);
    }

    #[test]
    fn a_gentle_curve_is_not_flattened() {
        let point = |step: i32| [step * 1000, step * step];
        let segments: Vec<Segment> = (0..100).map(|step| [point(step), point(step + 1)]).collect();
        assert!(join(&segments)[0].len() > 25);
    }

    #[test]
    fn two_triangles_have_a_square_outline() {
        let [a, b, c, d] = [[0, 0], [90, 0], [90, 90], [0, 90]];
        let loops = outline([[a, b, c], [a, c, d]].into_iter());
        assert_eq!(loops, [vec![d, a, b, c, d]]);
    }
}
