//! One pass over the string: a derivation step with its decomposition, or the homomorphism.

mod context;
mod descent;
mod matching;
mod parallel;
mod plan;
mod walker;

use std::ops::Range;

use super::draft::Draft;
use super::machine::Machine;
use super::runtime::Outcome;
use super::word::Cursor;
use super::{Runtime, Word};
use context::Contexts;
pub(super) use plan::Plan;
use walker::Walker;

/// The modules that a thread takes at a time. A chunk's successors stay in the cache.
const CHUNK: usize = 1 << 14;

/// For each module that may be a query, its values in the old string and their start in the new.
pub(super) type Traced = Vec<(Range<usize>, usize)>;

pub(super) struct Pass<'a> {
    runtime: &'a Runtime,
    plan: &'a Plan,
    word: &'a Word,
    is_step: bool,
    /// For each system that has rules with contexts.
    contexts: Vec<Option<Contexts<'a>>>,
}

impl<'a> Pass<'a> {
    /// `links` are only buffers, kept from pass to pass.
    pub fn new(
        runtime: &'a Runtime,
        plan: &'a Plan,
        is_step: bool,
        word: &'a Word,
        links: &'a mut Vec<Vec<u32>>,
    ) -> Self {
        let program = &runtime.program;
        links.resize_with(plan.systems.len(), Vec::new);
        let systems = plan.systems.iter().zip(&program.systems).zip(links);
        let contexts = systems
            .map(|((plan, system), links)| {
                plan.has_contexts.then(|| Contexts::new(word, &program.alphabet, system, links))
            })
            .collect();
        Self { runtime, plan, word, is_step, contexts }
    }

    /// Writes the new string into `out`.
    pub fn run(&self, machine: &mut Machine, out: &mut Word) -> Outcome<Traced> {
        out.clear();
        if self.is_divisible() {
            return self.run_in_chunks(machine, out).map(|()| Traced::new());
        }
        let (mut walker, mut draft) = (Walker::new(self, machine), Draft::default());
        let (mut at, mut traced, length) =
            (Cursor::default(), Traced::new(), self.word.symbols.len());
        while at.symbol < length {
            self.runtime.check_cancelled()?;
            at = walker.rewrite(at, length.min(at.symbol + CHUNK), &mut draft)?;
            traced.extend(walker.traced.drain(..).map(|(old, new)| (old, out.values.len() + new)));
            draft.flush(out, &self.runtime.environment.limits)?;
        }
        Ok(traced)
    }
}
