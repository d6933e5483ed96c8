//! Finds the modules of a batch that are not just copied, and gives each a lane.

use super::Batch;
use super::lanes::{BATCH, Lane, PerLane};
use crate::builtins::Symbol;
use crate::vm::rewrite::plan::Entry;
use crate::vm::word::Cursor;

/// Counts of lanes, of modules and of values in one number, so that one addition does for all.
/// Its sign ends the batch.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::vm::rewrite) struct Tally(i64);

const COUNT_BITS: u32 = BATCH.ilog2() + 1;
const COUNT_MASK: i64 = (1 << COUNT_BITS) - 1;

impl Tally {
    /// What one module adds.
    pub fn of(entry: &Entry) -> Self {
        let counts = i64::from(!entry.is_copied) | 1 << COUNT_BITS;
        Self(
            counts | i64::from(entry.width) << (2 * COUNT_BITS) | i64::from(entry.ends_batch) << 63,
        )
    }

    #[inline(always)]
    fn lanes(self) -> Lane {
        (self.0 & COUNT_MASK) as Lane
    }

    #[inline(always)]
    fn size(self) -> Cursor {
        let (symbol, value) =
            (self.0 >> COUNT_BITS & COUNT_MASK, (self.0 >> (2 * COUNT_BITS)) as u32);
        Cursor { symbol: symbol as usize, value: value as usize }
    }
}

impl Batch<'_> {
    /// `symbols` are those from `start` on, and `tallies` has one for each of the alphabet.
    #[inline(never)]
    pub(super) fn scan(&mut self, symbols: &[Symbol], tallies: &[Tally], start: Cursor) {
        let (found, mut sum) = (&mut self.tallies, Tally::default());
        for &symbol in &symbols[..symbols.len().min(BATCH)] {
            // The next module writes over this, unless this one takes the lane.
            found[sum.lanes()] = sum;
            sum.0 += tallies[usize::from(symbol)].0;
            if sum.0 < 0 {
                break;
            }
        }
        (self.start, self.end, self.count) = (start, start + sum.size(), sum.lanes().into());
        self.starts.resize_with(self.starts.len().max(1), PerLane::default);
        let places = self.places.first(self.count).iter_mut().zip(self.starts[0].first(self.count));
        for ((place, value), tally) in places.zip(self.tallies.first(self.count)) {
            let at = start + tally.size();
            (*place, *value) = (at.symbol as u32, at.value as u32);
        }
    }

    #[inline(never)]
    pub(super) fn sort_by_symbol(&mut self, symbols: &[Symbol], alphabet: usize) {
        self.by_symbol.resize_with(alphabet, Vec::new);
        let by_symbol = &mut self.by_symbol[..];
        for (&place, lane) in self.places.first(self.count).iter().zip(0..) {
            let symbol = symbols[place as usize];
            let lanes = &mut by_symbol[usize::from(symbol)];
            if lanes.is_empty() {
                self.symbols.push(symbol);
            }
            lanes.push(lane);
        }
    }
}
