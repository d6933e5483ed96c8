//! Rewrites a stretch of the string, on one thread.

use super::batch::{Batch, Verdict};
use super::descent::Level;
use super::lineage::{Lineage, Parent};
use super::matching::{Contestant, Subject};
use super::plan::{Entry, Fallback};
use super::sub_systems::Call;
use super::{Pass, Rewritten, Trace};
use crate::builtins::{Alphabet, Command};
use crate::vm::draft::Draft;
use crate::vm::machine::{Instances, Machine};
use crate::vm::runtime::{Manner, Outcome};
use crate::vm::word::Cursor;
use crate::vm::{Runtime, Word};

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
    /// Its buffers are used again.
    batch: Option<Batch<'a>>,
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
            batch: None,
        }
    }

    /// Rewrites from `at` until `end` is reached or passed, and gives where it stopped.
    pub fn rewrite(&mut self, mut at: Cursor, end: usize, out: &mut Draft) -> Outcome<Cursor> {
        self.runtime.check_cancelled()?;
        while at.symbol < end {
            let plan = &self.pass.plan.systems[self.system];
            if let Some(images) = &plan.images
                && self.runtime.controls.manner != Manner::Singly
            {
                out.push_images(&self.pass.word.symbols[at.symbol..end], images)?;
                return Ok(Cursor { symbol: end, value: at.value });
            }
            let mut batch = self.batch.take().unwrap_or_default();
            batch.prepare(self.pass, self.system, self.machine, (at, end));
            at = self.follow(&batch, out)?;
            self.batch = Some(batch);
        }
        if let Some(lineage) = self.lineage.as_mut().filter(|_| !self.pass.plan.is_step) {
            // Nothing is drawn by the keys of what the homomorphism gives.
            lineage.forget_keys();
        }
        Ok(at)
    }

    /// Gives all that has been made since the last call.
    pub fn finish(&mut self, draft: Draft) -> Outcome<Rewritten> {
        let keys = self.lineage.as_mut().map(Lineage::take_keys).unwrap_or_default();
        Ok(Rewritten { word: draft.finish()?, keys, traced: std::mem::take(&mut self.traced) })
    }

    /// Carries out a batch's verdicts in order, and gives where it stopped.
    #[inline(never)]
    fn follow(&mut self, batch: &Batch, out: &mut Draft) -> Outcome<Cursor> {
        let (symbols, values) = (&self.pass.word.symbols[..], batch.values(self.pass.word));
        macro_rules! copy {
            ($from:expr, $to:expr) => {
                out.push_rows(
                    &symbols[$from.symbol..],
                    &values[$from.value - batch.start.value..],
                    $to - $from,
                )?
            };
        }
        // The keys and cpfg's generator of choices catch up only where the machine takes over.
        let (mut unchanged, mut caught_up) = (batch.start, batch.start);
        for (start, verdict, details) in batch.changes() {
            if start.symbol < unchanged.symbol {
                continue;
            }
            copy!(unchanged, start);
            if verdict == Verdict::Written {
                unchanged = start + batch.push_successor(details, out)?;
            } else {
                self.catch_up(caught_up, start);
                unchanged = self.rewrite_module(start, verdict, details[0] as usize, out)?;
                caught_up = unchanged;
            }
        }
        if unchanged.symbol < batch.end.symbol {
            copy!(unchanged, batch.end);
            unchanged = batch.end;
        }
        self.catch_up(caught_up, unchanged);
        Ok(unchanged)
    }

    #[inline]
    fn catch_up(&mut self, from: Cursor, to: Cursor) {
        if self.pass.plan.systems[self.system].draws_for_each_module {
            self.machine.random.choice.skip(to.symbol - from.symbol);
        }
        self.keep_keys(from, to);
    }

    /// Has the machine rewrite the module at `start`, and gives where to go on.
    #[inline(never)]
    fn rewrite_module(
        &mut self,
        start: Cursor,
        verdict: Verdict,
        rule: usize,
        out: &mut Draft,
    ) -> Outcome<Cursor> {
        let (plan, mark) = (&self.pass.plan.systems[self.system], out.end());
        let (symbol, subject) = (self.pass.word.symbols[start.symbol], &self.subject(start));
        self.machine.random.choice.skip(plan.draws_for_each_module.into());
        self.machine.random.move_to(start.symbol);
        let parent = self.enter_module(start, 0);
        let end = match verdict {
            Verdict::Decided | Verdict::Drawn => {
                self.apply_chosen(rule, verdict == Verdict::Drawn, subject, out)?
            }
            _ => self.apply(plan.outer.rules_for(symbol), subject, out)?,
        };
        let Some(end) = end else {
            return self.fall_back(&plan.outer.entries[usize::from(symbol)], start, out);
        };
        if plan.goes_deeper || self.lineage.is_some() {
            self.descend(plan, parent, start.symbol..end.symbol, mark, out)?;
        }
        if self.pass.plan.rewrites_marks {
            self.cross([start, end], mark, out)?;
        }
        Ok(end)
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
                let branch_end =
                    end_of_branch(word, &program.alphabet, end, !self.calls.is_empty());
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
}

/// Where a cut at `at` ends. The `$` that ends a sub-L-system outlives a cut inside it.
pub(super) fn end_of_branch(
    word: &Word,
    alphabet: &Alphabet,
    mut at: Cursor,
    is_in_call: bool,
) -> Cursor {
    let (mut depth, mut calls) = (0, 0);
    for &symbol in &word.symbols[at.symbol..] {
        match alphabet[symbol].command {
            Some(Command::Pop) if depth == 0 => break,
            Some(Command::Pop) => depth -= 1,
            Some(Command::Push) => depth += 1,
            Some(Command::LeaveSystem) if calls == 0 && depth == 0 && is_in_call => break,
            Some(Command::LeaveSystem) => calls -= 1,
            Some(Command::EnterSystem) if alphabet[symbol].width > 0 => calls += 1,
            _ => {}
        }
        at = at.past(alphabet[symbol].width as u16);
    }
    at
}
