//! Gathers a file's statements into L-systems.

use super::spelling::Written;
use super::tree::{Array, Expr, Moment, Stage, System};
use super::{Checker, Target};
use crate::source::Diagnostic;
use crate::syntax::ast::{self, Item, ItemKind};

/// Whether a statement is part of the L-system that it stands in.
fn is_content(item: &Item) -> bool {
    use ItemKind::*;
    !matches!(
        item.kind,
        Import(_)
            | Param(_)
            | Let(..)
            | Function { .. }
            | Module { .. }
            | Assert { .. }
            | View(_)
            | Broken
    )
}

impl Checker<'_> {
    /// A new L-system begins at each `Lsystem:` but the first.
    pub(super) fn systems(&mut self, items: &[Item]) {
        let opens = |(_, item): &(usize, &Item)| matches!(item.kind, ItemKind::Lsystem(_));
        let starts = items.iter().enumerate().filter(opens).map(|(at, _)| at).skip(1);
        let mut start = 0;
        for end in starts.chain([items.len()]) {
            let items = &items[start..end];
            if !self.is_lsys() {
                self.begin_cpfg_system(items);
            }
            let mut system = self.system(items);
            if !self.is_lsys() {
                self.end_cpfg_system(items, &mut system);
            }
            self.out.systems.push(system);
            start = end;
        }
    }

    /// Only the main system's axiom is used; another's is there to try it by itself.
    pub(super) fn system(&mut self, items: &[Item]) -> System {
        let (mut system, mut stage) = (System::default(), Stage::Production);
        let (first_variable, first_array) = (self.out.variables.len(), self.out.arrays.len());
        let counting = (0..items.len()).filter(|&at| !self.is_replaced_in_cpfg(items, at));
        let counting: Vec<_> = counting.map(|at| &items[at]).collect();
        self.globals(items, &mut system);
        for item in &counting {
            if let ItemKind::Block(Moment::Start, block) = &item.kind {
                let block = self.outside_rules(|this| this.statements(block));
                system.blocks.push((Moment::Start, block));
            }
        }
        let mut has_ended = false;
        for item in counting.into_iter().filter(|item| is_content(item)) {
            if std::mem::replace(&mut has_ended, matches!(item.kind, ItemKind::EndLsystem)) {
                let fault = Diagnostic::error("this stands after `endlsystem`").at(item.span);
                self.report(fault.hint("move it up, or begin another system with `Lsystem: 2`"));
            }
            match &item.kind {
                ItemKind::Section { stage: next, warns } => {
                    stage = *next;
                    system.warns_of_depth |= *warns && stage == Stage::Homomorphism;
                }
                ItemKind::Rule(rule) => system.rules.push(self.rule(rule, stage, item.span)),
                ItemKind::Axiom(pieces) => {
                    if system.axiom.is_some() {
                        self.report(Diagnostic::error("there is an axiom already").at(item.span));
                    }
                    let axiom = self.outside_rules(|this| this.pieces(pieces));
                    self.lint_brackets(&axiom);
                    system.axiom = Some((axiom, item.span));
                }
                _ => self.option(item, stage, &mut system),
            }
        }
        self.scope.visible_globals.clear();
        let variables = first_variable..self.out.variables.len();
        system.globals = variables.filter(|&index| self.out.variables[index].is_global).collect();
        system.arrays = first_array..self.out.arrays.len();
        system
    }

    fn outside_rules<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.is_outside_rules = true;
        let result = self.scoped(inside);
        self.scope.is_outside_rules = false;
        result
    }

    /// Declares arrays and globals.
    fn globals(&mut self, items: &[Item], system: &mut System) {
        for item in items {
            match &item.kind {
                ItemKind::Block(_, block) => self.declare_globals(block),
                ItemKind::Arrays(arrays) => {
                    arrays.iter().for_each(|array| self.array(array));
                    let externals = arrays.iter().filter(|array| array.is_external);
                    system.externals.extend(externals.map(|array| array.name.clone()));
                }
                _ => {}
            }
        }
        self.scope.visible_globals = self.scope.globals.clone();
    }

    fn array(&mut self, array: &ast::Array) {
        if array.dimensions.is_empty() {
            if !self.scope.globals.contains_key(&array.name.text) {
                self.declare_global(&array.name);
            }
            return;
        }
        let (index, name) = (self.out.arrays.len(), array.name.clone());
        let dimensions = array.dimensions.iter().map(|size| self.number(size, "a size")).collect();
        let values =
            array.values.iter().map(|value| self.number(value, "an array's element")).collect();
        if self.scope.arrays.insert(name.text.clone(), index).is_some() {
            self.report(
                Diagnostic::error(format!("`{}` is defined twice", name.text)).at(name.span),
            );
        }
        self.out.references.defined(name.span, Target::Array(index));
        self.out.arrays.push(Array { name: self.qualified(&name), dimensions, values });
    }

    fn option(&mut self, item: &Item, stage: Stage, system: &mut System) {
        match &item.kind {
            ItemKind::Lsystem(Some(label)) => match self.cpfg_label(label) {
                None => self.once(&mut system.label, label, "the label"),
                named => system.label = named,
            },
            ItemKind::Steps(steps) => self.once(&mut system.steps, steps, "the derivation length"),
            ItemKind::Seed(seed) if stage == Stage::Homomorphism => {
                self.once(&mut system.homomorphism_seed, seed, "the seed");
            }
            ItemKind::Seed(seed) => self.once(&mut system.seed, seed, "the seed"),
            ItemKind::MaximumDepth(_) if stage == Stage::Production => {
                let message = "`maximum depth` belongs under `decomposition` or `homomorphism`";
                self.report(Diagnostic::error(message).at(item.span));
            }
            ItemKind::MaximumDepth(depth) => {
                system.depths.push((stage, self.option_value(depth, "a depth")))
            }
            ItemKind::Random(scheme) => self.random_scheme(scheme),
            ItemKind::Ring => system.is_ring = true,
            ItemKind::Ignore(row) => system.ignored.extend(self.module_names(row)),
            ItemKind::Consider(row) => {
                system.considered.get_or_insert_default().extend(self.module_names(row));
            }
            ItemKind::Block(moment, block) if *moment != Moment::Start => {
                let assigned = self.scope.assigned.clone();
                system.blocks.push((*moment, self.outside_rules(|this| this.statements(block))));
                self.scope.assigned = assigned;
            }
            _ => {}
        }
    }

    fn random_scheme(&mut self, scheme: &ast::Name) {
        if !scheme.text.eq_ignore_ascii_case("lineage") {
            let fault = Diagnostic::error("only `lineage` may follow `random:`").at(scheme.span);
            self.report(fault.suggest(Some("lineage")));
        }
        self.out.uses_lineage = true;
    }

    /// Gives their families.
    fn module_names(&mut self, row: &[ast::Spelling]) -> Vec<usize> {
        let mut families = Vec::new();
        for Written { name, .. } in self.split(row) {
            if let Some(counts) = self.vocabulary.words.get(&name.text) {
                let module = self.module_kind(&name, counts[0]);
                self.refer(&name, Target::Module(module), false);
            }
            families.push(self.family(&name));
        }
        families
    }

    fn once(&mut self, slot: &mut Option<Expr>, value: &ast::Expr, what: &str) {
        if slot.replace(self.option_value(value, what)).is_some() {
            self.doubt(Diagnostic::error(format!("{what} is given twice")).at(value.span));
        }
    }

    /// cpfg works an option out as it reads the file, when no global has a value.
    fn option_value(&mut self, value: &ast::Expr, what: &str) -> Expr {
        let hidden = (!self.is_lsys()).then(|| std::mem::take(&mut self.scope.visible_globals));
        let value = self.scoped(|this| this.number(value, what));
        self.scope.visible_globals.extend(hidden.into_iter().flatten());
        value
    }
}
