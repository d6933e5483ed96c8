//! Rewrites a successor further, depth first, by the rules of a decomposition or homomorphism.

use std::ops::Range;

use super::matching::Subject;
use super::plan::SystemPlan;
use super::walker::{Walker, skip_unchanged};
use crate::source::Diagnostic;
use crate::vm::Word;
use crate::vm::draft::Draft;
use crate::vm::runtime::{Fault, Outcome};
use crate::vm::word::Cursor;

/// What trying the rules on one module counts for against the limit on iterations.
const APPLICATION_COST: u64 = 4;

/// Successors that wait, one inside the other, to be rewritten further.
const MAX_OPEN_LEVELS: usize = 1_000_000;

/// A successor whose modules are being rewritten further.
#[derive(Default)]
pub(super) struct Level {
    word: Word,
    at: Cursor,
    /// How many more times they may be rewritten.
    depth: usize,
}

impl Walker<'_> {
    /// Rewrites the successor at the end of `out`, from `mark` on.
    #[inline(never)]
    pub(super) fn descend(
        &mut self,
        plan: &SystemPlan,
        depth: usize,
        origin: Range<usize>,
        mark: Cursor,
        out: &mut Draft,
    ) -> Outcome<()> {
        let (entries, contexts) =
            (&plan.inner.entries[..], self.pass.contexts[self.system].as_ref());
        let (mut levels, mut open, mut applied) = (std::mem::take(&mut self.levels), 0, 0);
        let mut fresh = Some((mark, depth));
        loop {
            if let Some((mark, depth)) = fresh.take()
                && let mut unchanged = Cursor::default()
                && (depth > 0 || plan.warns && !self.has_warned)
                && skip_unchanged(out.tail(mark)?.0, entries, &mut unchanged).is_some()
            {
                // A successor that ends in its own predecessor takes no more room for each level.
                open -= usize::from(open > 0 && levels[open - 1].at == levels[open - 1].word.end());
                levels.resize_with(levels.len().max(open + 1), Level::default);
                out.move_tail(mark + unchanged, &mut levels[open].word)?;
                (levels[open].at, levels[open].depth) = (Cursor::default(), depth);
                open += 1;
            }
            let Some(Level { word, at, depth }) = levels[..open].last_mut() else { break };
            let unchanged = *at;
            let next = skip_unchanged(&word.symbols, entries, at);
            out.push_range(word, unchanged, *at)?;
            let Some(entry) = next else {
                open -= 1;
                continue;
            };
            let (start, mark, symbol) = (*at, out.end(), word.symbols[at.symbol]);
            let subject = Subject { word, at: start, origin: Some(origin.clone()), contexts };
            let rules = plan.inner.rules_for(symbol);
            match self.apply(rules, &subject, out)? {
                Some(end) if *depth > 0 => (*at, fresh) = (end, Some((mark, *depth - 1))),
                would_apply => {
                    if would_apply.is_some() {
                        out.truncate(mark);
                        self.warn_of_depth(rules[0]);
                    }
                    *at = start.past(entry.width);
                    out.push_range(word, start, *at)?;
                }
            }
            // Modules that come and go on the way down count too, or they could go on for ever.
            applied += APPLICATION_COST;
            if applied > self.runtime.environment.limits.iterations || open > MAX_OPEN_LEVELS {
                return Err(self.too_deep(open, rules[0]));
            }
            self.runtime.check_cancelled()?;
        }
        self.levels = levels;
        Ok(())
    }

    #[cold]
    fn too_deep(&self, open: usize, rule: usize) -> Box<Fault> {
        let limit = self.runtime.environment.limits.iterations;
        let fault = match open > MAX_OPEN_LEVELS {
            true => Diagnostic::error(format!(
                "this rule recurses past the limit of {MAX_OPEN_LEVELS} levels"
            )),
            false => Diagnostic::error(format!(
                "one module is rewritten past the limit of {limit} iterations"
            ))
            .hint("the rule may lack a condition that ends it; otherwise raise --max-iterations"),
        };
        fault.at(self.runtime.program.rules[rule].span).into()
    }

    #[cold]
    fn warn_of_depth(&mut self, rule: usize) {
        let warning =
            Diagnostic::warning("the maximum depth is reached while a rule still applies");
        let warning = warning.hint("raise it with `maximum depth: N` under the section's heading");
        self.runtime.environment.remark(warning.at(self.runtime.program.rules[rule].span));
        self.has_warned = true;
    }
}
