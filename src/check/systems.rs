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
            if !self.is_lsys() {
                self.scope.globals.clear();
                self.scope.arrays.clear();
            }
            let system = self.system(&items[start..end]);
            self.out.systems.push(system);
            start = end;
        }
    }

    /// Only the main system's axiom is used; another's is there to try it by itself.
    pub(super) fn system(&mut self, items: &[Item]) -> System {
        let (mut system, mut stage) = (System::default(), Stage::Production);
        self.globals(items, &mut system);
        let mut has_ended = false;
        for item in items.iter().filter(|item| is_content(item)) {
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
                    let axiom = self.pieces(pieces);
                    self.lint_brackets(&axiom);
                    system.axiom = Some((axiom, item.span));
                }
                _ => self.option(item, stage, &mut system),
            }
        }
        self.scope.visible_globals.clear();
        system
    }

    /// Declares arrays and globals, and checks the `Start` blocks, which give them their values.
    fn globals(&mut self, items: &[Item], system: &mut System) {
        for item in items {
            match &item.kind {
                ItemKind::Block(_, block) => self.declare_globals(block),
                ItemKind::Arrays(arrays) => arrays.iter().for_each(|array| self.array(array)),
                _ => {}
            }
        }
        self.scope.visible_globals = self.scope.globals.clone();
        for item in items {
            if let ItemKind::Block(Moment::Start, block) = &item.kind {
                system.blocks.push((Moment::Start, self.scoped(|this| this.statements(block))));
            }
        }
    }

    fn array(&mut self, array: &ast::Array) {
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
            ItemKind::Lsystem(Some(label)) => self.once(&mut system.label, label, "the label"),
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
                system.depths.push((stage, self.number(depth, "a depth")))
            }
            ItemKind::Random(scheme) => self.random_scheme(scheme),
            ItemKind::Ring => system.is_ring = true,
            ItemKind::Ignore(row) => system.ignored.extend(self.module_names(row)),
            ItemKind::Consider(row) => {
                system.considered.get_or_insert_default().extend(self.module_names(row));
            }
            ItemKind::Block(moment, block) if *moment != Moment::Start => {
                let assigned = self.scope.assigned.clone();
                system.blocks.push((*moment, self.scoped(|this| this.statements(block))));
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
        if slot.replace(self.number(value, what)).is_some() {
            self.doubt(Diagnostic::error(format!("{what} is given twice")).at(value.span));
        }
    }
}
