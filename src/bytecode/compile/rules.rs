//! Compiles rules, control blocks and the axiom.

use super::Compiler;
use super::registers::Slot;
use crate::builtins::{Effects, Type};
use crate::bytecode::{
    Contest, Member, Moment, Op, PATTERN_BLOCK, Pattern, Place, Probe, Register, Rule, Stage,
    Storage,
};
use crate::check::Node;
use crate::check::tree::{self, Expr, ExprKind, REST_OF_BRANCH};
use crate::source::Diagnostic;
use crate::syntax::ast::Name;

impl Compiler<'_> {
    pub(super) fn systems(&mut self) {
        let checked = self.checked;
        self.out.mentions_queries = self.out.habits.interprets_in_passes
            && checked.modules.iter().any(|it| it.name == "?" && it.parameters.is_empty());
        let axiom = checked.systems[0].axiom.as_ref();
        self.out.axiom = axiom.map(|(pieces, _)| self.chunk(|this| this.pieces(pieces)));
        let mut compiled = vec![None; checked.rules.len()];
        for (index, system) in checked.systems.iter().enumerate() {
            if self.out.habits.has_loose_arrays {
                let refill = self.refill(system.arrays.clone());
                self.out.systems[index].blocks.extend(refill.map(|code| (Moment::Start, code)));
            }
            for (moment, block) in &system.blocks {
                let address = self.chunk(|this| this.statements(block));
                self.out.systems[index].blocks.push((*moment, address));
            }
            for &rule in system.rules.iter().filter(|&&r| checked.summary.is_live(Node::Rule(r))) {
                let place = *compiled[rule].get_or_insert_with(|| {
                    let rule = self.rule(rule, self.out.systems[index].draws_for_each_module);
                    self.out.rules.push(rule);
                    self.out.rules.len() - 1
                });
                self.out.systems[index].rules.push(place);
            }
        }
    }

    /// Tells the VM where the counters are, and what each system calls its own.
    pub(super) fn locate_globals(&mut self) {
        let checked = self.checked;
        let register = |&variable: &usize| match self.variables[variable]?.slots[0] {
            Slot::In(register) => Some(register),
            Slot::Known(_) => None,
        };
        if let Some(counters) = &checked.counters {
            self.out.step_register = register(&counters.step);
            self.out.length_registers = counters.lengths.iter().filter_map(register).collect();
        }
        for (index, system) in checked.systems.iter().enumerate() {
            let globals = system.globals.iter().filter_map(|global| {
                Some((&checked.variables[*global].name, Storage::Global(register(global)?)))
            });
            let arrays = (system.arrays.clone()).map(|array| {
                (&checked.arrays[array].name, Storage::Array(self.elements_of(array)))
            });
            let member = |(name, storage): (&Name, _)| {
                let external = system.externals.iter().find(|it| it.text == name.text);
                Member { name: name.text.clone(), storage, external: external.map(|it| it.span) }
            };
            self.out.systems[index].members = globals.chain(arrays).map(member).collect();
        }
    }

    pub(super) fn mark_ignored_symbols(&mut self) {
        for (system, stated) in self.out.systems.iter_mut().zip(&self.checked.systems) {
            system.ignored = vec![false; self.out.alphabet.symbols.len()];
            for (&(module, _), &symbol) in &self.symbols {
                let family = &self.checked.modules[module].family;
                system.ignored[usize::from(symbol)] = stated.ignored.contains(family)
                    || stated.considered.as_ref().is_some_and(|only| !only.contains(family));
            }
        }
    }

    /// With `all_compete`, as in a cpfg system that has a seed, a missing weight is 1.
    fn rule(&mut self, index: usize, all_compete: bool) -> Rule {
        let rule = &self.checked.rules[index];
        self.span = rule.span;
        let mut bindings = Vec::new();
        let mut pattern = |pattern| self.pattern(pattern, &mut bindings);
        let mut left: Vec<_> = rule.left.iter().map(&mut pattern).collect();
        left.reverse();
        let strict = rule.strict.iter().map(&mut pattern).collect();
        let right: Vec<_> = rule.right.iter().map(&mut pattern).collect();
        let right = right
            .into_iter()
            .zip(&rule.right)
            .map(|(p, stated)| {
                (self.checked.modules[stated.module].base != REST_OF_BRANCH).then_some(p)
            })
            .collect();

        let competes = match self.out.habits.competes_by_seed {
            true => all_compete && rule.stage == Stage::Production,
            false => rule.weight.is_some(),
        };
        let has_own_sequence = rule.stage == Stage::Homomorphism && self.out.has_own_sequence();
        let succeed = |this: &mut Self| {
            if has_own_sequence {
                this.op(Op::OwnSequence, [0; 3]);
            }
            this.statements(&rule.after);
            this.pieces(&rule.successor);
        };
        let mut weight = Slot::Known(1.0);
        let code = self.chunk(|this| {
            this.guard(rule);
            match &rule.weight {
                _ if !competes => succeed(this),
                Some(stated) => weight = this.number(stated),
                None => {}
            }
        });
        let contest = competes.then(|| Contest {
            weight: self.register(weight),
            fixed_weight: match (weight, self.out.code[code as usize].op) {
                (Slot::Known(weight @ 0.0..f64::INFINITY), Op::Done) => Some(weight),
                _ => None,
            },
            winning: self.chunk(succeed),
        });
        Rule {
            stage: rule.stage,
            span: rule.span,
            left,
            strict,
            right,
            code,
            contest,
            effects: self.checked.summary.effects(Node::Rule(index)),
            probe: self.probe(index),
            bindings,
        }
    }

    fn probe(&mut self, index: usize) -> Probe {
        let (rule, summary) = (&self.checked.rules[index], &self.checked.summary);
        let effects = summary.effects(Node::Guard(index));
        let leaves_trace = effects.intersects(Effects::ORDERED);
        let is_run = self.out.habits.tries_past_depth
            && rule.stage != Stage::Production
            && (leaves_trace || effects.contains(Effects::DRAWS));
        match rule.condition {
            _ if is_run => Probe::TracedGuard(self.chunk(|this| this.guard(rule))),
            None => Probe::Holds,
            _ if leaves_trace || rule.stage == Stage::Production => Probe::Unknown,
            _ => Probe::Guard(self.chunk(|this| this.guard(rule))),
        }
    }

    fn guard(&mut self, rule: &tree::Rule) {
        self.statements(&rule.before);
        let Some(condition) = &rule.condition else { return };
        // A `#define` or a `param` that turns a rule off is no slip, but a literal is.
        if !self.releasing(|this| this.require(condition)) && is_typed_out(condition, rule) {
            let fault = Diagnostic::warning("this rule can never fire").at(rule.span);
            self.faults.push(fault.hint("its condition never holds"));
        }
    }

    fn pattern(&mut self, pattern: &tree::Pattern, bindings: &mut Vec<(String, Place)>) -> Pattern {
        let (checked, register) = (self.checked, self.out.registers.len() as Register);
        let mut types = Vec::new();
        for &index in &pattern.variables {
            let (operand, variable) = (self.variable(index), &checked.variables[index]);
            let ty = checked.type_of(variable.ty);
            bindings.push((variable.name.text.clone(), self.place(operand, ty)));
            types.push(ty.clone());
        }
        let width = types.iter().map(Type::width).sum::<usize>() as u16;
        for _ in (usize::from(width)..PATTERN_BLOCK).filter(|_| width > 0) {
            self.new_register(String::new(), 0.0);
        }
        Pattern { symbol: self.symbol(pattern.module, types, pattern.span), width, register }
    }
}

/// Whether a condition is made of literals that stand in the rule itself.
fn is_typed_out(condition: &Expr, rule: &tree::Rule) -> bool {
    match &condition.kind {
        ExprKind::Literal(_) => {
            rule.span.join(condition.span) == rule.span && rule.span.file == condition.span.file
        }
        ExprKind::Builtin(_, arguments) => {
            arguments.iter().all(|argument| is_typed_out(argument, rule))
        }
        _ => false,
    }
}
