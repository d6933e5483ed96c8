//! Passes from one L-system into another at `?(n)`, and back at `$`.
//!
//! In a `.l` file each `?(n)` is an instance with variables of its own. They are loaded where a
//! pass enters it and put away at its `$`, under the place that the `?(n)` has in the new string.
//! A step runs the instance's control blocks at those two places: `Start` when it first comes to
//! it, and `End` in the last step, or when it is cut off. An `external` variable is copied from
//! the nearest caller that has one of its name, and back.

use super::rewriter::Rewriter;
use crate::builtins::{Command, SymbolInfo};
use crate::bytecode::{Moment, Storage};
use crate::source::Diagnostic;
use crate::vm::Runtime;
use crate::vm::draft::Draft;
use crate::vm::machine::Variables;
use crate::vm::runtime::Outcome;
use crate::vm::word::Cursor;

/// A `?(n)` whose `$` is still to come.
pub(super) struct Call {
    caller: usize,
    /// Where its variables are to be put away, unless it is gone from the string.
    home: Option<usize>,
    /// If the system calls itself, the variables of the outer instance.
    hidden: Option<Variables>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Enter,
    Leave,
}

impl Mark {
    pub fn of(info: &SymbolInfo) -> Option<Self> {
        match info.command {
            Some(Command::EnterSystem) if info.width > 0 => Some(Self::Enter),
            Some(Command::LeaveSystem) => Some(Self::Leave),
            _ => None,
        }
    }
}

impl<'a> Rewriter<'a> {
    /// The marks among some modules of the string.
    fn marks(&self, mut at: Cursor, end: Cursor) -> Vec<(Cursor, Mark)> {
        let (alphabet, mut marks) = (&self.runtime.program.alphabet, Vec::new());
        while at.symbol < end.symbol {
            let info = &alphabet[self.pass.word.symbols[at.symbol]];
            marks.extend(Mark::of(info).map(|mark| (at, mark)));
            at = at.past(info.width as u16);
        }
        marks
    }

    /// Follows the marks among some modules, whose successor stands in `out` from `successor` on.
    /// Gives whether there were any.
    #[inline(never)]
    pub(super) fn cross(
        &mut self,
        [start, end]: [Cursor; 2],
        successor: Cursor,
        out: &mut Draft,
    ) -> Outcome<bool> {
        let (marks, is_step) = (self.marks(start, end), self.pass.plan.is_step);
        for &(at, mark) in &marks {
            if mark == Mark::Enter {
                let home = if is_step { self.heir(successor, out)? } else { Some(at.symbol) };
                let is_new = self.enter(at, home)?;
                self.run_blocks(Moment::Start, is_step && is_new, out)?;
                self.run_blocks(Moment::StartEach, is_step, out)?;
            } else if !self.calls.is_empty() {
                self.run_blocks(Moment::EndEach, is_step, out)?;
                self.run_blocks(Moment::End, is_step && self.machine.is_last_step, out)?;
                self.leave()?;
            }
        }
        Ok(!marks.is_empty())
    }

    /// Ends the instances among some modules that are cut off.
    pub(super) fn cut_off(&mut self, start: Cursor, end: Cursor, out: &mut Draft) -> Outcome<()> {
        let (program, outside) = (&self.runtime.program, self.calls.len());
        if !program.habits.has_instances || program.systems.len() == 1 || !self.pass.plan.is_step {
            return Ok(());
        }
        for (at, mark) in self.marks(start, end) {
            if mark == Mark::Enter {
                self.enter(at, None)?;
            } else if self.calls.len() > outside {
                self.run_blocks(Moment::EndEach, true, out)?;
                self.run_blocks(Moment::End, true, out)?;
                self.leave()?;
            }
        }
        (outside..self.calls.len()).try_for_each(|_| self.leave())
    }

    /// The place of a successor's first `?(n)`, which carries on the instance.
    fn heir(&self, successor: Cursor, out: &mut Draft) -> Outcome<Option<usize>> {
        let alphabet = &self.runtime.program.alphabet;
        let enters = |&symbol: &u16| Mark::of(&alphabet[symbol]) == Some(Mark::Enter);
        Ok(out.tail(successor)?.0.iter().position(enters).map(|offset| successor.symbol + offset))
    }

    /// Gives whether the instance has yet to start.
    fn enter(&mut self, at: Cursor, home: Option<usize>) -> Outcome<bool> {
        let (program, word) = (&*self.runtime.program, self.pass.word);
        let (label, has_instances) =
            (f64::from(word.values[at.value]), program.habits.has_instances);
        let label = if has_instances { label.trunc() } else { label };
        let called = program.systems.iter().position(|system| system.label == label);
        let called = called.ok_or_else(|| {
            Diagnostic::error(format!("there is no L-system with the label {label}"))
                .at(program.alphabet[word.symbols[at.symbol]].span)
        })?;
        let system = &program.systems[called];
        let mut call = Call { caller: self.system, home: None, hidden: None };
        self.system = called;
        if !has_instances || !system.has_state() {
            self.calls.push(call);
            return Ok(false);
        }
        let is_open = call.caller == called || self.calls.iter().any(|it| it.caller == called);
        call.hidden = is_open.then(|| self.machine.variables_of(system));
        let variables = self.machine.instances.take(at.symbol);
        match &variables {
            Some(variables) => self.machine.set_variables(system, variables),
            None => self.machine.reset_variables(program, system),
        }
        // Only a step starts an instance.
        call.home = home.filter(|_| self.pass.plan.is_step || variables.is_some());
        self.calls.push(call);
        for [own, callers] in self.externals() {
            self.machine.copy_values(callers, own);
        }
        Ok(variables.is_none())
    }

    /// Each `external` of the system at hand, with what it stands for.
    fn externals(&self) -> Vec<[&'a Storage; 2]> {
        let Runtime { program, environment, .. } = self.runtime;
        let callers = || self.calls.iter().rev().flat_map(|it| &program.systems[it.caller].members);
        let mut pairs = Vec::new();
        for own in program.systems[self.system].members.iter().filter(|it| it.external.is_some()) {
            match callers().find(|other| own.matches(other)) {
                Some(other) => pairs.push([&own.storage, &other.storage]),
                None => {
                    let message =
                        format!("no caller has such a `{}`, so it is not shared", own.name);
                    environment.remark(Diagnostic::warning(message).at(own.external));
                }
            }
        }
        pairs
    }

    fn leave(&mut self) -> Outcome<()> {
        for [own, callers] in self.externals() {
            self.machine.copy_values(own, callers);
        }
        let Some(Call { caller, home, hidden }) = self.calls.pop() else { return Ok(()) };
        let system = &self.runtime.program.systems[std::mem::replace(&mut self.system, caller)];
        if let Some(home) = home {
            let variables = self.machine.variables_of(system);
            let instances = match self.pass.plan.is_step {
                true => &mut self.next_instances,
                false => &mut self.machine.instances,
            };
            let limit = self.runtime.environment.limits.memory;
            if instances.put(home, variables) > limit {
                let message = format!(
                    "the variables of sub-L-systems are past the limit of {} MB",
                    limit >> 20
                );
                return Err(Diagnostic::error(message).hint("--max-memory raises it").into());
            }
        }
        hidden.inspect(|variables| self.machine.set_variables(system, variables));
        Ok(())
    }

    fn run_blocks(&mut self, moment: Moment, is_due: bool, out: &mut Draft) -> Outcome<()> {
        let program = &self.runtime.program;
        if is_due && program.habits.has_instances {
            for address in program.systems[self.system].blocks_at(moment) {
                self.machine.run(self.runtime, address, out)?;
            }
        }
        Ok(())
    }
}
