//! A pass that records which modules each predecessor gives.

use super::rewriter::Rewriter;
use super::{Pass, Rewritten};
use crate::vm::Word;
use crate::vm::draft::Draft;
use crate::vm::machine::Machine;
use crate::vm::runtime::Outcome;
use crate::vm::transition::Ancestry;
use crate::vm::word::Cursor;

impl Pass<'_> {
    /// As [`Self::run`]. To fill in an ancestry, it has the rewriter take one module at a time, so
    /// that no other pass pays for this.
    pub fn run_recording(
        &self,
        machine: &mut Machine,
        spare: Word,
        ancestry: Option<&mut Ancestry>,
    ) -> Outcome<Rewritten> {
        let Some(ancestry) = ancestry else { return self.run(machine, spare) };
        *ancestry = Ancestry::default();
        let (mut rewriter, mut at) = (Rewriter::new(self, machine), Cursor::default());
        let mut draft = Draft::new(spare, self.runtime.environment.limits);
        while at.symbol < self.word.symbols.len() {
            at = rewriter.rewrite(at, at.symbol + 1, &mut draft)?;
            ancestry.push(at.symbol, draft.end().symbol);
        }
        if self.plan.is_step {
            rewriter.machine.instances = std::mem::take(&mut rewriter.next_instances);
        }
        rewriter.finish(draft)
    }
}
