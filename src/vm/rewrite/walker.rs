//! Rewrites a stretch of the string, on one thread.

use std::ops::Range;

use super::Pass;
use super::context::bind;
use super::descent::Level;
use super::matching::{Contestant, Subject};
use super::plan::{Action, Brief, Entry, Fallback};
use crate::builtins::{Command, Symbol};
use crate::source::Diagnostic;
use crate::vm::draft::Draft;
use crate::vm::machine::Machine;
use crate::vm::runtime::Outcome;
use crate::vm::word::Cursor;
use crate::vm::{Runtime, Word};

pub(super) struct Walker<'a> {
    pub runtime: &'a Runtime,
    pub machine: &'a mut Machine,
    pub contestants: Vec<Contestant>,
    /// For each module that may be a query, where its values were and where they are now.
    pub traced: Vec<(Range<usize>, usize)>,
    pub pass: &'a Pass<'a>,
    pub system: usize,
    /// The systems that called the one at hand.
    callers: Vec<usize>,
    /// Their buffers are used again.
    pub levels: Vec<Level>,
    pub has_warned: bool,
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
    pub fn rewrite(&mut self, mut at: Cursor, end: usize, out: &mut Draft) -> Outcome<Cursor> {
        while at.symbol < end {
            at = self.rewrite_in_system(at, end, out)?;
        }
        Ok(at)
    }

    /// Stops early where the string is cut, or enters or leaves a sub-L-system.
    fn rewrite_in_system(
        &mut self,
        mut at: Cursor,
        end: usize,
        out: &mut Draft,
    ) -> Outcome<Cursor> {
        let (word, runtime) = (self.pass.word, self.runtime);
        let (plan, limits) = (&self.pass.plan.systems[self.system], &runtime.environment.limits);
        let (symbols, entries) = (&word.symbols[..end], &plan.outer.entries[..]);
        let draws = self.pass.is_step && runtime.program.systems[self.system].draws_for_each_module;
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
            let (start, mark) = (at, out.end);
            at = at.past(entry.width);
            self.machine.random.move_to(start.symbol);
            match entry.action {
                Action::Replace => drop(
                    out.push_template(&runtime.program.templates[entry.index as usize], limits)?,
                ),
                Action::Compute => {
                    if !self.compute(
                        &plan.outer.briefs[entry.index as usize..],
                        word,
                        start,
                        out,
                    )? {
                        out.push_range(word, start, at, limits)?;
                        continue;
                    }
                }
                _ => {
                    let subject = Subject {
                        word,
                        at: start,
                        origin: None,
                        contexts: self.pass.contexts[self.system].as_ref(),
                    };
                    match (
                        self.apply(plan.outer.rules_for(symbols[start.symbol]), &subject, out)?,
                        entry.fallback,
                    ) {
                        (Some(end), _) => at = end,
                        (None, Fallback::Keep) => {
                            out.push_range(word, start, at, limits)?;
                            continue;
                        }
                        (None, _) => return self.fall_back(entry, &subject, out),
                    }
                }
            }
            if goes_deeper {
                self.descend(plan, plan.depth, start.symbol..at.symbol, mark, out)?;
            }
        }
    }

    /// Applies the first of one symbol's plain rules whose condition holds, if any does.
    #[inline(always)]
    fn compute(
        &mut self,
        briefs: &[Brief],
        word: &Word,
        at: Cursor,
        out: &mut Draft,
    ) -> Outcome<bool> {
        for brief in briefs {
            bind(&brief.pattern, word, at.value, &mut self.machine.registers);
            match self.machine.run(self.runtime, brief.code, out) {
                Ok(false) if !brief.is_last => {}
                Ok(has_applied) => return Ok(has_applied),
                Err(fault) => {
                    return Err(self.blame(fault, &self.runtime.program.rules[brief.rule as usize]));
                }
            }
        }
        Ok(false)
    }

    /// Deals with a module that no rule rewrites, and gives where to go on.
    #[inline(never)]
    fn fall_back(&mut self, entry: &Entry, subject: &Subject, out: &mut Draft) -> Outcome<Cursor> {
        let (word, program, plan) =
            (self.pass.word, &self.runtime.program, &self.pass.plan.systems[self.system]);
        let (start, end, mark) = (subject.at, subject.at.past(entry.width), out.end);
        match entry.fallback {
            Fallback::Decompose if plan.depth > 0 => {
                // A predecessor of several modules is sought in the string itself.
                if let Some(end) =
                    self.apply(plan.inner.rules_for(word.symbols[start.symbol]), subject, out)?
                {
                    self.descend(plan, plan.depth - 1, start.symbol..end.symbol, mark, out)?;
                    return Ok(end);
                }
            }
            Fallback::Keep | Fallback::Decompose => {}
            Fallback::Cut => return Ok(self.end_of_branch(end)),
            Fallback::Trace => self.traced.push((start.value..end.value, mark.value)),
            Fallback::LeaveSystem => self.system = self.callers.pop().unwrap_or(0),
            Fallback::EnterSystem => {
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
}

/// Moves `at` past the modules that are only copied, and gives the entry of the next, if any.
#[inline(always)]
pub(super) fn skip_unchanged<'e>(
    symbols: &[Symbol],
    entries: &'e [Entry],
    at: &mut Cursor,
) -> Option<&'e Entry> {
    while let Some(&symbol) = symbols.get(at.symbol) {
        let entry = &entries[usize::from(symbol)];
        if entry.action != Action::Copy {
            return Some(entry);
        }
        *at = at.past(entry.width);
    }
    None
}
