//! The loop that most modules of most models pass through: moves, turns, widths and brackets.
//!
//! It works on copies of the pose and the extent, which can stay in registers. At anything else,
//! or anything that could fail, it stops and leaves that module to the general path.

use super::dispatch::Quick;
use super::extent::{Extent, round_reach};
use super::pose::{Axis, NO_JOINT, Pose};
use super::setup::{Lines, Setup};
use super::walker::{Cursor, Walker};
use crate::scene::cone_triangles;
use crate::source::Dialect;
use crate::vm::Word;

/// What the view says of segments.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    /// 1 if a width is the scene's, and 0 if it is the screen's.
    thickness: f32,
    pub capped: bool,
    /// A width right after a segment is the width at its end.
    pub tapers: bool,
    /// A segment starts at the width of the one it grows from.
    joins: bool,
}

impl Pen {
    pub fn new(setup: &Setup) -> Self {
        let is_solid = setup.lines != Lines::Pixel;
        let tapers = setup.tapered && is_solid;
        let joins = tapers && setup.dialect == Dialect::Lsys;
        Self { thickness: f32::from(is_solid), capped: setup.caps, tapers, joins }
    }

    /// The widths at the two ends of the next segment.
    #[inline(always)]
    pub fn widths(&self, pose: &Pose) -> [f32; 2] {
        [if self.joins && pose.joint >= 0.0 { pose.joint } else { pose.width }, pose.width]
    }

    /// Moves the turtle and counts a line or a cone. Says whether that had any length.
    #[inline(always)]
    pub fn stroke(&self, pose: &mut Pose, length: f32, extent: &mut Extent) -> bool {
        let (from, widths) = (pose.point(), self.widths(pose));
        pose.advance(length);
        pose.joint = pose.width;
        let to = pose.point();
        if from == to {
            return false;
        }
        extent.add_segment([from, to], round_reach(&pose.frame) * self.thickness, widths);
        if self.thickness > 0.0 {
            extent.triangles += u64::from(cone_triangles(pose.sides, self.capped));
        }
        true
    }
}

impl Walker<'_> {
    /// Runs modules up to `end` for as long as they are quick, and says where it stopped.
    #[inline(never)]
    pub fn run_quickly(&mut self, word: &Word, from: Cursor, end: usize) -> Cursor {
        let (mut pose, mut extent, mut is_open) =
            (self.pose, self.canvas.extent, self.segment_is_open);
        let (pen, entries) = (self.pen, &self.dispatch.entries[..]);
        let (is_outlining, is_building) = (self.is_outlining(), self.canvas.is_building());
        let draws_slowly = is_outlining || is_building;
        let (mut symbols, mut value) = (&word.symbols[from.symbol..end], from.value);
        let values = &word.values[..];
        while let [symbol, rest @ ..] = symbols {
            let entry = &entries[usize::from(*symbol)];
            macro_rules! turn_by {
                ($axis:expr) => {
                    match self.angles.sin_cos(values[value] * entry.turn[0]) {
                        Some(turn) => pose.turn($axis, turn),
                        None => break,
                    }
                };
            }
            match entry.quick {
                Quick::Nothing => {}
                Quick::Push => {
                    let Some(slot) = self.stack.get_mut(self.depth) else { break };
                    (*slot, is_open) = (pose, false);
                    self.depth += 1;
                }
                Quick::Pop => {
                    let Some(saved) = self.stack.get(self.depth.wrapping_sub(1)) else { break };
                    (pose, is_open) = (*saved, false);
                    self.depth -= 1;
                }
                Quick::Forward if !draws_slowly => {
                    is_open = pen.stroke(&mut pose, 1.0, &mut extent)
                }
                Quick::ForwardBy if !draws_slowly => {
                    is_open = pen.stroke(&mut pose, values[value], &mut extent)
                }
                Quick::Skip if !is_outlining => {
                    pose.advance(values[value]);
                    (pose.joint, is_open) = (NO_JOINT, false);
                }
                Quick::Width => {
                    let width = values[value] * pose.scale;
                    if !(0.0..f32::INFINITY).contains(&width) || (is_open && is_building) {
                        break;
                    }
                    pose.width = width;
                    if is_open && pen.tapers {
                        (extent.tip_width, pose.joint) = (width, width);
                    }
                }
                Quick::Yaw => pose.turn(Axis::Up, entry.turn),
                Quick::Pitch => pose.turn(Axis::Left, entry.turn),
                Quick::Roll => pose.turn(Axis::Heading, entry.turn),
                Quick::YawBy => turn_by!(Axis::Up),
                Quick::PitchBy => turn_by!(Axis::Left),
                Quick::RollBy => turn_by!(Axis::Heading),
                Quick::Forward | Quick::ForwardBy | Quick::Skip | Quick::No => break,
            }
            (symbols, value) = (rest, value + entry.width as usize);
        }
        (self.pose, self.canvas.extent, self.segment_is_open) = (pose, extent, is_open);
        Cursor { symbol: end - symbols.len(), value }
    }
}
