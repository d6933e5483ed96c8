//! Compiles what runs once, before the derivation: constants, parameters, settings and arrays.

use super::Compiler;
use super::registers::Slot;
use crate::builtins::Type;
use crate::bytecode::{Dimension, Op, Param, REGISTERS, Register, Site, System};
use crate::check::tree::{self, Array, Expr, Preparation};
use crate::limits::MAX_ELEMENTS;

impl Compiler<'_> {
    pub(super) fn preparation(&mut self) {
        let checked = self.checked;
        self.out.preparation = self.chunk(|this| {
            checked.preparations.iter().for_each(|step| this.releasing(|this| this.prepare(step)));
            checked.arrays.iter().for_each(|array| this.array(array));
            checked.systems.iter().for_each(|system| this.options(system));
        });
    }

    fn prepare(&mut self, step: &Preparation) {
        match step {
            Preparation::Constant(index) => self.constant(*index),
            Preparation::Assert { condition, message } => {
                let holds = self.number(condition);
                let fail = |this: &mut Self| {
                    let message = this.places([message]);
                    this.span = condition.span;
                    this.operation(Op::Assert, "fail", message, &Type::Number);
                };
                self.either(holds, |_| {}, fail);
            }
            Preparation::Setting(name, value) => {
                self.span = value.span;
                let value = self.places([value]);
                self.operation(Op::Setting, name, value, &Type::Number);
            }
        }
    }

    fn constant(&mut self, index: usize) {
        let constant = &self.checked.constants[index];
        let Some(value) = &constant.value else { return };
        let (mut operand, ty) = (self.expr(value), self.type_of(value));
        self.span = constant.name.span;
        if operand.known().is_none() {
            let kept = self.named(&constant.name.text, ty, true);
            self.copy(kept, operand);
            operand = kept;
        }
        self.constants[index] = Some(operand);
        let Some(tree::Param { doc, range, choices, step }) = &constant.param else { return };
        let mut arguments = vec![self.place(operand, ty)];
        arguments.extend(self.places(range.iter().flatten().chain(choices).chain(step)));
        let (site, _) = self.site(&constant.name.text, arguments, &Type::Number);
        self.at_site(Op::Param, Site { index: self.out.params.len(), ..site });
        let (has_range, has_choices, has_step) =
            (range.is_some(), choices.is_some(), step.is_some());
        self.out.params.push(Param { doc: doc.clone(), has_range, has_choices, has_step });
    }

    /// A number that must be known before anything runs.
    fn fixed_number(&mut self, expr: &Expr, what: &str) -> f64 {
        if let Slot::Known(number) = self.number(expr) {
            return number;
        }
        self.span = expr.span;
        self.error(format!("{what} must be plain arithmetic on numbers and parameters"));
        1.0
    }

    fn array(&mut self, Array { name, dimensions, values }: &Array) {
        let size = |size| self.fixed_number(size, "an array's size") as usize;
        let sizes: Vec<usize> = dimensions.iter().map(size).collect();
        let length = sizes.iter().fold(1, |length: usize, &size| length.saturating_mul(size));
        let (start, text) = (self.out.elements, &name.text);
        self.arrays.push((start, self.out.dimensions.len()));
        self.span = name.span;
        if length == 0 {
            return self.error(format!("each size of `{text}` must be at least 1"));
        }
        if length > MAX_ELEMENTS - start || self.out.dimensions.len() + sizes.len() > REGISTERS {
            return self.error(format!("arrays are past the limit of {MAX_ELEMENTS} elements"));
        }
        if values.len() > length {
            return self
                .error(format!("`{text}` holds {length} numbers, but is given {}", values.len()));
        }
        self.out.elements += length;
        for (at, &size) in sizes.iter().enumerate() {
            let stride = sizes[at + 1..].iter().product();
            self.out.dimensions.push(Dimension { array: text.clone(), size, stride });
        }
        for (place, value) in (start..).zip(values) {
            self.releasing(|this| match this.number(value) {
                Slot::Known(number) => this.out.initial_elements.push((place, number)),
                Slot::In(register) => {
                    let place = this.register(Slot::Known(place as f64));
                    this.op(Op::Store, [register, place, 0]);
                }
            });
        }
    }

    fn kept(&mut self, name: &str, value: &Expr) -> Register {
        let from = self.expr(value);
        // A `grow` in a constant needs the depths before this code has run.
        if from.known().is_some() {
            return self.register(from.slots[0]);
        }
        let to = self.named(name, &Type::Number, false);
        self.copy(to, from);
        self.register(to.slots[0])
    }

    fn options(&mut self, system: &tree::System) {
        if self.out.systems.is_empty() {
            let mut seed = |seed| self.fixed_number(seed, "a seed") as i64 as u64;
            let seeds = (
                system.seed.as_ref().map(&mut seed),
                system.homomorphism_seed.as_ref().map(&mut seed),
            );
            (self.out.seed, self.out.homomorphism_seed) = (seeds.0.unwrap_or(0), seeds.1);
            self.out.steps =
                system.steps.as_ref().map(|steps| (self.kept("steps", steps), steps.span));
        }
        let label = system.label.as_ref().map_or(1.0, |label| self.fixed_number(label, "a label"));
        if self.out.systems.iter().any(|earlier| earlier.label == label) {
            self.span = system.label.as_ref().map_or(self.span, |label| label.span);
            self.error(format!("two L-systems have the label {label}"));
        }
        let depths = system
            .depths
            .iter()
            .map(|(stage, depth)| (*stage, self.kept("depth", depth)))
            .collect();
        self.out.systems.push(System {
            label,
            depths,
            is_ring: system.is_ring,
            warns_of_depth: system.warns_of_depth,
            draws_for_each_module: self.is_cpfg() && system.seed.is_some(),
            ..System::default()
        });
    }
}
