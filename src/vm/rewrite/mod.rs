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

    /// Gives the new string, which takes over the memory of `spare`.
    pub fn run(&self, machine: &mut Machine, spare: Word) -> Outcome<(Word, Traced)> {
        if self.is_divisible() {
            return Ok((self.run_in_chunks(machine, spare)?, Traced::new()));
        }
        let mut walker = Walker::new(self, machine);
        let word = self.rewrite(&mut walker, Cursor::default(), self.word.symbols.len(), spare)?;
        Ok((word, walker.traced))
    }

    fn rewrite(
        &self,
        walker: &mut Walker,
        mut at: Cursor,
        end: usize,
        spare: Word,
    ) -> Outcome<Word> {
        let mut draft = Draft::new(spare, self.runtime.environment.limits);
        while at.symbol < end {
            self.runtime.check_cancelled()?;
            at = walker.rewrite(at, end.min(at.symbol + CHUNK), &mut draft)?;
        }
        draft.finish()
    }
}
