//! The parameters that a `with` sets.

use super::names::{FileNames, Kind, likeliest, private_fault};
use super::tree::GivenParam;
use super::{Checker, Target};
use crate::source::Diagnostic;
use crate::syntax::ast::{Expr, Import, Name};

impl Checker<'_> {
    /// Makes the values after an import the defaults of the library's parameters.
    pub(super) fn import_params(&mut self, import: &Import, library: usize) {
        for GivenParam { param, value, span } in self.given_params(&import.params, Some(library)) {
            let constant = &mut self.out.constants[param];
            constant.value = Some(value);
            constant.param.get_or_insert_default().set_at = Some(span);
        }
    }

    /// The names are those of `library`, or else those that the file at hand sees.
    pub(super) fn given_params(
        &mut self,
        given: &[(Name, Expr)],
        library: Option<usize>,
    ) -> Vec<GivenParam> {
        let mut params: Vec<GivenParam> = Vec::new();
        for (name, value) in given {
            let (value, span) = (self.expr(value), name.span);
            let names = library.map_or(&self.scope.file, |library| &self.scope.exports[library]);
            let Some(param) = names.get(Kind::Param, &name.text).map(|found| found.index) else {
                let fault = (!self.is_broken).then(|| self.no_param_to_set(name, names));
                self.faults.extend(fault);
                continue;
            };
            match library {
                Some(library) => self.refer_from(library, name, Target::Constant(param), false),
                None => self.refer(name, Target::Constant(param), false),
            }
            let ty = self.out.constants[param].ty;
            self.expect(ty, value.ty, value.span, || format!("`{}`", name.text));
            match params.iter().any(|earlier| earlier.param == param) {
                true => {
                    self.report(Diagnostic::error(format!("`{}` is set twice", name.text)).at(span))
                }
                false => params.push(GivenParam { param, value, span }),
            }
        }
        params
    }

    fn no_param_to_set(&self, Name { text, span }: &Name, names: &FileNames) -> Diagnostic {
        if let Some(declared) = names.hidden(text) {
            return private_fault(text, declared, self.sources).at(*span);
        }
        if names.get(Kind::Constant, text).is_some() {
            let fault = Diagnostic::error(format!("`{text}` is a `let`, so it cannot be set"));
            return fault.at(*span).hint("declare it with `param`");
        }
        let known = names.all(Kind::Param, self.scope.instance);
        let fault = Diagnostic::error(format!("there is no `param` named `{text}`")).at(*span);
        match likeliest(text, &known) {
            None if (1..=60).contains(&known.len()) => {
                fault.hint(format!("there are: {}", known.join(", ")))
            }
            nearest => fault.suggest(nearest),
        }
    }
}
