//! What each name means where it stands.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Declared, FileNames, Kind, likeliest, private_fault};
use super::tree::{ExprKind, Variable};
use super::{Checker, Target, Ty};
use crate::source::{Diagnostic, Severity, Span};
use crate::syntax::ast::Name;

pub(crate) const PREDEFINED: &[(&str, f64)] =
    &[("pi", std::f64::consts::PI), ("true", 1.0), ("false", 0.0)];

pub(super) type Names = FxHashMap<String, usize>;

#[derive(Default)]
pub(super) struct Scope {
    /// The file at hand.
    pub instance: usize,
    /// The top-level names that it sees: its own, over those of its imports.
    pub file: FileNames,
    /// What the importers of each file see.
    pub exports: Vec<FileNames>,
    /// The private names of the standard library that have had their warning.
    pub borrowed: FxHashSet<Span>,
    /// These and the globals are those of the file's namespace.
    pub arrays: Names,
    /// All that have been declared.
    pub globals: Names,
    /// Those that the code at hand sees: rules, blocks and options do, and declarations don't.
    pub visible_globals: Names,
    /// The code at hand is a control block or the axiom.
    pub is_outside_rules: bool,
    /// Innermost last.
    pub locals: Vec<usize>,
    /// The variables that have a value whichever way the code so far went.
    pub assigned: FxHashSet<usize>,
}

impl Checker<'_> {
    pub(super) fn new_variable(&mut self, name: &Name, ty: Ty, is_lasting: bool) -> usize {
        if name.text.contains('.') {
            let message = format!("`{}` is not a global of that library", name.text);
            self.report(Diagnostic::error(message).at(name.span));
        }
        let index = self.out.variables.len();
        self.out.variables.push(Variable { name: name.clone(), ty, is_lasting, is_global: false });
        self.out.references.defined(name.span, Target::Variable(index));
        index
    }

    /// Declares a local that has its value from the start.
    pub(super) fn bind(&mut self, name: &Name, ty: Ty) -> usize {
        let variable = self.new_variable(name, ty, false);
        self.scope.locals.push(variable);
        self.scope.assigned.insert(variable);
        variable
    }

    /// Runs `inside`, and forgets the locals that it declares.
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.locals.len();
        let result = inside(self);
        for local in self.scope.locals.drain(outer..) {
            self.scope.assigned.remove(&local);
        }
        result
    }

    /// The type of a new variable or parameter. cpfg has only numbers.
    pub(super) fn open_type(&mut self) -> Ty {
        if self.is_lsys() { self.types.unknown() } else { Ty::NUMBER }
    }

    pub(super) fn local(&self, name: &str) -> Option<usize> {
        self.scope
            .locals
            .iter()
            .rfind(|&&local| self.out.variables[local].name.text == name)
            .copied()
    }

    fn variable(&mut self, name: &Name) -> Option<usize> {
        let global = self.scope.visible_globals.get(&name.text);
        let variable = self.local(&name.text).or(global.copied())?;
        if self.out.variables[variable].name.span != name.span {
            self.refer(name, Target::Variable(variable), false);
        }
        Some(variable)
    }

    /// Whether it is private to another file, which can only be one of the standard library.
    fn is_borrowed(&self, declared: Declared) -> bool {
        declared.is_private && declared.instance != self.scope.instance
    }

    /// The index of the constant or function that a name stands for.
    pub(super) fn top_level(&mut self, kind: Kind, name: &Name) -> Option<usize> {
        let declared = self.scope.file.get(kind, &name.text)?;
        if self.is_borrowed(declared) {
            self.warn_of_borrowing(name, declared.span);
        }
        Some(declared.index)
    }

    pub(super) fn warn_of_borrowing(&mut self, name: &Name, declared: Span) {
        if self.scope.borrowed.insert(declared) {
            let fault = private_fault(&name.text, declared, self.sources).at(name.span);
            let fault = fault.hint("it may change with the library; copy it into your grammar");
            self.report(Diagnostic { severity: Severity::Warning, ..fault });
        }
    }

    /// The fault of a name that an import has, but keeps to itself.
    pub(super) fn hidden(&self, name: &Name) -> Option<Diagnostic> {
        let declared = self.scope.file.hidden(&name.text)?;
        Some(private_fault(&name.text, declared, self.sources).at(name.span))
    }

    /// Whether a name such as `v.x` is a coordinate, though a library is also called `v`.
    pub(super) fn is_coordinate(&self, text: &str) -> bool {
        let Some((vector, "x" | "y" | "z")) = text.rsplit_once('.') else { return false };
        let is_known = |name: &str| {
            self.scope.visible_globals.contains_key(name)
                || self.scope.file.get(Kind::Constant, name).is_some()
        };
        self.local(vector).is_some() || !is_known(text) && is_known(vector)
    }

    pub(super) fn read(&mut self, name: &Name) -> (ExprKind, Ty) {
        if let Some(variable) = self.variable(name) {
            self.check_is_set(variable, name);
            return (ExprKind::Variable(variable), self.out.variables[variable].ty);
        }
        if let Some(constant) = self.top_level(Kind::Constant, name) {
            self.refer(name, Target::Constant(constant), false);
            return (ExprKind::Constant(constant), self.out.constants[constant].ty);
        }
        let predefined = PREDEFINED.iter().find(|(known, _)| *known == name.text);
        if let Some(&(_, value)) = predefined.filter(|_| self.is_lsys()) {
            return (ExprKind::Literal(value.into()), Ty::NUMBER);
        }
        if !self.is_broken {
            self.doubt(self.unbound(name));
        }
        if self.is_lsys() {
            return (ExprKind::Broken, self.types.unknown());
        }
        if self.scope.is_outside_rules {
            let variable = self.declare_global(name);
            self.scope.visible_globals.insert(name.text.clone(), variable);
            return (ExprKind::Variable(variable), Ty::NUMBER);
        }
        let variable = self.new_variable(name, Ty::NUMBER, true);
        self.scope.locals.push(variable);
        (ExprKind::Variable(variable), Ty::NUMBER)
    }

    fn check_is_set(&mut self, variable: usize, name: &Name) {
        if self.scope.assigned.contains(&variable) || self.out.variables[variable].is_lasting {
            return;
        }
        if self.is_lsys() {
            let fault = Diagnostic::error(format!("`{}` may have no value here", name.text));
            self.report(fault.at(name.span).hint("set it before the `if` or the loop"));
        } else {
            // In cpfg it still holds what the rule's last application left in it.
            self.out.variables[variable].is_lasting = true;
        }
    }

    /// The variable that an assignment to `name` sets, new if need be.
    pub(super) fn write(&mut self, name: &Name) -> usize {
        let variable = self.variable(name).unwrap_or_else(|| {
            self.refuse_constant(name);
            let ty = self.open_type();
            self.bind(name, ty)
        });
        self.scope.assigned.insert(variable);
        variable
    }

    pub(super) fn refuse_constant(&mut self, name: &Name) {
        if self.scope.file.get(Kind::Constant, &name.text).is_some_and(|it| !self.is_borrowed(it)) {
            let message =
                format!("`{}` is a `param` or a `let`, so it cannot be changed", name.text);
            self.report(Diagnostic::error(message).at(name.span).hint("use another name"));
        }
    }

    fn unbound(&self, name: &Name) -> Diagnostic {
        let (text, scope) = (name.text.as_str(), &self.scope);
        let mut fault =
            Diagnostic::error(format!("there is no variable `{text}` here")).at(name.span);
        if let Some(fault) = self.hidden(name) {
            return fault;
        }
        if self.instance().copies.contains_key(text) {
            return fault.hint(format!("it is a library: write `{text}.name`, with no spaces"));
        }
        if scope.arrays.contains_key(text) {
            return fault.hint(format!("it is an array: write `{text}[0]`"));
        }
        if scope.globals.contains_key(text) && !self.is_lsys() {
            return fault.hint("cpfg works this out before `Start`, so it counts as 0");
        }
        if scope.globals.contains_key(text) {
            return fault
                .hint("only rules and control blocks see a global; pass it as an argument");
        }
        let locals = scope.locals.iter().map(|&local| self.out.variables[local].name.text.as_str());
        let locals: Vec<&str> = locals.collect();
        let others = scope
            .globals
            .keys()
            .map(String::as_str)
            .chain(scope.file.all(Kind::Constant, scope.instance));
        let macros =
            self.units.iter().flat_map(|unit| &unit.expanded.macros).map(|m| m.name.as_str());
        let shares_start = |local: &&str| local.starts_with(text) || text.starts_with(local);
        let known: Vec<_> = locals.iter().copied().chain(others).chain(macros).collect();
        let likeliest = likeliest(text, &known)
            .or(locals.iter().copied().find(shares_start))
            .or(locals.first().copied().filter(|_| locals.len() == 1));
        fault = fault.suggest(likeliest);
        if likeliest.is_none() && (1..20).contains(&locals.len()) {
            fault = fault.hint(format!("here there are `{}`", locals.join("`, `")));
        }
        if self.is_lsys() { fault } else { fault.hint("as in cpfg, it counts as 0") }
    }
}
