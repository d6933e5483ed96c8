//! Compiles statements and conditions.

use super::Compiler;
use super::builtin::opcode;
use super::registers::Slot;
use crate::builtins::{Intrinsic, Run};
use crate::bytecode::{Instruction, Op};
use crate::check::tree::{Expr, Statement};

impl Compiler<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.releasing(|this| this.statement(statement));
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Evaluate(expr) => drop(self.expr(expr)),
            Statement::Assign(variable, value) => {
                let (from, to) = (self.expr(value), self.variable(*variable));
                self.copy(to, from);
            }
            Statement::Store(element, value) => {
                self.span = element.indices[0].span;
                let operands = [self.number_register(value), self.element(element), 0];
                self.op(Op::Store, operands);
            }
            Statement::If { condition, then, otherwise } => {
                let condition = self.number(condition);
                self.either(
                    condition,
                    |this| this.statements(then),
                    |this| this.statements(otherwise),
                );
            }
            Statement::While { condition, body, body_first } => {
                let top = self.here();
                self.statements(if *body_first { body } else { &[] });
                let holds = self.number_register(condition);
                let exit = self.jump(Op::JumpUnless, holds);
                self.statements(if *body_first { &[] } else { body });
                self.span = condition.span;
                self.push(Instruction::wide(Op::Repeat, 0, top as usize));
                self.land(exit);
            }
        }
    }

    /// Makes the rule fail unless the condition holds. A comparison takes one instruction.
    /// Gives false if it is known now that the condition never holds.
    pub(super) fn require(&mut self, condition: &Expr) -> bool {
        let (op, operands) = match self.called(condition).map(|(f, arguments)| (f.run, arguments)) {
            _ if self.needs_stack(condition) => {
                (Op::Unequal, [self.number(condition), Slot::Known(0.0)])
            }
            Some((Run::Intrinsic(Intrinsic::And), [left, right])) => {
                return self.require(left) && self.require(right);
            }
            Some((Run::Intrinsic(intrinsic), [left, right]))
                if let Some((op @ (Op::Less | Op::LessOrEqual | Op::Equal), is_swapped)) =
                    opcode(intrinsic) =>
            {
                let (x, y) = (self.number(left), self.number(right));
                (op, if is_swapped { [y, x] } else { [x, y] })
            }
            _ => (Op::Unequal, [self.number(condition), Slot::Known(0.0)]),
        };
        if let [Slot::Known(x), Slot::Known(y)] = operands {
            let holds = op.arithmetic(x, y) == Some(1.0);
            if !holds {
                let never = self.register(Slot::Known(0.0));
                self.op(Op::Require, [never, 0, 0]);
            }
            return holds;
        }
        let [x, y] = operands.map(|slot| self.register(slot));
        match op {
            Op::Less => self.op(Op::RequireLess, [0, x, y]),
            Op::LessOrEqual => self.op(Op::RequireLessOrEqual, [0, x, y]),
            Op::Equal => self.op(Op::RequireEqual, [0, x, y]),
            _ => self.op(Op::Require, [x, 0, 0]),
        }
        true
    }
}
