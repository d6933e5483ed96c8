//! Compiles calls of built-in functions and operators.

use super::Compiler;
use super::registers::{Operand, Slot};
use crate::builtins::{Effects, Function, Intrinsic, Run, Shortcut, Type, Value};
use crate::bytecode::{Instruction, Op, Site};
use crate::check::tree::{Expr, ExprKind, Overload};

/// The opcode of a binary operator, and whether it takes its operands the other way round.
pub(super) fn opcode(intrinsic: Intrinsic) -> Option<(Op, bool)> {
    Some(match intrinsic {
        Intrinsic::Add => (Op::Add, false),
        Intrinsic::Subtract => (Op::Subtract, false),
        Intrinsic::Multiply => (Op::Multiply, false),
        Intrinsic::Divide => (Op::Divide, false),
        Intrinsic::Remainder => (Op::Remainder, false),
        Intrinsic::Power => (Op::Power, false),
        Intrinsic::Less => (Op::Less, false),
        Intrinsic::LessOrEqual => (Op::LessOrEqual, false),
        Intrinsic::Greater => (Op::Less, true),
        Intrinsic::GreaterOrEqual => (Op::LessOrEqual, true),
        Intrinsic::Equal => (Op::Equal, false),
        Intrinsic::Unequal => (Op::Unequal, false),
        Intrinsic::And => (Op::And, false),
        Intrinsic::Or => (Op::Or, false),
        _ => return None,
    })
}

impl Compiler<'_> {
    /// The built-in that an expression calls at its top, with the arguments.
    pub(super) fn called<'e>(&self, expr: &'e Expr) -> Option<(&'static Function, &'e [Expr])> {
        let ExprKind::Builtin(call, arguments) = &expr.kind else { return None };
        Some((self.checked.calls[*call].signature.function?, arguments))
    }

    pub(super) fn builtin(
        &mut self,
        overload: &Overload,
        arguments: &[Expr],
        ty: &Type,
    ) -> Operand {
        let Some(function) = overload.signature.function else { return Slot::Known(0.0).into() };
        match (function.run, arguments) {
            (Run::Intrinsic(which @ (Intrinsic::And | Intrinsic::Or)), [left, right]) => {
                return self.short_circuit(which == Intrinsic::And, left, right);
            }
            (Run::Intrinsic(Intrinsic::Scan), _) => return self.scan(function, arguments),
            _ => {}
        }
        let given: Vec<_> = arguments.iter().map(|argument| self.expr(argument)).collect();
        self.apply(overload, arguments, &given, ty)
    }

    /// Calls a built-in on arguments that have been compiled to `given`.
    pub(super) fn apply(
        &mut self,
        overload: &Overload,
        arguments: &[Expr],
        given: &[Operand],
        ty: &Type,
    ) -> Operand {
        let Some(function) = overload.signature.function else { return Slot::Known(0.0).into() };
        let (mut operands, mut types) = (Vec::new(), Vec::new());
        for &(parameter, argument) in &overload.fillers {
            let parameter = &overload.signature.parameters[parameter];
            let default = parameter.default.as_ref().unwrap_or(&Value::Number(0.0));
            operands.push(argument.map_or_else(|| self.literal(default), |at| given[at]));
            types.push(argument.map_or(&parameter.ty, |at| self.type_of(&arguments[at])));
        }
        if let Some(&site) = self.checked.summary.draw_sites.get(&self.span)
            && function.run.effects().contains(Effects::DRAWS)
        {
            self.push(Instruction::wide(Op::DrawSite, 0, site as usize));
        }
        if let Some(result) = self.inline(function, &operands, ty) {
            return result;
        }
        let places =
            operands.into_iter().zip(types).map(|(operand, ty)| self.place(operand, ty)).collect();
        let (site, result) = self.site(function.name(), places, ty);
        self.at_site(Op::Builtin, Site { builtin: Some(function), ..site });
        result
    }

    fn short_circuit(&mut self, is_and: bool, left: &Expr, right: &Expr) -> Operand {
        let left = self.number(left);
        let truth = |this: &mut Self| {
            let right = this.number(right);
            this.arithmetic(Op::Unequal, right, Slot::Known(0.0)).into()
        };
        match is_and {
            true => self.branch(left, &Type::Number, truth, |_| Slot::Known(0.0).into()),
            false => self.branch(left, &Type::Number, |_| Slot::Known(1.0).into(), truth),
        }
    }

    /// `fscanf` writes into its arguments' registers. Those of elements are then stored back.
    fn scan(&mut self, function: &'static Function, arguments: &[Expr]) -> Operand {
        let places = self.places(arguments);
        let targets: Vec<_> = places.iter().map(|place| place.registers[0]).collect();
        let (site, result) = self.site(function.name(), places, &Type::Number);
        self.at_site(Op::Builtin, Site { builtin: Some(function), ..site });
        for (argument, target) in arguments.iter().zip(targets).skip(2) {
            if let ExprKind::Element(element) = &argument.kind {
                let place = self.element(element);
                self.op(Op::Store, [target, place, 0]);
            }
        }
        result
    }

    /// Compiles what needs no call site.
    fn inline(
        &mut self,
        function: &'static Function,
        operands: &[Operand],
        ty: &Type,
    ) -> Option<Operand> {
        let slot =
            |index: usize| operands.get(index).map_or(Slot::Known(0.0), |operand| operand.slots[0]);
        Some(match (function.run, slot(0), slot(1)) {
            (Run::Math(math), Slot::Known(x), _) => Slot::Known(math(x)).into(),
            (Run::Math2(math), Slot::Known(x), Slot::Known(y)) => Slot::Known(math(x, y)).into(),
            (Run::Math(_), x, _) => self.math(Op::Math, function, x, x),
            (Run::Math2(_), x, y) => self.math(Op::Math2, function, x, y),
            (Run::Intrinsic(intrinsic), ..) => self.intrinsic(intrinsic, operands, ty)?,
            (Run::Shortened(Shortcut::List, _), ..) => {
                // What is not finite is left to the call, which refuses it.
                let is_finite = |slot: &Slot| matches!(slot, Slot::Known(x) if x.is_finite());
                let known = |it: &Operand| it.known().filter(|_| it.used().iter().all(is_finite));
                self.literal(&operands.iter().map(known).collect::<Option<Value>>()?)
            }
            _ => return None,
        })
    }

    fn math(&mut self, op: Op, function: &'static Function, x: Slot, y: Slot) -> Operand {
        let known = self.out.maths.iter().position(|known| known.signature == function.signature);
        let math = known.unwrap_or(self.out.maths.len()) as u8;
        self.out.maths.extend(known.is_none().then_some(function));
        let operands = [self.scratch(), self.register(x), self.register(y)];
        self.push(Instruction { math, ..Instruction::new(op, operands) });
        Slot::In(operands[0]).into()
    }

    fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        operands: &[Operand],
        ty: &Type,
    ) -> Option<Operand> {
        use Intrinsic::*;
        self.out.reads_extents |= matches!(intrinsic, Extent(_));
        let mut each = |op, x: Operand, y: Operand| {
            Operand::build(ty.width(), |axis| self.arithmetic(op, x.slots[axis], y.slots[axis]))
        };
        Some(match (intrinsic, operands) {
            (_, &[x, y]) if let Some((op, is_swapped)) = opcode(intrinsic) => {
                if is_swapped {
                    each(op, y, x)
                } else {
                    each(op, x, y)
                }
            }
            (Negate, &[x]) => each(Op::Multiply, x, Slot::Known(-1.0).into()),
            (Not, &[x]) => each(Op::Equal, x, Slot::Known(0.0).into()),
            (Mix, &[from, to, fraction]) => {
                let way = each(Op::Subtract, to, from);
                let part = each(Op::Multiply, way, fraction);
                each(Op::Add, from, part)
            }
            (Vec3, _) => Operand::build(3, |axis| operands[axis].slots[0]),
            (Coordinate(axis), &[vector]) => vector.slots[axis].into(),
            (Uniform, &[most]) => {
                let operands = [self.scratch(), self.register(most.slots[0]), 0];
                self.op(Op::Uniform, operands);
                Slot::In(operands[0]).into()
            }
            _ => return None,
        })
    }
}
