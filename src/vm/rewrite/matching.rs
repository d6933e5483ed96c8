//! Finds the rule for one module, and runs it.

use std::ops::Range;

use super::context::{Contexts, bind};
use super::rewriter::Rewriter;
use crate::bytecode::{Probe, Rule};
use crate::source::Diagnostic;
use crate::vm::Word;
use crate::vm::draft::Draft;
use crate::vm::runtime::{Fault, Outcome};
use crate::vm::word::Cursor;

/// The most parameters that a message shows.
const MAX_SHOWN: usize = 12;

/// A module that rules are tried on.
#[derive(Clone)]
pub(super) struct Subject<'a> {
    pub word: &'a Word,
    pub at: Cursor,
    /// For a module of a successor, the modules of the string that it came from. They give it its
    /// context.
    pub origin: Option<Range<usize>>,
    pub contexts: Option<&'a Contexts<'a>>,
}

/// A rule that matches, in a choice at random.
pub(super) struct Contestant {
    rule: usize,
    end: Cursor,
    /// Its weight and those before it.
    cumulative: f64,
}

impl Rewriter<'_> {
    /// Applies the first of `rules` that matches, and gives the end of the modules it replaces.
    #[inline(never)]
    pub(super) fn apply(
        &mut self,
        rules: &[usize],
        subject: &Subject,
        out: &mut Draft,
    ) -> Outcome<Option<Cursor>> {
        let all = &self.runtime.program.rules;
        for (place, &index) in rules.iter().enumerate() {
            let rule = &all[index];
            let Some(end) = self.matches(rule, subject) else { continue };
            if rule.contest.is_some() {
                match self.contest(&rules[place..], end, subject, out)? {
                    None => continue,
                    chosen => return Ok(chosen),
                }
            }
            match self.machine.run(self.runtime, rule.code, out) {
                Ok(true) => return Ok(Some(end)),
                Ok(false) => {}
                Err(fault) => return Err(self.blame(fault, rule)),
            }
        }
        Ok(None)
    }

    /// As [`Self::apply`], where a batch has found the rule.
    pub(super) fn apply_chosen(
        &mut self,
        rule: usize,
        is_drawn: bool,
        subject: &Subject,
        out: &mut Draft,
    ) -> Outcome<Option<Cursor>> {
        let rule = &self.runtime.program.rules[rule];
        let end = self.matches(rule, subject);
        if is_drawn {
            // The rule's own numbers come after that one.
            self.machine.random.for_contest();
        }
        self.run(rule, rule.code, out)?;
        if let Some(contest) = rule.contest {
            self.run(rule, contest.winning, out)?;
        }
        Ok(end)
    }

    /// The first of `rules` that would apply, as far as their probes tell.
    pub(super) fn would_apply(
        &mut self,
        rules: &[usize],
        subject: &Subject,
        out: &mut Draft,
    ) -> Outcome<Option<usize>> {
        for &index in rules {
            let rule = &self.runtime.program.rules[index];
            let holds = match self.matches(rule, subject).map(|_| rule.probe) {
                Some(Probe::Holds) => true,
                Some(Probe::Guard(_)) if self.endless_guards.contains(&index) => false,
                Some(Probe::Guard(guard)) => {
                    let holds = self.machine.probe(self.runtime, guard, out);
                    self.endless_guards.extend(holds.is_none().then_some(index));
                    holds == Some(true)
                }
                Some(Probe::TracedGuard(guard)) => self.run(rule, guard, out)?,
                _ => false,
            };
            if holds {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Binds the rule's parameters, and gives the end of its strict predecessor.
    #[inline(always)]
    fn matches(&mut self, rule: &Rule, subject: &Subject) -> Option<Cursor> {
        let (word, registers) = (subject.word, &mut *self.machine.registers);
        let mut end = subject.at;
        for pattern in &rule.strict {
            if word.symbols.get(end.symbol) != Some(&pattern.symbol) {
                return None;
            }
            bind(pattern, word, end.value, registers);
            end = end.past(pattern.width);
        }

        let Some(contexts) = subject.contexts.filter(|_| rule.has_context()) else {
            return Some(end);
        };
        let mut around = subject.origin.clone().unwrap_or(subject.at.symbol..end.symbol);
        if self.runtime.program.habits.looks_right_from_first && !self.pass.plan.is_step {
            around.end = around.start + 1;
        }
        let near = if subject.origin.is_none() { subject.at } else { Cursor::default() };
        contexts.surround(rule, around, near, registers).then_some(end)
    }

    /// Chooses among the weighted rules, of which the first matches and ends at `end`.
    /// Gives `None` if that one's condition fails.
    #[inline(never)]
    fn contest(
        &mut self,
        rules: &[usize],
        end: Cursor,
        subject: &Subject,
        out: &mut Draft,
    ) -> Outcome<Option<Cursor>> {
        let all = &self.runtime.program.rules;
        self.contestants.clear();
        let mut total = 0.0;
        for &index in rules {
            let rule = &all[index];
            let Some(contest) = rule.contest else { continue };
            let is_first = index == rules[0];
            let Some(end) = (if is_first { Some(end) } else { self.matches(rule, subject) }) else {
                continue;
            };
            if contest.fixed_weight.is_none() && !self.run(rule, rule.code, out)? {
                if is_first {
                    return Ok(None);
                }
                continue;
            }
            let weight = self.machine.registers[usize::from(contest.weight)];
            if !(0.0..f64::INFINITY).contains(&weight) {
                let message = format!(
                    "a weight must be a finite number, 0 or more, but this rule's is {weight}"
                );
                return Err(self.blame(Diagnostic::error(message).into(), rule));
            }
            total += weight;
            self.contestants.push(Contestant { rule: index, end, cumulative: total });
        }
        let mark = if self.contestants.len() > 1 {
            self.machine.random.for_contest() * total
        } else {
            0.0
        };
        let winner = self.contestants.iter().find(|contestant| mark < contestant.cumulative);
        let &Contestant { rule, end, .. } = winner.unwrap_or(&self.contestants[0]);
        if let Some(contest) = all[rule].contest {
            self.run(&all[rule], contest.winning, out)?;
        }
        Ok(Some(end))
    }

    fn run(&mut self, rule: &Rule, code: u32, out: &mut Draft) -> Outcome<bool> {
        self.machine.run(self.runtime, code, out).map_err(|fault| self.blame(fault, rule))
    }

    /// Adds the rule, and the values it was applied to, to a fault inside it.
    #[cold]
    pub(super) fn blame(&self, mut fault: Box<Fault>, rule: &Rule) -> Box<Fault> {
        let (program, diagnostic) = (&self.runtime.program, &mut fault.diagnostic);
        if fault.is_overflow {
            return fault;
        }
        diagnostic.span.get_or_insert(rule.span);
        diagnostic.related.extend(self.machine.callers(program));
        let named = rule.bindings.iter().filter(|(name, _)| !name.is_empty()).take(MAX_SHOWN);
        let values = named
            .map(|(name, place)| format!("{name} = {}", self.machine.load(self.runtime, place)));
        let values = values.collect::<Vec<_>>().join(", ");
        let name: String =
            rule.strict.iter().map(|p| program.alphabet[p.symbol].name.as_str()).collect();
        let with = if values.is_empty() { String::new() } else { format!(", with {values},") };
        diagnostic.related.push((rule.span, format!("in the rule for `{name}`{with}")));
        fault
    }
}
