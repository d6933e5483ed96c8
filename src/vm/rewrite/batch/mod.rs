//! Works out ahead of time what becomes of some two thousand modules, rule by rule.
//!
//! Nothing here leaves a trace. A batch gives a verdict on each module that has rules, and the
//! rewriter then walks the verdicts in order. Whatever has an effect, or meets with an error, is
//! left to that walk and so to the machine.

mod contest;
mod decide;
mod group;
mod kernel;
mod lanes;
mod scan;
mod successors;
mod translate;

use std::ops::Range;

use super::Pass;
use super::context::Contexts;
use super::plan::SystemPlan;
use crate::builtins::Symbol;
use crate::vm::draft::Draft;
use crate::vm::machine::Machine;
use crate::vm::runtime::{Manner, Outcome};
use crate::vm::word::{Cursor, Word};
use contest::Contest;
pub(super) use group::Group;
use group::Member;
use kernel::Column;
use lanes::{Lane, PerLane, set_bits};
pub(super) use scan::Tally;
use successors::Shape;
pub(super) use translate::Changing;

/// Fewer modules of a symbol are quicker one by one.
const MIN_LANES: usize = 6;

/// The bit of the verdicts under which a module is not just copied.
const CHANGES: u8 = 0x80;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Verdict {
    /// No rule applies.
    #[default]
    Kept,
    /// Its new values stand in the batch's copy of the string's.
    Updated,
    /// Its successor is ready.
    Written = CHANGES,
    /// The rule is known, but the machine must run it.
    Decided,
    /// The same, and a number was drawn to choose the rule.
    Drawn,
    /// The machine must seek the rule.
    Open,
}

/// What a batch is worked out against.
struct Setting<'a, 'm> {
    pass: &'a Pass<'a>,
    plan: &'a SystemPlan,
    contexts: Option<&'a Contexts<'a>>,
    machine: &'m mut Machine,
}

#[derive(Default)]
pub(super) struct Batch<'a> {
    pub start: Cursor,
    pub end: Cursor,
    count: usize,
    /// Where each lane's module stands in the string.
    places: PerLane<u32>,
    /// For each pattern, where its values start. The first is the module's own.
    starts: Vec<PerLane<u32>>,
    verdicts: PerLane<Verdict>,
    /// For a successor that is written, its shape and where its values start. For a rule that is
    /// decided, its index.
    details: PerLane<[u32; 2]>,
    /// Some lane has been left to the machine while its condition was tested.
    has_faults: bool,
    /// The lanes of each symbol, and the symbols that have any.
    by_symbol: Vec<Vec<Lane>>,
    symbols: Vec<Symbol>,
    /// Each rule that applies, with its lanes among `winners`.
    wins: Vec<(&'a Member, Range<usize>)>,
    winners: Vec<Lane>,
    contest: Option<Contest<'a>>,
    /// The first random number of each lane, the second, and so on.
    draws: Vec<PerLane<f64>>,
    draw_counts: Option<PerLane<u16>>,
    /// The values of the batch's modules, if any has been updated.
    updated: Vec<f32>,
    shapes: Vec<Shape>,
    /// The symbols of each shape, and the values of each successor.
    successors: Word,
    /// The lanes that are not just copied.
    changes: Vec<Lane>,
    /// Buffers.
    tallies: PerLane<Tally>,
    reached: PerLane<u32>,
    columns: Vec<Column>,
    trying: Vec<Lane>,
}

impl<'a> Batch<'a> {
    /// Takes on the modules from `start` on, at most up to `end`.
    pub fn prepare(
        &mut self,
        pass: &'a Pass<'a>,
        system: usize,
        machine: &mut Machine,
        (start, end): (Cursor, usize),
    ) {
        let (plan, contexts) = (&pass.plan.systems[system], pass.contexts[system].as_ref());
        let setting = &mut Setting { pass, plan, contexts, machine };
        self.scan(&pass.word.symbols[start.symbol..end], &plan.tallies, start);
        self.wins.clear();
        self.winners.clear();
        self.updated.clear();
        self.has_faults = false;
        if self.count < MIN_LANES || pass.runtime.controls.manner == Manner::Singly {
            self.verdicts.first(self.count).fill(Verdict::Open);
        } else {
            self.verdicts.first(self.count).fill(Verdict::Kept);
            self.sort_by_symbol(&pass.word.symbols, plan.outer.entries.len());
            while let Some(symbol) = self.symbols.pop() {
                let mut lanes = std::mem::take(&mut self.by_symbol[usize::from(symbol)]);
                self.decide(setting, symbol, &mut lanes);
                lanes.clear();
                self.by_symbol[usize::from(symbol)] = lanes;
            }
            self.write_successors(setting);
        }
        self.list_changes();
    }

    #[inline(never)]
    fn list_changes(&mut self) {
        const WORD: usize = u64::BITS as usize;
        let verdicts = self.verdicts.first(self.count.next_multiple_of(WORD));
        verdicts[self.count..].fill(Verdict::Kept);
        self.changes.clear();
        for (verdicts, first) in verdicts.as_chunks::<WORD>().0.iter().zip((0..).step_by(WORD)) {
            // The product gathers the high bits of eight bytes in its own highest byte.
            let bits = |eight: &[Verdict; 8]| {
                let high_bits =
                    u64::from_le_bytes(eight.map(|it| it as u8)) & u64::from_le_bytes([CHANGES; 8]);
                (high_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8
            };
            let bytes = std::array::from_fn(|nth| bits(&verdicts.as_chunks().0[nth]));
            set_bits(u64::from_le_bytes(bytes))
                .for_each(|at| self.changes.push((first + at) as Lane));
        }
    }

    /// Each module that is not just copied, in order, with the details of its verdict.
    #[inline(always)]
    pub fn changes(&self) -> impl Iterator<Item = (Cursor, Verdict, [u32; 2])> {
        let (places, starts, verdicts, details) =
            (&self.places, &self.starts[0], &self.verdicts, &self.details);
        self.changes.iter().map(move |&lane| {
            let at = Cursor { symbol: places[lane] as usize, value: starts[lane] as usize };
            (at, verdicts[lane], details[lane])
        })
    }

    /// The values of the batch's modules, as they are to be copied.
    pub fn values<'w>(&'w self, word: &'w Word) -> &'w [f32] {
        if self.updated.is_empty() { &word.values[self.start.value..] } else { &self.updated }
    }

    /// Appends a successor that is ready, and gives the size of its predecessor.
    #[inline(always)]
    pub fn push_successor(&self, [shape, row]: [u32; 2], out: &mut Draft) -> Outcome<Cursor> {
        let (Word { symbols, values }, shape) = (&self.successors, &self.shapes[shape as usize]);
        out.push_rows(&symbols[shape.first_symbol..], &values[row as usize..], shape.size)?;
        Ok(shape.replaces)
    }
}
