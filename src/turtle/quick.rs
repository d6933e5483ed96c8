//! The loop that most modules of most models pass through: moves, turns, widths, brackets, the
//! corners of polygons, and queries.
//!
//! It works on a copy of the pose, which can stay in registers. At anything else, or anything that
//! could fail, it stops and leaves that module to the general path.

use super::dispatch::{Cursor, Dispatch, Entry, Quick, is_query, only_draws};
use super::pen::{Pen, Place};
use super::polygons::Polygons;
use super::pose::Axis;
use super::sinks::{Purpose, Query, Sink};
use super::spellings::MAX_LETTERS;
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
    dispatch: &'a Dispatch<'a>,
    entries: &'a [Entry],
    pen: Pen,
    angles: Angles,
}

impl<'a> QuickLoop<'a> {
    pub fn new(dispatch: &'a Dispatch<'a>, pen: Pen) -> Self {
        Self { dispatch, entries: dispatch.entries(), pen, angles: Angles::default() }
    }

    /// Whether it is worth starting at this symbol.
    #[inline]
    pub fn takes(&self, symbol: Symbol, purpose: Purpose) -> bool {
        let quick = self.entries[usize::from(symbol)].quick;
        quick != Quick::No && (quick != Quick::Aside || purpose == Purpose::Query)
    }

    /// Runs modules for as long as they are quick, and says where it stopped.
    #[inline(never)]
    pub fn run<const HAS_PARENTS: bool>(
        &mut self,
        (symbols, values): (&[Symbol], &[f32]),
        from: Cursor,
        polygons: &mut Polygons,
        state: &mut State,
        sink: &mut impl Sink,
    ) -> Cursor {
        let Exposed { now, saved: stack, styles } = state.expose();
        let (mut pose, mut depth, mut is_open) = (now.pose, now.depth, now.segment_is_open);
        let (mut at, mut value) = (from.symbol, from.value);
        let (pen, entries) = (&self.pen, self.entries);
        let (only_asks, mut in_polygon) = (sink.purpose() == Purpose::Query, polygons.any_open());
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
            macro_rules! corner {
                () => {
                    polygons.add_corner(
                        pose.position,
                        pose.remainder,
                        &styles[pose.style as usize].look,
                    )
                };
            }
            macro_rules! mark {
                () => {
                    if !only_asks && in_polygon && entry.marks {
                        corner!()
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
                    );
                    mark!();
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
                Quick::Forward => forward!(1.0),
                Quick::ForwardBy => forward!(values[value]),
                Quick::Skip => {
                    pose.skip(values[value]);
                    is_open = false;
                    mark!();
                }
                Quick::Open | Quick::Corner if only_asks => is_open = false,
                Quick::Open => {
                    polygons.open(pose.frame, styles[pose.style as usize].look);
                    (in_polygon, is_open) = (true, false);
                }
                Quick::Corner if in_polygon => {
                    corner!();
                    is_open = false;
                }
                // The rest of a name may lie past the end of this run.
                Quick::Aside if at + MAX_LETTERS <= symbols.len() => {
                    let (Some(command), length, width) = self.dispatch.command(&symbols[at..])
                    else {
                        break;
                    };
                    if is_query(command) {
                        sink.query(|| {
                            Query::new(command, at..at + length, value..value + width, &pose)
                        });
                    } else if only_asks && only_draws(command) {
                        is_open = false;
                    } else {
                        break;
                    }
                    (at, value) = (at + length, value + width);
                    continue;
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
                Quick::Corner | Quick::Aside | Quick::No => break,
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
