//! Rewrites a successor further, depth first, by the rules of a decomposition or homomorphism.

use std::ops::Range;

use super::lineage::Parent;
use super::matching::Subject;
use super::plan::{Entry, Fallback, SystemPlan};
use super::rewriter::Rewriter;
use crate::builtins::Symbol;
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
    /// Those of its modules, under `random: lineage`.
    keys: Vec<u64>,
    /// The level of the rules that are tried on it, from 1.
    number: usize,
}

impl Rewriter<'_> {
    /// Rewrites the successor of `parent`, which stands at the end of `out` from `mark` on.
    #[inline(never)]
    pub(super) fn descend(
        &mut self,
        plan: &SystemPlan,
        parent: Parent,
        origin: Range<usize>,
        mark: Cursor,
        out: &mut Draft,
    ) -> Outcome<()> {
        let (entries, contexts) =
            (&plan.inner.entries[..], self.pass.contexts[self.system].as_ref());
        let (mut levels, mut open, mut applied) = (std::mem::take(&mut self.levels), 0, 0);
        let mut fresh = Some((mark, parent));
        loop {
            if let (Some(lineage), Some((mark, parent))) = (&mut self.lineage, fresh) {
                lineage.add_successor(parent, out.tail(mark)?.0);
            }
            if let Some((mark, parent)) = fresh.take()
                && let mut unchanged = Cursor::default()
                && (parent.level < plan.depth || plan.tries_past_depth)
                && skip_unchanged(out.tail(mark)?.0, entries, &mut unchanged).is_some()
            {
                // A successor that ends in its own predecessor takes no more room for each level.
                open -= usize::from(open > 0 && levels[open - 1].at == levels[open - 1].word.end());
                levels.resize_with(levels.len().max(open + 1), Level::default);
                let level = &mut levels[open];
                out.move_tail(mark + unchanged, &mut level.word)?;
                if let Some(lineage) = &mut self.lineage {
                    lineage.move_last(level.word.symbols.len(), &mut level.keys);
                }
                (level.at, level.number) = (Cursor::default(), parent.level + 1);
                open += 1;
            }
            let Some(level) = levels[..open].last_mut() else { break };
            let unchanged = level.at;
            let next = skip_unchanged(&level.word.symbols, entries, &mut level.at);
            self.keep_from(level, unchanged, out)?;
            let Some(entry) = next else {
                open -= 1;
                continue;
            };
            let (start, mark, symbol) = (level.at, out.end(), level.word.symbols[level.at.symbol]);
            let mut parent = Parent { key: 0, symbol: Some(symbol), level: level.number };
            if self.lineage.is_some() {
                parent.key = level.keys[start.symbol];
                self.machine.random.move_to_module(parent.stream());
            }
            let origin = Some(origin.clone());
            let subject = Subject { word: &level.word, at: start, origin, contexts };
            let rules = plan.inner.rules_for(symbol);
            let end = match level.number <= plan.depth {
                true => self.apply(rules, &subject, out)?,
                false => {
                    self.try_past_depth(plan, rules, &subject, out)?;
                    None
                }
            };
            level.at = match end {
                Some(end) => end,
                None if entry.fallback == Fallback::Spell => self.command_end(&level.word, start),
                None => start.past(entry.width),
            };
            match end {
                Some(_) => fresh = Some((mark, parent)),
                None if entry.fallback == Fallback::Cut => {}
                None => self.keep_from(level, start, out)?,
            }
            // Modules that come and go on the way down count too, or they could go on for ever.
            applied += APPLICATION_COST;
            if applied > self.runtime.environment.limits.iterations || open > MAX_OPEN_LEVELS {
                return Err(self.too_deep(open, rules.first()));
            }
            self.runtime.check_cancelled()?;
        }
        self.levels = levels;
        if self.pass.plan.has_own_sequence {
            self.machine.random.use_own_sequence(false);
        }
        Ok(())
    }

    /// Hands on a level's modules as they are, from `start` up to where it stands.
    #[inline(always)]
    fn keep_from(&mut self, level: &Level, start: Cursor, out: &mut Draft) -> Outcome<()> {
        if let Some(lineage) = &mut self.lineage {
            lineage.add_unchanged(&level.keys[start.symbol..level.at.symbol]);
        }
        out.push_range(&level.word, start, level.at)
    }

    #[cold]
    fn too_deep(&self, open: usize, rule: Option<&usize>) -> Box<Fault> {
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
        fault.at(rule.map(|&rule| self.runtime.program.rules[rule].span)).into()
    }

    /// Seeks the rule that would apply if the depth allowed it, and names it if the plan warns.
    pub(super) fn try_past_depth(
        &mut self,
        plan: &SystemPlan,
        rules: &[usize],
        subject: &Subject,
        out: &mut Draft,
    ) -> Outcome<()> {
        let is_named = |rule: &usize| self.too_deep.contains(rule);
        if !self.runtime.program.habits.tries_past_depth && rules.iter().all(is_named) {
            return Ok(());
        }
        let rule = self.would_apply(rules, subject, out)?;
        let Some(rule) = rule.filter(|rule| plan.warns && !self.too_deep.contains(rule)) else {
            return Ok(());
        };
        let warning =
            Diagnostic::warning("the maximum depth is reached while a rule still applies");
        let warning = warning.hint("raise it with `maximum depth: N` under the section's heading");
        self.runtime.environment.remark(warning.at(self.runtime.program.rules[rule].span));
        self.too_deep.push(rule);
        Ok(())
    }
}

/// Moves `at` past the modules that are only copied, and gives the entry of the next, if any.
#[inline(always)]
fn skip_unchanged<'e>(
    symbols: &[Symbol],
    entries: &'e [Entry],
    at: &mut Cursor,
) -> Option<&'e Entry> {
    let Cursor { symbol: mut place, mut value } = *at;
    let next = loop {
        match symbols.get(place).map(|&symbol| &entries[usize::from(symbol)]) {
            Some(entry) if entry.is_copied => {
                (place, value) = (place + 1, value + usize::from(entry.width))
            }
            next => break next,
        }
    };
    *at = Cursor { symbol: place, value };
    next
}
