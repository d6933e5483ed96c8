//! Rewrites a string in chunks on all threads, and joins the results in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::rewriter::{Rewriter, end_of_branch};
use super::{CHUNK, Pass, Rewritten, Trace};
use crate::vm::Word;
use crate::vm::draft::Draft;
use crate::vm::machine::Machine;
use crate::vm::random::Rand48;
use crate::vm::runtime::{Manner, Outcome};
use crate::vm::word::{Cursor, check_size};

/// About how long a chunk should take: several times what it costs to wake a thread.
const CHUNK_TIME: Duration = Duration::from_micros(200);
/// The modules after which the clock is first read.
const FIRST_STRIDE: usize = 16;

/// Times the start of a pass, to see whether the rest is worth the threads. A few modules with
/// heavy rules are. The result is the same wherever the chunks are cut.
pub(super) struct Pace<'a> {
    pass: &'a Pass<'a>,
    /// `None` once it is clear that the pass stays on one thread.
    started: Option<Instant>,
}

impl<'a> Pace<'a> {
    pub fn start(pass: &'a Pass<'a>) -> Self {
        let may_divide = !pass.plan.is_ordered
            && pass.word.symbols.len() > FIRST_STRIDE
            && pass.runtime.controls.manner != Manner::Singly;
        Self { pass, started: may_divide.then(Instant::now) }
    }

    /// How many modules to rewrite before looking again.
    pub fn stride(&self, done: usize) -> usize {
        if self.started.is_some() { (3 * done).clamp(FIRST_STRIDE, CHUNK) } else { CHUNK }
    }

    /// The size of a chunk, if the rest is to be divided.
    pub fn chunk_for_threads(&mut self, done: usize) -> Option<usize> {
        let (mut spent, symbols) = (self.started?.elapsed(), &self.pass.word.symbols[done..]);
        if self.pass.runtime.controls.manner == Manner::InSmallChunks {
            spent = CHUNK_TIME;
        }
        if done == 0 || spent < CHUNK_TIME && done < CHUNK {
            return None;
        }
        let chunk = ((done as f64 * CHUNK_TIME.div_duration_f64(spent)) as usize).clamp(1, CHUNK);
        // No string is cut into more chunks than it takes to keep the threads busy.
        let chunk = chunk.max(CHUNK.min(symbols.len() / 256));
        if symbols.len() < 3 * chunk {
            return None;
        }
        self.started = None;
        let is_serial = |symbol| self.pass.word.symbols.contains(symbol);
        (rayon::current_num_threads() > 1 && !self.pass.plan.serial_symbols.iter().any(is_serial))
            .then_some(chunk)
    }
}

/// What the threads hand to whichever of them is joining.
#[derive(Default)]
struct Exchange {
    /// Finished chunks, by number.
    ready: BTreeMap<usize, Outcome<Rewritten>>,
    spare: Vec<Word>,
}

struct Joiner {
    out: Rewritten,
    /// The chunk that `out` waits for.
    next: usize,
    /// The fault of the earliest chunk, so the same one on any number of threads.
    outcome: Outcome<()>,
}

fn lock(exchange: &Mutex<Exchange>) -> MutexGuard<'_, Exchange> {
    exchange.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pass<'_> {
    /// Adds what becomes of the modules from `first` on to `out`.
    pub(super) fn run_in_chunks(
        &self,
        machine: &mut Machine,
        out: Rewritten,
        first: Cursor,
        chunk: usize,
    ) -> Outcome<Rewritten> {
        let (starts, claimed) = (self.chunk_starts(first, chunk), AtomicUsize::new(0));
        let choice_at = |place: usize, mut choice: Rand48| {
            if self.plan.systems[0].draws_for_each_module {
                choice.skip(place - first.symbol);
            }
            choice
        };
        let choice = machine.random.choice;
        machine.random.choice = choice_at(self.word.symbols.len(), choice);
        let (joiner, exchange) =
            (Mutex::new(Joiner { out, next: 0, outcome: Ok(()) }), Mutex::default());
        let (threads, machine) = (rayon::current_num_threads(), &*machine);
        (0..threads.min(starts.len())).into_par_iter().for_each(|_| {
            let mut machine = machine.fork(self.runtime);
            let mut rewriter = Rewriter::new(self, &mut machine);
            loop {
                let chunk = claimed.fetch_add(1, Ordering::Relaxed);
                let Some(&[start, end]) = starts.get(chunk..).and_then(<[_]>::first_chunk) else {
                    return;
                };
                let buffer = lock(&exchange).spare.pop().unwrap_or_default();
                let mut draft = Draft::new(buffer, self.runtime.environment.limits);
                rewriter.machine.random.choice = choice_at(start.symbol, choice);
                let done = rewriter
                    .rewrite(start, end.symbol, &mut draft)
                    .and_then(|_| rewriter.finish(draft));
                let mut has_failed = done.is_err();
                lock(&exchange).ready.insert(chunk, done);
                // While another thread is joining, this one goes on, unless much is waiting.
                let may_go_on = lock(&exchange).ready.len() <= 2 * threads;
                let turn = if may_go_on { joiner.try_lock().ok() } else { joiner.lock().ok() };
                if let Some(mut joiner) = turn {
                    joiner.join_ready(self, &exchange);
                    has_failed |= joiner.outcome.is_err();
                }
                if has_failed {
                    // Every earlier chunk is claimed already, and no later one matters.
                    return claimed.store(starts.len(), Ordering::Relaxed);
                }
            }
        });
        let mut joiner = joiner.into_inner().unwrap_or_else(PoisonError::into_inner);
        joiner.join_ready(self, &exchange);
        joiner.outcome.map(|()| joiner.out)
    }

    /// Where each chunk starts, and then the string's end. No predecessor and no cut spans two chunks.
    fn chunk_starts(&self, first: Cursor, size: usize) -> Vec<Cursor> {
        let (symbols, entries) = (&self.word.symbols, &self.plan.systems[0].outer.entries);
        let (mut starts, mut end) = (vec![first], first.symbol);
        while end < symbols.len() {
            let mut uncut = end;
            end = symbols.len().min(end + size);
            loop {
                while end < symbols.len() && self.plan.leads_on[usize::from(symbols[end - 1])] {
                    end += 1;
                }
                uncut = self.past_cuts(uncut, end);
                if uncut == end {
                    break;
                }
                end = uncut;
            }
            starts.push(Cursor { symbol: end, value: 0 });
        }
        if !self.word.values.is_empty() {
            let width = |&symbol: &u16| usize::from(entries[usize::from(symbol)].width);
            let values =
                |ends: &[Cursor]| symbols[ends[0].symbol..ends[1].symbol].iter().map(width).sum();
            let counts: Vec<usize> = starts.par_windows(2).map(values).collect();
            for (chunk, count) in counts.into_iter().enumerate() {
                starts[chunk + 1].value = starts[chunk].value + count;
            }
        }
        starts
    }

    /// `end`, or the end of a cut that begins between the two places and reaches past it.
    fn past_cuts(&self, mut at: usize, end: usize) -> usize {
        let (Some(cut), alphabet) = (self.plan.cut, &self.runtime.program.alphabet) else {
            return end;
        };
        while at < end
            && let Some(offset) = self.word.symbols[at..end].iter().position(|&it| it == cut)
        {
            let after = Cursor { symbol: at + offset + 1, value: 0 };
            at = end_of_branch(self.word, alphabet, after, false).symbol;
        }
        at.max(end)
    }
}

impl Joiner {
    fn join_ready(&mut self, pass: &Pass, exchange: &Mutex<Exchange>) {
        while self.outcome.is_ok() {
            let Some(chunk) = lock(exchange).ready.remove(&self.next) else { return };
            self.next += 1;
            self.outcome = chunk.and_then(|Rewritten { word, keys, traced }| {
                let before = self.out.word.end();
                let moved = |it: Trace| Trace { new_start: before + it.new_start, ..it };
                self.out.traced.extend(traced.into_iter().map(moved));
                check_size(self.out.word.end() + word.end(), &pass.runtime.environment.limits)?;
                self.out.word.append(&word.symbols, &word.values)?;
                self.out.keys.extend(keys);
                lock(exchange).spare.push(word);
                Ok(())
            });
        }
    }
}
