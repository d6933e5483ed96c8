//! The loop that most modules of most models pass through: moves, turns, widths and brackets.
//!
//! It works on a copy of the pose, which can stay in registers. At anything else, or anything that
//! could fail, it stops and leaves that module to the general path.

use super::dispatch::{Entry, Quick};
use super::extent::Extent;
use super::pose::{Axis, NO_JOINT, Pose};
use super::setup::{Lines, Setup};
use super::walker::{Cursor, Walker};
use crate::scene::cone_triangles;
use crate::source::Dialect;
use crate::vm::Word;

/// What the view says of segments.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    /// The radius of a width of 1: none if widths are the screen's.
    radius: f32,
    /// A segment's triangles for each of its sides, and the rest.
    triangles: [i64; 2],
    pub capped: bool,
    /// A width right after a segment is the width at its end.
    pub tapers: bool,
    /// A segment starts at the width of the one it grows from.
    joins: bool,
}

impl Pen {
    pub fn new(setup: &Setup) -> Self {
        let tapers = setup.tapered && setup.lines != Lines::Pixel;
        let count = |sides| i64::from(cone_triangles(sides, setup.caps));
        let (radius, triangles) = match setup.lines {
            Lines::Pixel => (0.0, [0, 0]),
            Lines::Ribbon => (0.5, [0, count(2)]),
            Lines::Cylinder => (0.5, [count(4) - count(3), 4 * count(3) - 3 * count(4)]),
        };
        Self {
            radius,
            triangles,
            capped: setup.caps,
            tapers,
            joins: tapers && setup.dialect == Dialect::Lsys,
        }
    }

    /// The radii at the two ends of the next segment.
    #[inline(always)]
    pub fn radii(&self, pose: &Pose) -> [f32; 2] {
        let start = if self.joins && pose.joint >= 0.0 { pose.joint } else { pose.width };
        [start * self.radius, pose.width * self.radius]
    }

    /// Moves the turtle and counts a segment. Says whether that had any length.
    #[inline(always)]
    pub fn stroke(&self, pose: &mut Pose, length: f32, extent: &mut Extent) -> bool {
        let (from, radii) = (pose.position, self.radii(pose));
        pose.advance(length);
        pose.joint = pose.width;
        if length == 0.0 || from == pose.position {
            return false;
        }
        extent.add_segment([from, pose.position], pose.frame.y_axis, radii);
        extent.triangles += (self.triangles[0] * i64::from(pose.sides) + self.triangles[1]) as u64;
        true
    }

    /// Gives the end of the last segment the turtle's width.
    #[inline(always)]
    pub fn taper(&self, pose: &mut Pose, extent: &mut Extent) {
        (extent.tip_radius, pose.joint) = (Some(pose.width * self.radius), pose.width);
    }
}

/// The place after a branch whose modules, from `at` on, only turn or do nothing.
///
/// Most of a plant's branches are its newest, which hold no more than a turn and an apex.
#[inline(always)]
fn idle_branch_end<'a>(
    entry_at: impl Fn(usize) -> Option<&'a Entry>,
    mut at: usize,
    mut value: usize,
) -> Option<Cursor> {
    use Quick::*;
    loop {
        let entry = entry_at(at)?;
        (at, value) = (at + 1, value + entry.width as usize);
        match entry.quick {
            Nothing | Yaw | Pitch | Roll | YawBy | PitchBy | RollBy => {}
            last => return (last == Pop).then_some(Cursor { symbol: at, value }),
        }
    }
}

impl Walker<'_> {
    /// Runs modules up to `end` for as long as they are quick, and says where it stopped.
    #[inline(never)]
    pub fn run_quickly(&mut self, word: &Word, from: Cursor, end: usize) -> Cursor {
        let (is_outlining, is_building) = (self.is_outlining(), self.canvas.is_building());
        let draws_slowly = is_outlining || is_building;
        let (mut pose, mut depth, mut is_open) = (self.pose, self.depth, self.segment_is_open);
        let (pen, extent, stack) = (&self.pen, &mut self.canvas.extent, &mut self.stack[..]);
        let (symbols, values) = (&word.symbols[..end], &word.values[..]);
        let (mut at, mut value) = (from.symbol, from.value);
        let entries = &self.dispatch.entries[..];
        let entry_at = |at: usize| entries.get(usize::from(*symbols.get(at)?));

        while let Some(entry) = entry_at(at) {
            macro_rules! turn_by {
                ($axis:expr) => {
                    match self.angles.sin_cos(values[value] * entry.turn[0].x) {
                        Some(turn) => pose.turn($axis, turn),
                        None => break,
                    }
                };
            }
            match entry.quick {
                Quick::Nothing => {}
                Quick::Push
                    if let Some(after) =
                        idle_branch_end(entry_at, at + 1, value + entry.width as usize) =>
                {
                    (at, value, is_open) = (after.symbol, after.value, false);
                    continue;
                }
                Quick::Push => {
                    let Some(slot) = stack.get_mut(depth) else { break };
                    (*slot, depth, is_open) = (pose, depth + 1, false);
                }
                Quick::Pop => {
                    let Some(saved) = stack.get(depth.wrapping_sub(1)) else { break };
                    (pose, is_open) = (*saved, false);
                    // In `][`, the saved pose serves again.
                    if entry_at(at + 1).is_some_and(|next| next.quick == Quick::Push) {
                        at += 1;
                    } else {
                        depth -= 1;
                    }
                }
                Quick::Forward if !draws_slowly => is_open = pen.stroke(&mut pose, 1.0, extent),
                Quick::ForwardBy if !draws_slowly => {
                    is_open = pen.stroke(&mut pose, values[value], extent)
                }
                Quick::Skip if !is_outlining => {
                    pose.advance(values[value]);
                    (pose.joint, is_open) = (NO_JOINT, false);
                }
                Quick::Width => {
                    let width = values[value] * pose.scale;
                    // The bits of a negative number, an infinity or a NaN are all greater.
                    if width.to_bits() > f32::MAX.to_bits() || (is_open && is_building) {
                        break;
                    }
                    pose.width = width;
                    if is_open && pen.tapers {
                        pen.taper(&mut pose, extent);
                    }
                }
                Quick::Yaw => pose.turn_in_lanes(Axis::Up, entry.turn),
                Quick::Pitch => pose.turn_in_lanes(Axis::Left, entry.turn),
                Quick::Roll => pose.turn_in_lanes(Axis::Heading, entry.turn),
                Quick::YawBy => turn_by!(Axis::Up),
                Quick::PitchBy => turn_by!(Axis::Left),
                Quick::RollBy => turn_by!(Axis::Heading),
                Quick::Forward | Quick::ForwardBy | Quick::Skip | Quick::No => break,
            }
            (at, value) = (at + 1, value + entry.width as usize);
            // A test is cheaper than the jump above, and spares it every apex and marker.
            if let Some(next) = entry_at(at).filter(|next| next.quick == Quick::Nothing) {
                (at, value) = (at + 1, value + next.width as usize);
            }
        }
        (self.pose, self.depth, self.segment_is_open) = (pose, depth, is_open);
        Cursor { symbol: at, value }
    }
}
