//! Names, types and lints: from syntax trees to a [`Checked`] grammar.

mod cpfg;
mod effects;
mod expression;
mod items;
mod lexicon;
mod libraries;
mod lints;
mod modules;
mod names;
mod overloads;
mod overrides;
mod references;
mod rules;
mod scope;
mod spelling;
mod statement;
mod systems;
pub(crate) mod tree;
mod types;
mod with;

use crate::source::{Diagnostic, Dialect, Severity, Sources, Span};
use crate::syntax::Unit;
use crate::syntax::ast::{ItemKind, Name};
pub(crate) use effects::{Node, Summary};
pub(crate) use lexicon::builtin_name;
use libraries::Libraries;
pub(crate) use overrides::Override;
pub(crate) use references::{References, Target, Visible};
pub(crate) use scope::PREDEFINED;
pub(crate) use tree::Checked;
use types::{Ty, Types};

/// Checks a grammar, the last of `units`. The result is fit to compile if no error is added.
pub(crate) fn check(
    units: &[Unit],
    dialect: Dialect,
    overrides: &[Override],
    sources: &Sources,
    faults: &mut Vec<Diagnostic>,
) -> Checked {
    let earlier_faults = faults.len();
    let libraries = Libraries::of(units, faults);
    let mut items = units.iter().flat_map(|unit| &unit.items);
    let mut checker = Checker {
        is_broken: faults.len() > earlier_faults
            || items.any(|item| matches!(item.kind, ItemKind::Broken)),
        libraries: &libraries,
        lexicon: lexicon::Lexicon::of(&libraries, dialect),
        units,
        sources,
        faults,
        out: Checked { dialect, ..Checked::default() },
        types: Types::default(),
        overloads: Default::default(),
        scope: Default::default(),
        vocabulary: spelling::Vocabulary::new(dialect),
        modules: Default::default(),
        grows: 0,
    };
    checker.items();
    checker.settle_overloads();
    checker.apply_overrides(overrides);
    checker.out.calls = checker.settle_overloads();
    checker.out.types = checker.types.resolve_all();
    let clashes = checker.overloads.clashes();
    checker.out.summary = effects::analyse(&checker.out, &clashes, checker.faults);
    checker.lint_rules();
    checker.out
}

struct Checker<'a> {
    units: &'a [Unit],
    libraries: &'a Libraries<'a>,
    lexicon: lexicon::Lexicon<'a>,
    sources: &'a Sources,
    faults: &'a mut Vec<Diagnostic>,
    /// Part of the text could not be parsed, so what seems to be missing may not be.
    is_broken: bool,
    out: Checked,
    types: Types,
    overloads: overloads::Overloads,
    scope: scope::Scope,
    /// That of the file at hand.
    vocabulary: spelling::Vocabulary,
    modules: modules::Modules,
    /// How many `grow`s there have been.
    grows: usize,
}

impl<'a> Checker<'a> {
    /// The file at hand.
    fn instance(&self) -> &'a libraries::Instance<'a> {
        &self.libraries.instances[self.scope.instance]
    }

    /// What the names of the file at hand stand under in the grammar, such as `hex.`.
    fn prefix(&self) -> &'a str {
        &self.libraries.namespaces[self.instance().namespace].prefix
    }

    /// Records a use of a name. In `hex.width`, each part stands for something.
    fn refer(&mut self, name: &Name, target: Target, is_definition: bool) {
        self.refer_from(self.scope.instance, name, target, is_definition);
    }

    /// As [`Self::refer`], for a name as another file would write it.
    fn refer_from(&mut self, instance: usize, name: &Name, target: Target, is_definition: bool) {
        let mut start = 0;
        for (dot, _) in name.text.match_indices('.').filter(|_| name.text.len() > 1) {
            if let Some(&namespace) =
                self.libraries.instances[instance].copies.get(&name.text[..dot])
            {
                let span = spelling::part(name, start, dot).span;
                self.out.references.used(span, Target::Copy(namespace - 1));
                start = dot + 1;
            }
        }
        let span =
            if start == 0 { name.span } else { spelling::part(name, start, name.text.len()).span };
        match is_definition {
            true => self.out.references.defined(span, target),
            false => self.out.references.used(span, target),
        }
    }

    fn is_lsys(&self) -> bool {
        self.out.dialect == Dialect::Lsys
    }

    fn report(&mut self, fault: Diagnostic) {
        self.faults.push(fault);
    }

    /// Doubtful code is an error in `.lsys`. cpfg runs it, so in `.l` it is a warning.
    fn doubt(&mut self, mut fault: Diagnostic) {
        fault.severity = if self.is_lsys() { Severity::Error } else { Severity::Warning };
        self.report(fault);
    }

    /// Reports that `what` must be of the type `wanted`, unless it is.
    fn expect(&mut self, wanted: Ty, found: Ty, span: Span, what: impl FnOnce() -> String) {
        if self.types.unify(wanted, found) {
            return self.propagate();
        }
        let (wanted, found) = (self.types.describe(wanted), self.types.describe(found));
        self.report(
            Diagnostic::error(format!("{} is {wanted}, but this is {found}", what())).at(span),
        );
    }
}

/// `1 argument`, `2 arguments`
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
