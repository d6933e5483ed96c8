//! Regroups the items of a scene that has just been drawn: spans into tubes, segments into limbs.

use super::axes::{Joint, NO_SEGMENT};
use super::cylinder::texture_length;
use super::limb::{End, Limb, untwisted_left};
use super::{Item, Ring, Scene, Shape};

/// The most segments in one item, so that threads have even shares and little to hold.
const MAX_RUN: u32 = 32;
const MAX_LIMB: u32 = 256;

impl Scene {
    /// Tubes are in pieces so far. `follows` has, for each piece, the one whose last ring it shares.
    pub fn join_spans(&mut self, follows: &[Option<usize>]) {
        let span = |item: &Item| match &item.shape {
            Shape::Tube(rings) => Some((rings.start as usize..rings.end as usize, item.clone())),
            _ => None,
        };
        if follows.iter().all(Option::is_none) {
            return;
        }
        let spans: Vec<_> = self.items.iter().filter_map(span).collect();
        let (mut next, mut is_taken) = (vec![None; spans.len()], vec![false; spans.len()]);
        let mut rings = std::mem::take(&mut self.rings);
        for (index, (own, item)) in spans.iter().enumerate() {
            let Some(before) = follows[index] else { continue };
            let (earlier, other) = &spans[before];
            if (other.material, other.part) == (item.material, item.part) {
                (next[before], is_taken[index]) = (Some(index), true);
            } else {
                rings[own.start] = Ring { capped: false, ..rings[earlier.end - 1] };
                rings[earlier.end - 1].capped = false;
            }
        }
        let mut indices = 0..;
        self.items.retain_mut(|item| {
            let Shape::Tube(range) = &mut item.shape else { return true };
            let Some(first) = indices.next().filter(|&index| !is_taken[index]) else {
                return false;
            };
            let start = self.rings.len() as u32;
            self.rings.push(rings[range.start as usize]);
            for index in std::iter::successors(Some(first), |&index| next[index]) {
                self.rings.extend(&rings[spans[index].0.clone()][1..]);
            }
            *range = start..self.rings.len() as u32;
            true
        });
    }

    pub fn split_long_runs(&mut self) {
        let is_long =
            |item: &Item| item.shape.segments().is_some_and(|it| it.len() > MAX_RUN as usize);
        if !self.items.iter().any(is_long) {
            return;
        }
        for item in std::mem::take(&mut self.items) {
            let Some(all) = item.shape.segments().cloned() else {
                self.items.push(item);
                continue;
            };
            for start in all.clone().step_by(MAX_RUN as usize) {
                self.items.push(item.with_segments(start..all.end.min(start + MAX_RUN)));
            }
        }
    }

    /// Makes limbs of all cylinders.
    pub fn join_limbs(&mut self) {
        let count = self.axes.segments().len();
        let (mut starts, mut knuckles) = (vec![0.0; count], vec![None; count]);
        for index in 0..count as u32 {
            let segment = &self.axes[index];
            let Some(parent) = self.axes.get(segment.parent) else { continue };
            if segment.joint != Joint::None {
                starts[index as usize] = starts[segment.parent as usize] + texture_length(parent);
            }
            match segment.joint {
                Joint::None => {}
                Joint::Fork => {
                    let height = knuckles[segment.parent as usize].get_or_insert(0.0);
                    *height = segment.radii[0].max(*height);
                }
                Joint::Shared => {
                    self.axes.set_left(index, untwisted_left(&self.axes, parent, segment))
                }
            }
        }
        // A segment's material is taken out once it is in a limb.
        let mut materials = vec![None; count];
        for item in &self.items {
            let segments = item.shape.segments().cloned().unwrap_or_default();
            segments.for_each(|index| materials[index as usize] = Some(item.material));
        }
        let axes = &self.axes;
        for item in std::mem::take(&mut self.items) {
            let Shape::Cylinders { ref segments, capped } = item.shape else {
                self.items.push(item);
                continue;
            };
            let flat = if capped { End::Cap } else { End::Open };
            let shares_ring = |index| index != NO_SEGMENT && axes[index].joint == Joint::Shared;
            for first in segments.clone() {
                let mut take = |index: u32| {
                    (index == first || shares_ring(index) && axes[index].part == item.part)
                        && materials[index as usize].take_if(|it| *it == item.material).is_some()
                };
                let taken = axes.from(first).take(MAX_LIMB as usize).take_while(|&it| take(it));
                let Some((last, count)) = taken.zip(1..).last() else { continue };
                let end = match () {
                    () if shares_ring(axes[last].next) => End::Open,
                    () if knuckles[last as usize].is_some() => End::Knuckle,
                    () => flat,
                };
                let start = if shares_ring(first) { End::Open } else { flat };
                let (v, knuckle) = (starts[first as usize], knuckles[last as usize].unwrap_or(0.0));
                let limb = Limb { first, count, start, end, v, knuckle };
                self.items.push(Item { shape: Shape::Limb(limb), ..item });
            }
        }
    }
}
