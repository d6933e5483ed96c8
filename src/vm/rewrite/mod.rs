//! One pass over the string: a derivation step with its decomposition, or the homomorphism.

mod context;
mod descent;
mod lineage;
mod matching;
mod parallel;
mod plan;
mod recording;
mod rewriter;
mod sub_systems;
mod trace;

use super::draft::Draft;
use super::machine::Machine;
use super::runtime::Outcome;
use super::word::Cursor;
use super::{Runtime, Word};
use context::Contexts;
pub(super) use lineage::Lineage;
pub(super) use plan::Plan;
use rewriter::Rewriter;
pub(crate) use trace::Origins;
use trace::Trace;

/// The modules that a thread takes at a time. A chunk's successors stay in the cache.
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
        Self { runtime, plan, word, keys, contexts }
    }

    /// Gives the new string, which takes over the memory of `spare`.
    pub fn run(&self, machine: &mut Machine, spare: Word) -> Outcome<Rewritten> {
        if self.is_divisible() {
            return self.run_in_chunks(machine, spare);
        }
        let mut rewriter = Rewriter::new(self, machine);
        let done = self.rewrite(&mut rewriter, Cursor::default(), self.word.symbols.len(), spare);
        if self.plan.is_step {
            rewriter.machine.instances = rewriter.next_instances;
        }
        done
    }

    fn rewrite(
        &self,
        rewriter: &mut Rewriter,
        mut at: Cursor,
        end: usize,
        spare: Word,
    ) -> Outcome<Rewritten> {
        let mut draft = Draft::new(spare, self.runtime.environment.limits);
        while at.symbol < end {
            self.runtime.check_cancelled()?;
            at = rewriter.rewrite(at, end.min(at.symbol + CHUNK), &mut draft)?;
        }
        let keys = rewriter.lineage.as_mut().map(Lineage::take_keys).unwrap_or_default();
        Ok(Rewritten { word: draft.finish()?, keys, traced: std::mem::take(&mut rewriter.traced) })
    }
}
