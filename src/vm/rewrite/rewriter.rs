//! Rewrites a stretch of the string, on one thread.

use super::context::bind;
use super::descent::Level;
use super::lineage::{Lineage, Parent};
use super::matching::{Contestant, Subject};
use super::plan::{Action, Candidate, Entry, Fallback, Table};
use super::sub_systems::Call;
use super::{Pass, Trace};
use crate::builtins::{Command, Symbol};
use crate::vm::draft::Draft;
use crate::vm::machine::{Instances, Machine};
use crate::vm::runtime::Outcome;
use crate::vm::word::Cursor;
use crate::vm::{Runtime, Word};

/// What only some grammars need done for each module.
#[derive(Clone, Copy, Default)]
struct Extras {
    /// cpfg's generator of choices moves on.
    draws: bool,
    /// Successors are rewritten further.
    goes_deeper: bool,
    has_lineage: bool,
    rewrites_marks: bool,
}

pub(super) struct Rewriter<'a> {
    pub runtime: &'a Runtime,
    pub machine: &'a mut Machine,
    pub contestants: Vec<Contestant>,
    pub traced: Vec<Trace>,
    pub pass: &'a Pass<'a>,
    pub system: usize,
    /// Those that led to the system at hand.
    pub calls: Vec<Call>,
    /// Those of the new string.
    pub next_instances: Instances,
    /// Their buffers are used again.
    pub levels: Vec<Level>,
    /// The rules that have been named for running out of depth.
    pub too_deep: Vec<usize>,
    /// The rules whose conditions did not end when they were tried there.
    pub endless_guards: Vec<usize>,
    pub lineage: Option<Lineage>,
}

impl<'a> Rewriter<'a> {
    pub fn new(pass: &'a Pass<'a>, machine: &'a mut Machine) -> Self {
        let (contestants, traced, calls, levels, too_deep) = Default::default();
        let time = if pass.plan.is_step { machine.step } else { 0 };
        Self {
            runtime: pass.runtime,
            machine,
            contestants,
            traced,
            pass,
            system: 0,
            calls,
            next_instances: Instances::default(),
            levels,
            too_deep,
            endless_guards: Vec::new(),
            lineage: Lineage::new(&pass.runtime.program, time),
        }
    }

    /// Rewrites from `at` until `end` is reached or passed, and gives where it stopped.
    pub fn rewrite(&mut self, mut at: Cursor, end: usize, out: &mut Draft) -> Outcome<Cursor> {
        while at.symbol < end {
            let plan = &self.pass.plan.systems[self.system];
            if let Some(images) = &plan.images {
                out.push_images(&self.pass.word.symbols[at.symbol..end], images)?;
                return Ok(Cursor { symbol: end, value: at.value });
            }
            let draws = self.pass.plan.is_step
                && self.runtime.program.systems[self.system].draws_for_each_module;
            let goes_deeper = !plan.inner.is_empty()
                && (plan.depth > 0 || plan.tries_past_depth || self.pass.plan.has_own_sequence);
            let (has_lineage, rewrites_marks) =
                (self.lineage.is_some(), self.pass.plan.rewrites_marks);
            let extras = Extras { draws, goes_deeper, has_lineage, rewrites_marks };
            at = match draws || goes_deeper || has_lineage || rewrites_marks {
                true => self.rewrite_in_system(at, end, out, extras)?,
                false => self.rewrite_plainly(at, end, out)?,
            };
        }
        if let Some(lineage) = self.lineage.as_mut().filter(|_| !self.pass.plan.is_step) {
            // Nothing is drawn by the keys of what the homomorphism gives.
            lineage.forget_keys();
        }
        Ok(at)
    }

    /// A copy of the loop with no extras compiled in, which leaves it more registers.
    #[inline(never)]
    fn rewrite_plainly(&mut self, at: Cursor, end: usize, out: &mut Draft) -> Outcome<Cursor> {
        self.rewrite_in_system(at, end, out, Extras::default())
    }

    /// Stops early at a module that has a fallback of its own, which may change the system.
    #[inline(always)]
    fn rewrite_in_system(
        &mut self,
        mut at: Cursor,
        end: usize,
        out: &mut Draft,
        extras: Extras,
    ) -> Outcome<Cursor> {
        let (word, plan) = (self.pass.word, &self.pass.plan.systems[self.system]);
        let (symbols, entries) = (&word.symbols[..end], &plan.outer.entries[..]);
        let mut unchanged = at;
        while let Some(entry) = skip_unchanged(symbols, entries, &mut at) {
            if at.symbol > unchanged.symbol {
                out.push_range(word, unchanged, at)?;
            }
            if extras.draws {
                self.machine.random.choice.skip(at.symbol - unchanged.symbol + 1);
            }
            let is_followed = extras.goes_deeper || extras.has_lineage || extras.rewrites_marks;
            let (start, mark) = (at, is_followed.then(|| out.end()));
            self.machine.random.move_to(start.symbol);
            let mut parent = Parent::default();
            if extras.has_lineage {
                self.keep_keys(unchanged, start);
                parent = self.enter_module(start, 0);
            }
            match self.replace(word, &plan.outer, entry, start, out)? {
                Some(end) => {
                    at = end;
                    if let Some(mark) = mark {
                        self.descend(plan, parent, start.symbol..at.symbol, mark, out)?;
                        if extras.rewrites_marks && self.cross([start, end], mark, out)? {
                            return Ok(end);
                        }
                    }
                }
                None if entry.fallback == Fallback::Keep => {
                    at = start.past(entry.width);
                    out.push_range(word, start, at)?;
                    if extras.has_lineage {
                        self.keep_keys(start, at);
                    }
                }
                None => return self.fall_back(entry, start, out),
            }
            unchanged = at;
        }
        if extras.draws {
            self.machine.random.choice.skip(at.symbol - unchanged.symbol);
        }
        if extras.has_lineage {
            self.keep_keys(unchanged, at);
        }
        out.push_range(word, unchanged, at).map(|()| at)
    }

    /// Hands on the keys of the string's modules between two places.
    fn keep_keys(&mut self, from: Cursor, to: Cursor) {
        if let Some(lineage) = &mut self.lineage {
            lineage.add_unchanged(&self.pass.keys[from.symbol..to.symbol]);
        }
    }

    /// Under `random: lineage`, makes the next numbers those of a module of the string.
    fn enter_module(&mut self, at: Cursor, level: usize) -> Parent {
        let Some(&key) = self.pass.keys.get(at.symbol) else {
            return Parent { level, ..Parent::default() };
        };
        let parent = Parent { key, symbol: Some(self.pass.word.symbols[at.symbol]), level };
        self.machine.random.move_to_module(parent.stream());
        parent
    }

    /// Applies a rule at `at`, if one matches, and gives the end of the modules it replaces.
    #[inline(always)]
    fn replace(
        &mut self,
        word: &Word,
        table: &Table,
        entry: &Entry,
        at: Cursor,
        out: &mut Draft,
    ) -> Outcome<Option<Cursor>> {
        let mut index = entry.index as usize;
        match entry.action {
            Action::Compute => {}
            Action::Replace => {
                out.push_template(&self.runtime.program.templates[index])?;
                return Ok(Some(at.past(entry.width)));
            }
            Action::Choose => index += self.choose(&table.candidates[index..]),
            _ => {
                return self.apply(
                    table.rules_for(word.symbols[at.symbol]),
                    &self.subject(at),
                    out,
                );
            }
        }
        loop {
            let candidate = &table.candidates[index];
            if !candidate.has_context || self.fits_context(candidate.rule, at.symbol) {
                bind(&candidate.pattern, word, at.value, &mut self.machine.registers);
                let outcome = match &candidate.straight {
                    Some(straight) => self.machine.run_straight(straight, out),
                    None => self.machine.run(self.runtime, candidate.code, out),
                };
                match outcome {
                    Ok(true) => return Ok(Some(at.past(entry.width))),
                    Ok(false) => {}
                    Err(fault) => {
                        return Err(self.blame(fault, &self.runtime.program.rules[candidate.rule]));
                    }
                }
            }
            if candidate.is_last {
                return Ok(None);
            }
            index += 1;
        }
    }

    /// The winner among rules with fixed weights, counted from the first of `candidates`.
    #[inline]
    fn choose(&mut self, candidates: &[Candidate]) -> usize {
        let (count, total) = candidates[0].contest;
        let mark = if count > 1 { self.machine.random.for_contest() * total } else { 0.0 };
        // Counting, where a search would branch at random.
        let passed =
            candidates[..count].iter().filter(|candidate| candidate.cumulative <= mark).count();
        if passed < count { passed } else { 0 }
    }

    #[inline(never)]
    fn fits_context(&mut self, rule: usize, at: usize) -> bool {
        let (rule, contexts) =
            (&self.runtime.program.rules[rule], &self.pass.contexts[self.system]);
        contexts.as_ref().is_some_and(|contexts| {
            contexts.surround(rule, at..at + 1, &mut self.machine.registers)
        })
    }

    fn subject(&self, at: Cursor) -> Subject<'a> {
        Subject {
            word: self.pass.word,
            at,
            origin: None,
            contexts: self.pass.contexts[self.system].as_ref(),
        }
    }

    /// Deals with a module that no rule rewrites, and gives where to go on.
    #[inline(never)]
    fn fall_back(&mut self, entry: &Entry, start: Cursor, out: &mut Draft) -> Outcome<Cursor> {
        let (word, program, plan) =
            (self.pass.word, &self.runtime.program, &self.pass.plan.systems[self.system]);
        let (subject, mut end, mark) = (&self.subject(start), start.past(entry.width), out.end());
        let rules = plan.inner.rules_for(word.symbols[start.symbol]);
        let decomposes = entry.fallback == Fallback::Decompose
            || program.habits.decomposes_marks && self.pass.plan.is_step && !rules.is_empty();
        if decomposes && plan.depth > 0 {
            let parent = self.enter_module(start, 1);
            // A predecessor of several modules is sought in the string itself.
            if let Some(end) = self.apply(rules, subject, out)? {
                self.descend(plan, parent, start.symbol..end.symbol, mark, out)?;
                if self.pass.plan.rewrites_marks {
                    self.cross([start, end], mark, out)?;
                }
                return Ok(end);
            }
        } else if decomposes && program.habits.tries_past_depth {
            self.try_past_depth(plan, rules, subject, out)?;
        }
        match entry.fallback {
            Fallback::Keep | Fallback::Decompose | Fallback::Cross => {}
            Fallback::Cut => {
                let branch_end = self.end_of_branch(end);
                return self.cut_off(end, branch_end, out).map(|()| branch_end);
            }
            Fallback::Spell | Fallback::Trace => {
                if entry.fallback == Fallback::Spell {
                    end = self.command_end(word, start);
                }
                self.traced.push(Trace { start, end, new_start: mark });
            }
        }
        self.keep_keys(start, end);
        out.push_range(word, start, end)?;
        if entry.fallback == Fallback::Cross {
            self.cross([start, end], mark, out)?;
        }
        Ok(end)
    }

    /// The end of the modules that spell one command.
    pub(super) fn command_end(&self, word: &Word, start: Cursor) -> Cursor {
        let (alphabet, row) = (&self.runtime.program.alphabet, &word.symbols[start.symbol..]);
        let letters = row[..alphabet.spelled_length(row)].iter();
        letters.fold(start, |at, &symbol| at.past(alphabet[symbol].width as u16))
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
                    if calls == 0 && depth == 0 && !self.calls.is_empty() =>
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
    let Cursor { symbol: mut place, mut value } = *at;
    let next = loop {
        match symbols.get(place).map(|&symbol| &entries[usize::from(symbol)]) {
            Some(entry) if entry.action == Action::Copy => {
                (place, value) = (place + 1, value + usize::from(entry.width))
            }
            next => break next,
        }
    };
    *at = Cursor { symbol: place, value };
    next
}
