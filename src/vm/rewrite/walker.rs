//! Rewrites a stretch of the string, on one thread.

use std::ops::Range;

use super::Pass;
use super::matching::{Contestant, Subject};
use super::plan::{Action, Entry, Fallback, SystemPlan};
use crate::builtins::Command;
use crate::source::Diagnostic;
use crate::vm::machine::Machine;
use crate::vm::output::{Cursor, too_many_modules};
use crate::vm::runtime::Outcome;
use crate::vm::{Runtime, Word};

/// A successor whose modules are being rewritten further.
#[derive(Default)]
struct Level {
    word: Word,
    at: Cursor,
    /// How many more times they may be rewritten.
    depth: usize,
}

pub(super) struct Walker<'a> {
    pub runtime: &'a Runtime,
    pub machine: &'a mut Machine,
    pub contestants: Vec<Contestant>,
    /// For each module that may be a query, where its values were and where they are now.
    pub traced: Vec<(Range<usize>, usize)>,
    pass: &'a Pass<'a>,
    system: usize,
    /// The systems that called the one at hand.
    callers: Vec<usize>,
    /// Their buffers are used again.
    levels: Vec<Level>,
    has_warned: bool,
}

impl<'a> Walker<'a> {
    pub fn new(pass: &'a Pass<'a>, machine: &'a mut Machine) -> Self {
        let (contestants, traced, callers, levels) = Default::default();
        Self {
            runtime: pass.runtime,
            machine,
            contestants,
            traced,
            pass,
            system: 0,
            callers,
            levels,
            has_warned: false,
        }
    }

    /// Rewrites from `at` until `end` is reached or passed, and gives where it stopped.
    pub fn rewrite(&mut self, mut at: Cursor, end: usize, out: &mut Word) -> Outcome<Cursor> {
        while at.symbol < end {
            at = self.rewrite_in_system(at, end, out)?;
        }
        Ok(at)
    }

    /// Stops early where the string enters or leaves a sub-L-system.
    fn rewrite_in_system(&mut self, mut at: Cursor, end: usize, out: &mut Word) -> Outcome<Cursor> {
        let (word, program, limits) =
            (self.pass.word, &*self.runtime.program, &self.runtime.environment.limits);
        let (plan, contexts) =
            (&self.pass.plan.systems[self.system], self.pass.contexts[self.system].as_ref());
        let (symbols, entries) = (&word.symbols[..end], &plan.outer.entries[..]);
        let draws = self.pass.is_step && program.systems[self.system].draws_for_each_module;
        let goes_deeper = !plan.inner.is_empty() && (plan.depth > 0 || plan.warns);
        loop {
            let unchanged = at;
            let next = skip_unchanged(symbols, entries, &mut at);
            if at.symbol > unchanged.symbol {
                out.push_range(word, unchanged, at, limits)?;
            }
            if draws {
                self.machine
                    .random
                    .choice
                    .skip(at.symbol - unchanged.symbol + usize::from(next.is_some()));
            }
            let Some(entry) = next else { return Ok(at) };
            let (start, mark) = (at, out.end());
            at = Cursor { symbol: at.symbol + 1, value: at.value + usize::from(entry.width) };
            self.machine.random.move_to(start.symbol);
            if entry.action == Action::Replace {
                out.push_template(&program.templates[entry.index as usize], limits)?;
            } else {
                let subject = Subject { word, at: start, origin: None, contexts };
                match (
                    self.apply(plan.outer.rules_for(symbols[start.symbol]), &subject, out)?,
                    entry.fallback,
                ) {
                    (Some(end), _) => at = end,
                    (None, Fallback::Decompose)
                        if plan.depth > 0
                            && let Some(end) = self.decompose(plan, &subject, out)? =>
                    {
                        at = end;
                        continue;
                    }
                    (None, Fallback::Keep | Fallback::Decompose) => {
                        out.push_range(word, start, at, limits)?;
                        continue;
                    }
                    (None, fallback) => return self.fall_back(fallback, start, at, out),
                }
            }
            if goes_deeper {
                self.descend(plan, plan.depth, start.symbol..at.symbol, mark, out)?;
            }
        }
    }

    /// Decomposes modules that no production rewrites, as they stand in the string.
    #[inline(never)]
    fn decompose(
        &mut self,
        plan: &SystemPlan,
        subject: &Subject,
        out: &mut Word,
    ) -> Outcome<Option<Cursor>> {
        let (start, mark) = (subject.at.symbol, out.end());
        let end =
            self.apply_inner(plan.inner.rules_for(subject.word.symbols[start]), subject, out)?;
        if let Some(end) = end {
            self.descend(plan, plan.depth - 1, start..end.symbol, mark, out)?;
        }
        Ok(end)
    }

    /// One copy of the inlined matcher and machine serves all inner rules.
    #[inline(never)]
    fn apply_inner(
        &mut self,
        rules: &[usize],
        subject: &Subject,
        out: &mut Word,
    ) -> Outcome<Option<Cursor>> {
        self.apply(rules, subject, out)
    }

    /// Deals with the module from `start` to `end`, and gives where to go on.
    fn fall_back(
        &mut self,
        fallback: Fallback,
        start: Cursor,
        end: Cursor,
        out: &mut Word,
    ) -> Outcome<Cursor> {
        let (word, program) = (self.pass.word, &self.runtime.program);
        match fallback {
            Fallback::Cut => return Ok(self.end_of_branch(end)),
            Fallback::Trace => self.traced.push((start.value..end.value, out.values.len())),
            Fallback::LeaveSystem => self.system = self.callers.pop().unwrap_or(0),
            _ => {
                let label = f64::from(word.values[start.value]);
                let called = program
                    .systems
                    .iter()
                    .position(|system| system.label == label)
                    .ok_or_else(|| {
                        let span = program.alphabet[word.symbols[start.symbol]].span;
                        Diagnostic::error(format!("there is no L-system with the label {label}"))
                            .at(span)
                    })?;
                self.callers.push(std::mem::replace(&mut self.system, called));
            }
        }
        out.push_range(word, start, end, &self.runtime.environment.limits)?;
        Ok(end)
    }

    fn end_of_branch(&mut self, mut at: Cursor) -> Cursor {
        let (alphabet, mut depth, mut calls) = (&self.runtime.program.alphabet, 0, 0);
        for &symbol in &self.pass.word.symbols[at.symbol..] {
            match alphabet[symbol].command {
                Some(Command::Pop) if depth == 0 => break,
                Some(Command::Pop) => depth -= 1,
                Some(Command::Push) => depth += 1,
                // The `$` that ends a sub-L-system outlives a cut inside it.
                Some(Command::LeaveSystem)
                    if calls == 0 && depth == 0 && !self.callers.is_empty() =>
                {
                    break;
                }
                Some(Command::LeaveSystem) => calls -= 1,
                Some(Command::EnterSystem) if alphabet[symbol].width > 0 => calls += 1,
                _ => {}
            }
            at = Cursor { symbol: at.symbol + 1, value: at.value + alphabet[symbol].width };
        }
        at
    }

    /// Rewrites the successor at the end of `out`, from `mark` on, by the inner rules, depth first.
    #[inline(never)]
    fn descend(
        &mut self,
        plan: &SystemPlan,
        depth: usize,
        origin: Range<usize>,
        mark: Cursor,
        out: &mut Word,
    ) -> Outcome<()> {
        let limits = &self.runtime.environment.limits;
        let (entries, contexts) =
            (&plan.inner.entries[..], self.pass.contexts[self.system].as_ref());
        let (mut levels, mut open, mut applied) = (std::mem::take(&mut self.levels), 0, 0);
        let mut fresh = Some((mark, depth));
        loop {
            if let Some((mut mark, depth)) = fresh.take()
                && (depth > 0 || plan.warns && !self.has_warned)
                && skip_unchanged(&out.symbols, entries, &mut mark).is_some()
            {
                // A successor that ends in its own predecessor takes no more room for each level.
                open -= usize::from(open > 0 && levels[open - 1].at == levels[open - 1].word.end());
                levels.resize_with(levels.len().max(open + 1), Level::default);
                out.move_tail(mark, &mut levels[open].word);
                (levels[open].at, levels[open].depth) = (Cursor::default(), depth);
                open += 1;
            }
            let Some(Level { word, at, depth }) = levels[..open].last_mut() else { break };
            let unchanged = *at;
            let next = skip_unchanged(&word.symbols, entries, at);
            out.push_range(word, unchanged, *at, limits)?;
            let Some(entry) = next else {
                open -= 1;
                continue;
            };
            let (start, mark, symbol) = (*at, out.end(), word.symbols[at.symbol]);
            let subject = Subject { word, at: start, origin: Some(origin.clone()), contexts };
            let rules = plan.inner.rules_for(symbol);
            match self.apply_inner(rules, &subject, out)? {
                Some(end) if *depth > 0 => (*at, fresh) = (end, Some((mark, *depth - 1))),
                would_apply => {
                    if would_apply.is_some() {
                        out.truncate(mark);
                        self.warn_of_depth(rules[0]);
                    }
                    *at = Cursor {
                        symbol: start.symbol + 1,
                        value: start.value + usize::from(entry.width),
                    };
                    out.push_range(word, start, *at, limits)?;
                }
            }
            // Modules that come and go on the way down count too, or they could go on for ever.
            applied += 1;
            if applied > limits.modules || open > MAX_OPEN_LEVELS {
                return Err(self.too_deep(open, rules[0]));
            }
            self.runtime.check_cancelled()?;
        }
        self.levels = levels;
        Ok(())
    }

    #[cold]
    fn too_deep(&self, open: usize, rule: usize) -> Box<crate::vm::runtime::Fault> {
        if open <= MAX_OPEN_LEVELS {
            return too_many_modules(self.runtime.environment.limits.modules);
        }
        let message = format!("this rule recurses past the limit of {MAX_OPEN_LEVELS} levels");
        Diagnostic::error(message).at(self.runtime.program.rules[rule].span).into()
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

/// Successors that wait, one inside the other, to be rewritten further.
const MAX_OPEN_LEVELS: usize = 1_000_000;

/// Moves `at` past the modules that are only copied, and gives the entry of the next, if any.
#[inline(always)]
fn skip_unchanged(symbols: &[u16], entries: &[Entry], at: &mut Cursor) -> Option<Entry> {
    while let Some(&symbol) = symbols.get(at.symbol) {
        let entry = &entries[usize::from(symbol)];
        if entry.action != Action::Copy {
            return Some(*entry);
        }
        *at = Cursor { symbol: at.symbol + 1, value: at.value + usize::from(entry.width) };
    }
    None
}
