//! The parameters that a `with` sets.

use super::tree::GivenParam;
use super::{Checker, Target};
use crate::source::{Diagnostic, closest};
use crate::syntax::ast::{Expr, Name};

impl Checker<'_> {
    /// `prefix` is what the names stand under, such as `hex.`.
    pub(super) fn given_params(&mut self, given: &[(Name, Expr)], prefix: &str) -> Vec<GivenParam> {
        let mut params: Vec<GivenParam> = Vec::new();
        for (name, value) in given {
            let (value, span) = (self.expr(value), name.span);
            let Some(&param) = self.scope.file.params.get(&format!("{prefix}{}", name.text)) else {
                let fault = (!self.is_broken).then(|| self.no_param_to_set(name, prefix));
                self.faults.extend(fault);
                continue;
            };
            self.out.references.used(span, Target::Constant(param));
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

    fn no_param_to_set(&self, name: &Name, prefix: &str) -> Diagnostic {
        let (text, file) = (&name.text, &self.scope.file);
        if file.constants.contains_key(&format!("{prefix}{text}")) {
            let fault = Diagnostic::error(format!("`{text}` is a `let`, so it cannot be set"));
            return fault.at(name.span).hint("declare it with `param`");
        }
        let mut known: Vec<_> = file.params.keys().filter_map(|k| k.strip_prefix(prefix)).collect();
        known.sort_unstable();
        let in_copy = known.iter().copied().find(|known| known.ends_with(&format!(".{text}")));
        let fault = Diagnostic::error(format!("there is no `param` named `{text}`")).at(name.span);
        match in_copy.or_else(|| closest(text, known.iter().copied())) {
            None if (1..=60).contains(&known.len()) => {
                fault.hint(format!("there are: {}", known.join(", ")))
            }
            nearest => fault.suggest(nearest),
        }
    }
}
