//! `&&`, `||` and `?:` as cpfg works them out.
//!
//! cpfg evaluates on a stack, and may jump after any *operation*: an operator, a call or an array's
//! element, but not a plain number or variable. Running it shows these jumps:
//!
//! - After an operation on the left of `&&` that gives 0, or of `||` that gives 1 or more in size,
//!   the right side and the operator are skipped. That value is the result, so `(x+1) || y` is `x+1`.
//! - After an operation that is the condition of `?:` and gives 0, the first outcome is skipped.
//! - After an operation that is the first outcome, the second and the operator are skipped if the
//!   condition holds, or if the outcome is 0. The condition stays on the stack.
//! - A jump that ends just before another `&&` or `||` of its own kind skips that too, and its left
//!   side stays on the stack. The jump of an outcome of 0 skips all three operators.
//!
//! What is not skipped is evaluated, and draws its random numbers. What stays on the stack is taken
//! for the left operand of the next operator, so `10 + (c ? a*2 : b)` is `c + a*2`.
//!
//! Most expressions come to the same as in C, and are compiled as in `.lsys`. The others are
//! compiled here, to instructions that use a stack.

use super::Compiler;
use super::builtin::opcode;
use super::registers::{Operand, Slot};
use crate::builtins::{Effects, Intrinsic, Run};
use crate::bytecode::Op;
use crate::check::tree::{Expr, ExprKind};
use crate::source::Diagnostic;

#[derive(Clone, Copy)]
enum Shape<'e> {
    And(&'e Expr, &'e Expr),
    Or(&'e Expr, &'e Expr),
    Choose(&'e [Expr; 3]),
    /// Any other operation, with its operands.
    Operation(&'e [Expr]),
    Plain,
}

/// How cpfg's way with an expression compares with C's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Same,
    /// It draws other numbers, or gives a value for a truth.
    Other,
    /// It may give what no reader would expect.
    Wrong,
}

/// The jumps that leave an expression, by their cause. They end after its last operator.
#[derive(Default)]
struct Exits {
    true_left: Vec<usize>,
    false_left: Vec<usize>,
    zero_outcome: Vec<usize>,
}

const ZERO: Slot = Slot::Known(0.0);

impl Compiler<'_> {
    fn shape<'e>(&self, expr: &'e Expr) -> Shape<'e> {
        match (&expr.kind, self.called(expr).map(|(function, given)| (function.run, given))) {
            (_, Some((Run::Intrinsic(Intrinsic::And), [left, right]))) => Shape::And(left, right),
            (_, Some((Run::Intrinsic(Intrinsic::Or), [left, right]))) => Shape::Or(left, right),
            // Its arguments are places to write to.
            (_, Some((Run::Intrinsic(Intrinsic::Scan), _))) => Shape::Operation(&[]),
            (_, Some((_, arguments))) => Shape::Operation(arguments),
            (ExprKind::Choose(parts), _) => Shape::Choose(parts),
            (ExprKind::Element(element), _) => Shape::Operation(&element.indices),
            _ => Shape::Plain,
        }
    }

    fn operands<'e>(&self, expr: &'e Expr) -> Vec<&'e Expr> {
        match self.shape(expr) {
            Shape::And(left, right) | Shape::Or(left, right) => vec![left, right],
            Shape::Choose(parts) => parts.iter().collect(),
            Shape::Operation(operands) => operands.iter().collect(),
            Shape::Plain => Vec::new(),
        }
    }

    fn is_operation(&self, expr: &Expr) -> bool {
        !matches!(self.shape(expr), Shape::Plain)
    }

    /// Whether it shows that an expression was evaluated.
    pub(super) fn leaves_trace(&self, expr: &Expr) -> bool {
        let effects = self.called(expr).map(|(function, _)| function.run.effects());
        effects.is_some_and(|effects| effects.intersects(Effects::DRAWS | Effects::ORDERED))
            || self.operands(expr).into_iter().any(|operand| self.leaves_trace(operand))
    }

    /// Whether it is an operation that gives only 0 or 1.
    fn is_truth(&self, expr: &Expr) -> bool {
        use Op::*;
        let Some(Run::Intrinsic(which)) = self.called(expr).map(|(function, _)| function.run)
        else {
            return false;
        };
        which == Intrinsic::Not
            || matches!(opcode(which), Some((Less | LessOrEqual | Equal | Unequal | And | Or, _)))
    }

    /// `is_first` if nothing lies on the stack before it, so that what it leaves there is harmless.
    fn likeness(&self, expr: &Expr, is_first: bool) -> Likeness {
        let (mut litters, mut is_wrong) = (false, false);
        let is_same = match self.shape(expr) {
            Shape::And(left, right) => {
                litters = matches!(self.shape(right), Shape::And(..));
                self.is_operation(left) || !self.leaves_trace(right)
            }
            Shape::Or(left, right) => {
                litters = matches!(self.shape(right), Shape::Or(..));
                self.is_truth(left) || !self.is_operation(left) && !self.leaves_trace(right)
            }
            Shape::Choose([condition, then, otherwise]) => {
                litters = self.is_operation(then);
                is_wrong = litters && !self.is_operation(condition);
                litters || !self.leaves_trace(otherwise)
            }
            Shape::Operation(_) | Shape::Plain => true,
        };
        let own = match (is_wrong || litters && !is_first, is_same) {
            (true, _) => Likeness::Wrong,
            (false, true) => Likeness::Same,
            (false, false) => Likeness::Other,
        };
        let operands = self.operands(expr).into_iter().enumerate();
        operands.map(|(at, it)| self.likeness(it, is_first && at == 0)).fold(own, Likeness::max)
    }

    /// Whether a whole expression must be compiled by [`Self::on_stack`].
    pub(super) fn needs_stack(&self, expr: &Expr) -> bool {
        self.out.habits.has_stack_logic && self.likeness(expr, true) != Likeness::Same
    }

    pub(super) fn on_stack(&mut self, expr: &Expr) -> Operand {
        if self.likeness(expr, true) == Likeness::Wrong {
            let message = "cpfg can get this `?:`, `&&` or `||` wrong, and lsc gives cpfg's value";
            let hint = "give each `?:` an assignment of its own, and a comparison as its condition";
            self.faults.push(Diagnostic::warning(message).at(expr.span).hint(hint));
        }
        self.stack_whole(expr);
        let result = self.scratch();
        self.op(Op::PopAll, [result, 0, 0]);
        Slot::In(result).into()
    }

    fn stack_whole(&mut self, expr: &Expr) {
        let exits = self.stack(expr);
        self.land_all(exits);
    }

    fn land_all(&mut self, Exits { true_left, false_left, zero_outcome }: Exits) {
        [true_left, false_left, zero_outcome].concat().into_iter().for_each(|jump| self.land(jump));
    }

    /// Compiles code that leaves an expression's value on top of the stack.
    fn stack(&mut self, expr: &Expr) -> Exits {
        self.releasing(|this| match this.shape(expr) {
            Shape::And(left, right) => this.stack_logic(Op::And, left, right),
            Shape::Or(left, right) => this.stack_logic(Op::Or, left, right),
            Shape::Choose(parts) => this.stack_choice(parts),
            Shape::Operation([]) | Shape::Plain => {
                let value = this.number(expr);
                this.push_value(value);
                Exits::default()
            }
            Shape::Operation(operands) => {
                operands.iter().for_each(|operand| this.stack_whole(operand));
                this.stack_operator(expr, operands);
                Exits::default()
            }
        })
    }

    fn stack_operator(&mut self, expr: &Expr, operands: &[Expr]) {
        let mut values: Vec<_> = operands.iter().map(|_| self.pop_value()).collect();
        values.reverse();
        self.span = expr.span;
        let result = match &expr.kind {
            ExprKind::Element(element) => {
                let place = self.place_of(element.array, &values);
                self.load(place)
            }
            ExprKind::Builtin(call, _) => {
                let given: Vec<_> = values.into_iter().map(Operand::from).collect();
                self.apply(&self.checked.calls[*call], operands, &given, self.type_of(expr))
            }
            _ => unreachable!("no other operation has operands"),
        };
        self.push_value(result.slots[0]);
    }

    fn stack_logic(&mut self, op: Op, left: &Expr, right: &Expr) -> Exits {
        self.stack_whole(left);
        let skip = self.is_operation(left).then(|| {
            let value = self.peek(0);
            let goes_on = if op == Op::And { value } else { self.is_below_one(value) };
            self.jump_unless(goes_on)
        });
        let mut ending = self.stack(right);
        let mut exits = Exits::default();
        exits.zero_outcome.append(&mut ending.zero_outcome);
        match op {
            Op::And => exits.false_left.extend(ending.false_left.drain(..).chain(skip)),
            _ => exits.true_left.extend(ending.true_left.drain(..).chain(skip)),
        }
        self.land_all(ending);
        let (y, x) = (self.pop_value(), self.pop_value());
        let result = self.arithmetic(op, x, y);
        self.push_value(result);
        exits
    }

    fn stack_choice(&mut self, [condition, then, otherwise]: &[Expr; 3]) -> Exits {
        let (mut exits, mut to_otherwise, mut to_end) = (Exits::default(), Vec::new(), None);
        self.stack_whole(condition);
        if self.is_operation(condition) {
            let value = self.peek(0);
            let fails = self.arithmetic(Op::Equal, value, ZERO);
            let to_then = self.jump_unless(fails);
            self.push_value(ZERO);
            to_otherwise.push(self.jump(Op::Jump, 0));
            self.land(to_then);
        }
        self.stack_whole(then);
        if self.is_operation(then) {
            let (value, holds) = (self.peek(0), self.peek(1));
            exits.zero_outcome.push(self.jump_unless(value));
            to_otherwise.push(self.jump_unless(holds));
            let is_small = self.is_below_one(value);
            exits.true_left.push(self.jump_unless(is_small));
            to_end = Some(self.jump(Op::Jump, 0));
        }
        to_otherwise.into_iter().for_each(|jump| self.land(jump));
        let mut ending = self.stack(otherwise);
        exits.zero_outcome.append(&mut ending.zero_outcome);
        self.land_all(ending);
        let [otherwise, then, holds] = [(); 3].map(|()| self.pop_value());
        self.either(holds, |this| this.push_value(then), |this| this.push_value(otherwise));
        to_end.into_iter().for_each(|jump| self.land(jump));
        exits
    }

    fn is_below_one(&mut self, value: Slot) -> Slot {
        let square = self.arithmetic(Op::Multiply, value, value);
        self.arithmetic(Op::Less, square, Slot::Known(1.0))
    }

    fn jump_unless(&mut self, condition: Slot) -> usize {
        let condition = self.register(condition);
        self.jump(Op::JumpUnless, condition)
    }

    fn push_value(&mut self, value: Slot) {
        let value = self.register(value);
        self.op(Op::Push, [value, 0, 0]);
    }

    fn pop_value(&mut self) -> Slot {
        let register = self.scratch();
        self.op(Op::Pop, [register, 0, 0]);
        Slot::In(register)
    }

    fn peek(&mut self, depth: u16) -> Slot {
        let register = self.scratch();
        self.op(Op::Peek, [register, depth, 0]);
        Slot::In(register)
    }
}
