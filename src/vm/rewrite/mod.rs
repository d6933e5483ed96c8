//! One pass over the string: a derivation step with its decomposition, or the homomorphism.

mod batch;
mod context;
mod descent;
mod lineage;
mod matching;
mod parallel;
mod plan;
mod recording;
mod rewriter;
mod sub_systems;
#[cfg(test)]
mod tests;
mod trace;

use std::sync::Mutex;

use super::draft::Draft;
use super::machine::Machine;
use super::runtime::Outcome;
use super::word::Cursor;
use super::{Runtime, Word};
use context::Contexts;
pub(super) use lineage::Lineage;
use parallel::Pace;
pub(super) use plan::Plan;
use rewriter::Rewriter;
pub(crate) use trace::Origins;
use trace::Trace;

/// The most modules that a thread takes at a time. A chunk's successors stay in the cache.
const CHUNK: usize = 1 << 14;

/// What a pass makes, of the whole string or of a chunk.
#[derive(Default)]
pub(super) struct Rewritten {
    pub word: Word,
    /// After a step under `random: lineage`, the key of each module.
    pub keys: Vec<u64>,
    /// Each module that may be a query, in order.
    pub traced: Vec<Trace>,
}

pub(super) struct Pass<'a> {
    runtime: &'a Runtime,
    plan: &'a Plan,
    word: &'a Word,
    /// Those of its modules, under `random: lineage`.
    keys: &'a [u64],
    /// For each system that has rules with contexts.
    contexts: Vec<Option<Contexts<'a>>>,
}

impl<'a> Pass<'a> {
    /// `links` are only buffers, kept from pass to pass.
    pub fn new(
        runtime: &'a Runtime,
        plan: &'a Plan,
        word: &'a Word,
        keys: &'a [u64],
        links: &'a mut Vec<Mutex<Vec<u32>>>,
    ) -> Self {
        let program = &runtime.program;
        links.resize_with(plan.systems.len(), Mutex::default);
        let systems = plan.systems.iter().zip(&program.systems).zip(links.iter());
        let contexts = systems
            .map(|((plan, system), links)| {
                plan.has_contexts.then(|| Contexts::new(word, &program.alphabet, system, links))
            })
            .collect();
        Self { runtime, plan, word, keys, contexts }
    }

    /// Gives the new string, which takes over the memory of `spare`.
    pub fn run(&self, machine: &mut Machine, spare: Word) -> Outcome<Rewritten> {
        let (mut rewriter, end) = (Rewriter::new(self, machine), self.word.symbols.len());
        let mut draft = Draft::new(spare, self.runtime.environment.limits);
        let (mut at, mut pace) = (Cursor::default(), Pace::start(self));
        while at.symbol < end {
            if let Some(chunk) = pace.chunk_for_threads(at.symbol) {
                let done = rewriter.finish(draft)?;
                return self.run_in_chunks(rewriter.machine, done, at, chunk);
            }
            at = rewriter.rewrite(at, end.min(at.symbol + pace.stride(at.symbol)), &mut draft)?;
        }
        if self.plan.is_step {
            rewriter.machine.instances = std::mem::take(&mut rewriter.next_instances);
        }
        rewriter.finish(draft)
    }
}
