//! Compiles the tasks that run before the axiom: constants, settings, arrays and options.

use std::ops::Range;

use super::Compiler;
use super::registers::{Operand, Slot};
use crate::builtins::Type;
use crate::bytecode::{Address, Dimension, Op, Param, REGISTERS, Register, Site, System};
use crate::check::Node;
use crate::check::tree::{self, Array, Assert, Expr};
use crate::limits::MAX_ELEMENTS;
use crate::source::Diagnostic;

impl Compiler<'_> {
    pub(super) fn preparation(&mut self) {
        let (checked, habits) = (self.checked, self.out.habits);
        let system = |system: &tree::System| System {
            label: f64::NAN,
            depths: system.depths.iter().map(|(stage, _)| (*stage, 0)).collect(),
            is_ring: system.is_ring,
            warns_of_depth: system.warns_of_depth,
            draws_for_each_module: habits.competes_by_seed && system.seed.is_some(),
            ..System::default()
        };
        self.out.systems = checked.systems.iter().map(system).collect();
        self.reserve_updates();
        self.is_preparing = true;
        [self.out.preparation, self.out.late_preparation] =
            [&checked.summary.tasks, &checked.summary.late_tasks].map(|tasks| {
                self.chunk(|this| tasks.iter().for_each(|&t| this.releasing(|this| this.task(t))))
            });
        self.is_preparing = false;
    }

    fn task(&mut self, task: Node) {
        let checked = self.checked;
        self.keep_random(task);
        match task {
            Node::Constant(index) => self.constant(index),
            Node::Assert(index) => self.assert(index),
            Node::Setting(index) => self.setting(index),
            Node::Array(index) => self.array(index),
            Node::Header(index) => self.header(index),
            Node::Steps => {
                let steps = checked.systems[0].steps.as_ref();
                self.out.steps = steps.map(|steps| (self.option(task, steps), steps.span));
            }
            Node::Depth(system, place) => {
                let register = self.option(task, &checked.systems[system].depths[place].1);
                self.out.systems[system].depths[place].1 = register;
            }
            _ => unreachable!("only tasks are scheduled"),
        }
    }

    pub(super) fn assert(&mut self, index: usize) {
        let Assert { condition, message } = &self.checked.asserts[index];
        let holds = self.number(condition);
        let fail = |this: &mut Self| {
            let message = this.places([message]);
            this.span = condition.span;
            this.operation(Op::Assert, "fail", message, &Type::Number);
        };
        self.either(holds, |_| {}, fail);
    }

    pub(super) fn setting(&mut self, index: usize) {
        let tree::Setting { name, value, .. } = &self.checked.settings[index];
        self.span = value.span;
        let value = self.places([value]);
        let (site, _) = self.site(&name.text, value, &Type::Number);
        self.at_site(Op::Setting, Site { index, ..site });
    }

    /// Compiles a task's value, and gives where it stays for the rest of the run.
    fn kept(&mut self, task: Node, name: &str, value: &Expr) -> Operand {
        let operand = self.expr(value);
        let home = match self.varying.get(&task) {
            Some(&(_, Some(home))) => home,
            _ if operand.known().is_some() => return operand,
            _ => self.named(name, self.type_of(value), true),
        };
        self.copy(home, operand);
        if operand.known().is_some() { operand } else { home }
    }

    fn option(&mut self, task: Node, value: &Expr) -> Register {
        let kept = self.kept(task, "option", value);
        let home = self.varying.get(&task).and_then(|&(_, home)| home).unwrap_or(kept);
        self.register(home.slots[0])
    }

    fn constant(&mut self, index: usize) {
        let constant = &self.checked.constants[index];
        let Some(value) = &constant.value else { return };
        self.span = constant.name.span;
        let operand = self.kept(Node::Constant(index), &constant.name.text, value);
        self.constants[index] = Some(operand);
        let is_exposed = constant.param.as_ref().is_some_and(|param| param.is_exposed);
        self.check_param(if is_exposed { Op::Param } else { Op::CheckParam }, index, operand);
    }

    /// Holds a constant to its range, if it is a parameter.
    pub(super) fn check_param(&mut self, op: Op, index: usize, value: Operand) {
        let constant = &self.checked.constants[index];
        let Some(tree::Param { doc, range, choices, step, set_at, .. }) = &constant.param else {
            return;
        };
        self.span = set_at.filter(|_| self.is_preparing).unwrap_or(constant.name.span);
        let mut arguments = vec![self.place(value, self.checked.type_of(constant.ty))];
        arguments.extend(self.places(range.iter().flatten().chain(choices).chain(step)));
        let (site, _) = self.site(&constant.name.text, arguments, &Type::Number);
        self.at_site(op, Site { index: self.out.params.len(), ..site });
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

    fn array(&mut self, index: usize) {
        let Array { name, dimensions, values } = &self.checked.arrays[index];
        let size = |size| self.fixed_number(size, "an array's size") as usize;
        let sizes: Vec<usize> = dimensions.iter().map(size).collect();
        let length = sizes.iter().fold(1, |length: usize, &size| length.saturating_mul(size));
        let (start, text) = (self.out.elements, &name.text);
        self.arrays[index] = (start, self.out.dimensions.len());
        self.span = name.span;
        if length == 0 {
            return self.error(format!("each size of `{text}` must be at least 1"));
        }
        if length > MAX_ELEMENTS - start || self.out.dimensions.len() + sizes.len() >= REGISTERS {
            return self.error(format!("arrays are past the limit of {MAX_ELEMENTS} elements"));
        }
        if values.len() > length {
            let message = format!("`{text}` holds {length} numbers, but is given {}", values.len());
            if !self.out.habits.has_loose_arrays {
                return self.error(message);
            }
            let hint = "as in cpfg, the rest are left out";
            self.faults.push(Diagnostic::warning(message).at(name.span).hint(hint));
        }
        self.out.elements += length;
        for (at, &size) in sizes.iter().enumerate() {
            let stride = sizes[at + 1..].iter().product();
            self.out.dimensions.push(Dimension { array: text.clone(), size, stride });
        }
        // After its dimensions comes the whole array, taken as one row.
        self.out.dimensions.push(Dimension { array: text.clone(), size: length, stride: 1 });
        for (place, value) in (start..start + length).zip(values) {
            self.releasing(|this| match this.number(value) {
                Slot::Known(number) => this.out.initial_elements.push((place, number)),
                Slot::In(register) => this.store(register, place),
            });
        }
    }

    fn store(&mut self, value: Register, place: usize) {
        let place = self.register(Slot::Known(place as f64));
        self.op(Op::Store, [value, place, 0]);
    }

    /// The places of an array's elements.
    pub(super) fn elements_of(&self, array: usize) -> Range<usize> {
        let (start, first_dimension) = self.arrays[array];
        let whole = first_dimension + self.checked.arrays[array].dimensions.len();
        start..start + self.out.dimensions.get(whole).map_or(0, |whole| whole.size)
    }

    /// Code that works out again those starting values of some arrays that are no constants.
    pub(super) fn refill(&mut self, arrays: Range<usize>) -> Option<Address> {
        let (checked, mut unknown) = (self.checked, Vec::new());
        for array in arrays {
            let initial = &self.out.initial_elements;
            let is_unknown =
                |place: &usize| initial.binary_search_by_key(place, |it| it.0).is_err();
            let values = self.elements_of(array).zip(&checked.arrays[array].values);
            unknown.extend(values.filter(|(place, _)| is_unknown(place)));
        }
        let fill = |this: &mut Self| {
            for &(place, value) in &unknown {
                let value = this.releasing(|this| this.number_register(value));
                this.store(value, place);
            }
        };
        (!unknown.is_empty()).then(|| self.chunk(fill))
    }

    fn header(&mut self, index: usize) {
        let system = &self.checked.systems[index];
        if index == 0 {
            let mut seed = |seed| self.fixed_number(seed, "a seed") as i64 as u64;
            let [seed, of_homomorphism] =
                [&system.seed, &system.homomorphism_seed].map(|s| s.as_ref().map(&mut seed));
            (self.out.seed, self.out.homomorphism_seed) = (seed.unwrap_or(0), of_homomorphism);
        }
        let label = system.label.as_ref().map_or(1.0, |label| self.fixed_number(label, "a label"));
        if self.out.systems.iter().any(|earlier| earlier.label == label) {
            self.span = system.label.as_ref().map_or(self.span, |label| label.span);
            let message = format!("two L-systems have the label {label}");
            match self.out.habits.has_instances {
                true => self.faults.push(
                    Diagnostic::warning(message).at(self.span).hint("as in cpfg, the first counts"),
                ),
                false => self.error(message),
            }
        }
        self.out.systems[index].label = label;
    }
}
