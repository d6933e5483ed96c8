//! The loop that most modules of most models pass through: moves, turns, widths and brackets.
//!
//! It works on a copy of the pose, which can stay in registers. At anything else, or anything that
//! could fail, it stops and leaves that module to the general path.

use super::dispatch::{Cursor, Entry, Quick};
use super::pen::{Pen, Place};
use super::pose::Axis;
use super::sinks::Sink;
use super::state::{Exposed, State};
use super::trig::Angles;
use crate::builtins::Symbol;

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

#[derive(Clone)]
pub(super) struct QuickLoop<'a> {
    entries: &'a [Entry],
    pen: Pen,
    angles: Angles,
}

impl<'a> QuickLoop<'a> {
    pub fn new(entries: &'a [Entry], pen: Pen) -> Self {
        Self { entries, pen, angles: Angles::default() }
    }

    #[inline]
    pub fn takes(&self, symbol: Symbol) -> bool {
        self.entries[usize::from(symbol)].quick != Quick::No
    }

    /// Runs modules for as long as they are quick, and says where it stopped. While a polygon is
    /// open, moves leave corners and are not.
    #[inline(never)]
    pub fn run<const HAS_PARENTS: bool>(
        &mut self,
        (symbols, values): (&[Symbol], &[f32]),
        from: Cursor,
        in_polygon: bool,
        state: &mut State,
        sink: &mut impl Sink,
    ) -> Cursor {
        let Exposed { now, saved: stack, styles } = state.expose();
        let (mut pose, mut depth, mut is_open) = (now.pose, now.depth, now.segment_is_open);
        let (mut at, mut value) = (from.symbol, from.value);
        let (pen, entries) = (&self.pen, self.entries);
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
            macro_rules! forward {
                ($length:expr) => {{
                    let (place, style) = (Place { module: at, depth }, pose.style as usize);
                    is_open = pen.forward::<HAS_PARENTS>(
                        &mut pose,
                        [$length, 1.0],
                        place,
                        || styles[style].look,
                        sink,
                    )
                }};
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
                Quick::Forward if !in_polygon => forward!(1.0),
                Quick::ForwardBy if !in_polygon => forward!(values[value]),
                Quick::Skip if !in_polygon => {
                    pose.skip(values[value]);
                    is_open = false;
                }
                Quick::Width => {
                    let width = values[value] * pose.scale;
                    // The bits of a negative number, an infinity or a NaN are all greater.
                    if width.to_bits() > f32::MAX.to_bits() {
                        break;
                    }
                    pen.set_width(&mut pose, width, is_open, sink);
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
        (now.pose, now.depth, now.segment_is_open) = (pose, depth, is_open);
        Cursor { symbol: at, value }
    }
}
