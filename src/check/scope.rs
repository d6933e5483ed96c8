//! What each name means where it stands.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{ExprKind, Variable};
use super::{Checker, Target, Ty};
use crate::source::{Diagnostic, closest};
use crate::syntax::ast::Name;

pub(crate) const PREDEFINED: &[(&str, f64)] =
    &[("pi", std::f64::consts::PI), ("true", 1.0), ("false", 0.0)];

pub(super) type Names = FxHashMap<String, usize>;

/// The top-level names that one file sees: its own, over those of its imports.
#[derive(Clone, Default)]
pub(super) struct FileScope {
    pub constants: Names,
    /// Also those that a `let` hides.
    pub params: Names,
    pub functions: Names,
}

#[derive(Default)]
pub(super) struct Scope {
    pub file: FileScope,
    /// The standard library keeps the built-in meaning of a module that a grammar redefines.
    pub in_library: bool,
    pub arrays: Names,
    /// All that have been declared.
    pub globals: Names,
    /// Those that the code at hand sees: rules, blocks and options do, and declarations don't.
    pub visible_globals: Names,
    /// Innermost last.
    pub locals: Vec<usize>,
    /// The variables that have a value whichever way the code so far went.
    pub assigned: FxHashSet<usize>,
}

impl Checker<'_> {
    pub(super) fn new_variable(&mut self, name: &Name, ty: Ty, is_lasting: bool) -> usize {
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
            self.out.references.used(name.span, Target::Variable(variable));
        }
        Some(variable)
    }

    pub(super) fn read(&mut self, name: &Name) -> (ExprKind, Ty) {
        if let Some(variable) = self.variable(name) {
            self.check_is_set(variable, name);
            return (ExprKind::Variable(variable), self.out.variables[variable].ty);
        }
        if let Some(&constant) = self.scope.file.constants.get(&name.text) {
            self.out.references.used(name.span, Target::Constant(constant));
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
        if self.scope.file.constants.contains_key(&name.text) {
            let message =
                format!("`{}` is a `param` or a `let`, so it cannot be changed", name.text);
            self.report(Diagnostic::error(message).at(name.span).hint("use another name"));
        }
    }

    fn unbound(&self, name: &Name) -> Diagnostic {
        let (text, scope) = (name.text.as_str(), &self.scope);
        let mut fault =
            Diagnostic::error(format!("there is no variable `{text}` here")).at(name.span);
        if scope.arrays.contains_key(text) {
            return fault.hint(format!("it is an array: write `{text}[0]`"));
        }
        if scope.globals.contains_key(text) {
            return fault
                .hint("only rules and control blocks see a global; pass it as an argument");
        }
        let locals = scope.locals.iter().map(|&local| self.out.variables[local].name.text.as_str());
        let locals: Vec<&str> = locals.collect();
        let others = scope.globals.keys().chain(scope.file.constants.keys()).map(String::as_str);
        let macros =
            self.units.iter().flat_map(|unit| &unit.expanded.macros).map(|m| m.name.as_str());
        let shares_start = |local: &&str| local.starts_with(text) || text.starts_with(local);
        let likeliest = closest(text, locals.iter().copied().chain(others).chain(macros))
            .or(locals.iter().copied().find(shares_start))
            .or(locals.first().copied().filter(|_| locals.len() == 1));
        fault = fault.suggest(likeliest);
        if likeliest.is_none() && (1..20).contains(&locals.len()) {
            fault = fault.hint(format!("here there are `{}`", locals.join("`, `")));
        }
        if self.is_lsys() { fault } else { fault.hint("as in cpfg, it counts as 0") }
    }
}
