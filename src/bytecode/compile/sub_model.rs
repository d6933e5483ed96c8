//! Compiles `grow`, and the tasks that run again when its `with` sets a parameter.
//!
//! A constant that some `with` sets, or that depends on one, *varies*: it lives in registers even
//! if its value is known. Its task is compiled a second time, with nothing that varies folded, as
//! an [`Update`]. All other constants are folded as ever.

use super::Compiler;
use super::registers::{Operand, Slot};
use crate::builtins::{Effects, Type};
use crate::bytecode::{Instruction, Op, Site, SubModel, Update};
use crate::check::Node;
use crate::check::tree::{Expr, Grow};

impl<'a> Compiler<'a> {
    pub(super) fn grow(&mut self, grow: &Grow, ty: &Type) -> Operand {
        let needs = &self.checked.summary.sub_models[&grow.index];
        let update = |task: &Node| self.varying[task].0;
        let given = grow.params.iter().map(|it| (update(&Node::Constant(it.param)), it.span));
        let model = SubModel {
            given: given.collect(),
            updates: needs.updates.iter().map(update).collect(),
            inputs: Vec::new(),
            draws: needs.draws,
            is_shareable: needs.is_shareable,
        };
        let index = self.out.sub_models.len();
        self.out.sub_models.push(model);
        self.sub_models.push(grow.index);

        let (span, steps) = (self.span, self.places([&grow.steps]));
        let given = self.places(grow.params.iter().map(|given| &given.value).chain(&grow.seed));
        let (site, _) = self.site("begin a sub-model", given, &Type::Number);
        self.at_site(Op::GrowBegin, Site { index, ..site });
        let was_preparing = std::mem::take(&mut self.is_preparing);
        self.pieces(&grow.axiom);
        (self.is_preparing, self.span) = (was_preparing, span);
        let (site, result) = self.site("grow", steps, ty);
        self.at_site(Op::Grow, Site { index, ..site });
        result
    }

    pub(super) fn read_constant(&mut self, index: usize, ty: &Type) -> Operand {
        let stated = self.constants[index].unwrap_or(Slot::Known(0.0).into());
        match self.varying.get(&Node::Constant(index)) {
            Some(&(_, Some(home))) if !(self.is_preparing && stated.known().is_some()) => {
                // A copy, since a `let` may hold it across a `grow` that sets it.
                let copy = self.temporary(ty);
                self.copy(copy, home);
                copy
            }
            _ => stated,
        }
    }

    fn varying_tasks(&self) -> impl Iterator<Item = Node> + use<'a> {
        let summary = &self.checked.summary;
        let tasks = summary.tasks.iter().chain(&summary.late_tasks);
        tasks.copied().filter(|task| summary.varying.contains(task))
    }

    fn value_of(&self, task: Node) -> Option<(&'a str, &'a Expr)> {
        let checked = self.checked;
        match task {
            Node::Constant(index) => Some((
                &checked.constants[index].name.text,
                checked.constants[index].value.as_ref()?,
            )),
            Node::Depth(system, place) => Some(("depth", &checked.systems[system].depths[place].1)),
            _ => None,
        }
    }

    pub(super) fn reserve_updates(&mut self) {
        for task in self.varying_tasks() {
            let home = self
                .value_of(task)
                .map(|(name, value)| self.named(name, self.type_of(value), true));
            let registers = home.map(|home| self.in_registers(home)).unwrap_or_default();
            self.varying.insert(task, (self.out.updates.len(), home));
            self.out.updates.push(Update { registers, ..Update::default() });
        }
    }

    /// A task that runs again draws the numbers that it drew the first time.
    pub(super) fn keep_random(&mut self, task: Node) {
        let draws = self.checked.summary.effects(task).intersects(Effects::DRAWS | Effects::GROWS);
        if let Some(&(update, _)) = self.varying.get(&task).filter(|_| draws) {
            self.push(Instruction::wide(Op::KeepRandom, 0, update));
        }
    }

    pub(super) fn updates(&mut self) {
        for task in self.varying_tasks() {
            // It runs in the midst of other code, whose temporaries it must leave alone.
            self.registers.begin_pool();
            let (update, home) = self.varying[&task];
            self.out.updates[update].code = self.chunk(|this| match (task, this.value_of(task)) {
                (Node::Assert(index), _) => this.assert(index),
                (Node::Setting(index), _) => this.setting(index),
                (_, value) => {
                    if let Some(((_, value), home)) = value.zip(home) {
                        let value = this.expr(value);
                        this.copy(home, value);
                    }
                }
            });
            if let (Node::Constant(index), Some(home)) = (task, home)
                && self.checked.constants[index].param.is_some()
            {
                let check = self.chunk(|this| this.check_param(Op::CheckParam, index, home));
                self.out.updates[update].check = Some(check);
            }
        }
        self.registers.begin_pool();
    }

    /// Only once all code is compiled does every variable have its registers.
    pub(super) fn sub_model_inputs(&mut self) {
        let checked = self.checked;
        for (index, grow) in std::mem::take(&mut self.sub_models).into_iter().enumerate() {
            for input in &checked.summary.sub_models[&grow].inputs {
                let (operand, ty) = match *input {
                    Node::Variable(index) => (self.variables[index], checked.variables[index].ty),
                    Node::Constant(index) => (self.varying[input].1, checked.constants[index].ty),
                    _ => continue,
                };
                let place = operand.map(|operand| self.place(operand, checked.type_of(ty)));
                self.out.sub_models[index].inputs.extend(place);
            }
        }
    }
}
