//! Rewrites a string in chunks on all threads, and joins the results in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::rewriter::Rewriter;
use super::{CHUNK, Pass, Rewritten};
use crate::vm::Word;
use crate::vm::machine::Machine;
use crate::vm::runtime::Outcome;
use crate::vm::word::{Cursor, check_size};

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
    /// Whether the chunks of this pass are independent, and enough to be worth the threads.
    pub(super) fn is_divisible(&self) -> bool {
        let plan = self.plan;
        let draws = plan.is_step && self.runtime.program.systems[0].draws_for_each_module;
        let is_serial = || {
            plan.is_ordered
                || draws
                || plan.serial_symbols.iter().any(|symbol| self.word.symbols.contains(symbol))
        };
        self.word.symbols.len() >= 2 * CHUNK && !is_serial() && rayon::current_num_threads() > 1
    }

    pub(super) fn run_in_chunks(&self, machine: &Machine, mut word: Word) -> Outcome<Rewritten> {
        word.clear();
        let out = Rewritten { word, ..Rewritten::default() };
        let (starts, claimed) = (self.chunk_starts(), AtomicUsize::new(0));
        let (joiner, exchange) =
            (Mutex::new(Joiner { out, next: 0, outcome: Ok(()) }), Mutex::default());
        let threads = rayon::current_num_threads();
        (0..threads.min(starts.len())).into_par_iter().for_each(|_| {
            let mut machine = machine.fork(self.runtime);
            let mut rewriter = Rewriter::new(self, &mut machine);
            loop {
                let chunk = claimed.fetch_add(1, Ordering::Relaxed);
                let Some(&[start, end]) = starts.get(chunk..).and_then(<[_]>::first_chunk) else {
                    return;
                };
                let buffer = lock(&exchange).spare.pop().unwrap_or_default();
                let done = self.rewrite(&mut rewriter, start, end.symbol, buffer);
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

    /// Where each chunk starts, and then the string's end. No predecessor spans two chunks.
    fn chunk_starts(&self) -> Vec<Cursor> {
        let (symbols, entries) = (&self.word.symbols, &self.plan.systems[0].outer.entries);
        let mut starts = vec![Cursor::default()];
        let mut end = 0;
        while end < symbols.len() {
            end = symbols.len().min(end + CHUNK);
            while end < symbols.len() && self.plan.leads_on[usize::from(symbols[end - 1])] {
                end += 1;
            }
            starts.push(Cursor { symbol: end, value: 0 });
        }
        if let Some(contexts) = &self.contexts[0] {
            starts.iter_mut().for_each(|start| start.value = contexts.first_value(start.symbol));
        } else if !self.word.values.is_empty() {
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
}

impl Joiner {
    fn join_ready(&mut self, pass: &Pass, exchange: &Mutex<Exchange>) {
        while self.outcome.is_ok() {
            let Some(chunk) = lock(exchange).ready.remove(&self.next) else { return };
            self.next += 1;
            self.outcome = chunk.and_then(|Rewritten { word, keys, .. }| {
                check_size(self.out.word.end() + word.end(), &pass.runtime.environment.limits)?;
                self.out.word.append(&word.symbols, &word.values)?;
                self.out.keys.extend(keys);
                lock(exchange).spare.push(word);
                Ok(())
            });
        }
    }
}
