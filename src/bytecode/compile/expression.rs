//! Compiles expressions.

use super::Compiler;
use super::registers::{Operand, Slot};
use crate::builtins::Type;
use crate::bytecode::{Instruction, Op, Place, Register, Site};
use crate::check::tree::{Element, Expr, ExprKind};

impl<'a> Compiler<'a> {
    pub(super) fn type_of(&self, expr: &Expr) -> &'a Type {
        self.checked.type_of(expr.ty)
    }

    pub(super) fn expr(&mut self, expr: &Expr) -> Operand {
        let outer = std::mem::replace(&mut self.span, expr.span);
        let is_inner = std::mem::replace(&mut self.is_in_expression, true);
        let ty = self.type_of(expr);
        let operand = match &expr.kind {
            _ if !is_inner && self.needs_stack(expr) => self.on_stack(expr),
            ExprKind::Literal(value) => self.literal(value),
            ExprKind::Variable(variable) => self.variable(*variable),
            ExprKind::Constant(constant) => self.read_constant(*constant, ty),
            ExprKind::Element(element) => {
                let place = self.element(element);
                self.load(place)
            }
            ExprKind::Builtin(call, arguments) => {
                self.builtin(&self.checked.calls[*call], arguments, ty)
            }
            ExprKind::Call(function, arguments) => {
                let (arguments, index) = (self.places(arguments), self.routine(*function));
                let (site, result) =
                    self.site(&self.checked.functions[*function].name.text, arguments, ty);
                self.at_site(Op::Call, Site { index, ..site });
                let draw_site = self.checked.summary.draw_sites.get(&expr.span);
                if let Some((call, &site)) = self.out.code.last_mut().zip(draw_site) {
                    call.a = site as Register;
                }
                result
            }
            ExprKind::Choose(parts) => {
                let condition = self.number(&parts[0]);
                self.branch(condition, ty, |this| this.expr(&parts[1]), |this| this.expr(&parts[2]))
            }
            ExprKind::Let(variable, parts) => {
                self.variables[*variable] = Some(self.expr(&parts[0]));
                self.expr(&parts[1])
            }
            ExprKind::Comprehension(pieces) => {
                self.op(Op::ListBegin, [0; 3]);
                self.pieces(pieces);
                self.operation(Op::ListEnd, "end the list", Vec::new(), ty)
            }
            ExprKind::Grow(grow) => self.grow(grow, ty),
            ExprKind::Broken => Slot::Known(0.0).into(),
        };
        (self.span, self.is_in_expression) = (outer, is_inner);
        operand
    }

    pub(super) fn number(&mut self, expr: &Expr) -> Slot {
        self.expr(expr).slots[0]
    }

    pub(super) fn number_register(&mut self, expr: &Expr) -> Register {
        let slot = self.number(expr);
        self.register(slot)
    }

    pub(super) fn places<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Place> {
        let place = |expr| {
            let operand = self.expr(expr);
            self.place(operand, self.type_of(expr))
        };
        exprs.into_iter().map(place).collect()
    }

    /// A site, and the temporary that takes its result.
    pub(super) fn site(&mut self, name: &str, arguments: Vec<Place>, ty: &Type) -> (Site, Operand) {
        let operand = self.temporary(ty);
        let result = self.place(operand, ty);
        (Site { name: name.to_owned(), builtin: None, index: 0, arguments, result }, operand)
    }

    pub(super) fn at_site(&mut self, op: Op, site: Site) {
        self.push(Instruction::wide(op, 0, self.out.sites.len()));
        self.out.sites.push(site);
    }

    /// An instruction that needs nothing from its site but the operands.
    pub(super) fn operation(
        &mut self,
        op: Op,
        name: &str,
        arguments: Vec<Place>,
        ty: &Type,
    ) -> Operand {
        let (site, result) = self.site(name, arguments, ty);
        self.at_site(op, site);
        result
    }

    pub(super) fn arithmetic(&mut self, op: Op, x: Slot, y: Slot) -> Slot {
        match (op, x, y) {
            (_, Slot::Known(x), Slot::Known(y)) if let Some(result) = op.arithmetic(x, y) => {
                Slot::Known(result)
            }
            (Op::Multiply | Op::Divide | Op::Power, _, Slot::Known(1.0)) => x,
            (Op::Multiply, Slot::Known(1.0), _) => y,
            (Op::Subtract, _, Slot::Known(y)) => self.arithmetic(Op::Add, x, Slot::Known(-y)),
            _ => {
                let operands = [self.scratch(), self.register(x), self.register(y)];
                self.op(op, operands);
                Slot::In(operands[0])
            }
        }
    }

    /// The register that holds an element's place among all arrays' elements.
    pub(super) fn element(&mut self, element: &Element) -> Register {
        let indices: Vec<_> = element.indices.iter().map(|index| self.number(index)).collect();
        self.place_of(element.array, &indices)
    }

    pub(super) fn place_of(&mut self, array: usize, indices: &[Slot]) -> Register {
        let (start, first_dimension) = self.arrays[array];
        let is_loose = self.out.habits.has_loose_arrays;
        let along = |this: &mut Self, dimension: usize, index: Slot| {
            let operands = [this.scratch(), this.register(index), dimension as Register];
            this.op(if is_loose { Op::Clamp } else { Op::Subscript }, operands);
            Slot::In(operands[0])
        };
        let mut place = Slot::Known(0.0);
        for (at, &index) in indices.iter().enumerate() {
            let part = along(self, first_dimension + at, index);
            place = if at == 0 { part } else { self.arithmetic(Op::Add, place, part) };
        }
        // The fractions of several indices may add up to more than the array holds.
        if is_loose && indices.len() > 1 {
            place = along(self, first_dimension + indices.len(), place);
        }
        if start > 0 {
            place = self.arithmetic(Op::Add, place, Slot::Known(start as f64));
        }
        self.register(place)
    }

    pub(super) fn load(&mut self, place: Register) -> Operand {
        let result = self.scratch();
        self.op(Op::Load, [result, place, 0]);
        Slot::In(result).into()
    }

    /// Compiles the value of one of two ways, of which only one is run.
    pub(super) fn branch(
        &mut self,
        condition: Slot,
        ty: &Type,
        then: impl FnOnce(&mut Self) -> Operand,
        otherwise: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        if let Slot::Known(holds) = condition {
            return if holds != 0.0 { then(self) } else { otherwise(self) };
        }
        let result = self.temporary(ty);
        let deliver = |this: &mut Self, value| this.copy(result, value);
        self.either(
            condition,
            |this| {
                let value = then(this);
                deliver(this, value);
            },
            |this| {
                let value = otherwise(this);
                deliver(this, value);
            },
        );
        result
    }

    pub(super) fn either(
        &mut self,
        condition: Slot,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        match condition {
            Slot::Known(0.0) => self.releasing(otherwise),
            Slot::Known(_) => self.releasing(then),
            Slot::In(register) => {
                let skip_then = self.jump(Op::JumpUnless, register);
                self.releasing(then);
                let skip_otherwise = self.jump(Op::Jump, 0);
                self.land(skip_then);
                self.releasing(otherwise);
                self.land(skip_otherwise);
            }
        }
    }
}
