//! The short path for the commonest kind of rule: a few sums and tests, and then one template.
//!
//! Such a rule carries its own copy of its code and template, and its loop is small enough
//! to be compiled into the rewriter's, which [`Machine::run`] is not.

use super::Machine;
use crate::bytecode::{Address, Instruction, Op, Program, Template};
use crate::vm::draft::Draft;
use crate::vm::runtime::Outcome;

#[derive(Clone, Debug)]
pub(in crate::vm) struct Straight {
    steps: Box<[Instruction]>,
    template: Template,
}

impl Straight {
    /// `None` if the code at `entry` is not of this kind.
    pub fn of(program: &Program, entry: Address) -> Option<Self> {
        use Op::*;
        let code = &program.code[entry as usize..];
        let is_step = |op| {
            matches!(
                op,
                Add | Subtract
                    | Multiply
                    | Uniform
                    | RequireLess
                    | RequireLessOrEqual
                    | RequireEqual
            )
        };
        let length = code.iter().position(|instruction| !is_step(instruction.op))?;
        let template =
            (code[length].op == EmitAndDone).then(|| &program.templates[code[length].index()])?;
        Some(Self { steps: code[..length].into(), template: template.clone() })
    }
}

impl Machine {
    /// Does what [`Machine::run`] would.
    #[inline(always)]
    pub fn run_straight(&mut self, rule: &Straight, out: &mut Draft) -> Outcome<bool> {
        for step in &rule.steps {
            let [x, y] = [step.b, step.c].map(|register| self.registers[usize::from(register)]);
            self.registers[usize::from(step.a)] = match step.op {
                Op::Multiply => x * y,
                Op::Add => x + y,
                Op::Subtract => x - y,
                Op::Uniform => self.random.uniform() * x,
                Op::RequireLess if x < y => continue,
                Op::RequireLessOrEqual if x <= y => continue,
                Op::RequireEqual if x == y => continue,
                _ => return Ok(false),
            };
        }
        self.emit(&rule.template, out).map(|()| true)
    }
}
