//! Values given from outside the grammar, as by `-D`.

use glam::DVec3;

use super::names::{likeliest, private_fault};
use super::tree::{Constant, Expr, ExprKind};
use super::types::article;
use super::{Checker, Ty};
use crate::builtins::{Text, Type, Value};
use crate::source::{Diagnostic, Origin};
use crate::syntax::ast::Name;

#[derive(Clone, Debug)]
pub(crate) struct Override {
    pub name: String,
    pub text: String,
    /// What the text is relative to, if it is a path.
    pub origin: Origin,
}

fn is_exposed(constant: &Constant) -> bool {
    constant.param.as_ref().is_some_and(|param| param.is_exposed)
}

impl Checker<'_> {
    pub(super) fn apply_overrides(&mut self, overrides: &[Override]) {
        for given in overrides {
            let mut constants = self.out.constants.iter();
            match constants.position(|c| is_exposed(c) && c.name.text == given.name) {
                Some(index) => self.set_param(index, given),
                None if self.is_broken || self.macro_names().any(|name| name == given.name) => {}
                None => self.report(self.no_such_param(&given.name)),
            }
        }
    }

    fn macro_names(&self) -> impl Iterator<Item = &str> {
        self.units.iter().flat_map(|unit| &unit.expanded.macros).map(|info| info.name.as_str())
    }

    fn no_such_param(&self, name: &str) -> Diagnostic {
        if let Some(declared) = self.scope.file.hidden(name) {
            return private_fault(name, declared, self.sources);
        }
        let params = self.out.constants.iter().filter(|constant| is_exposed(constant));
        let known: Vec<_> =
            params.map(|param| param.name.text.as_str()).chain(self.macro_names()).collect();
        let fault = Diagnostic::error(format!("there is no `param` or `#define` named `{name}`"));
        match likeliest(name, &known) {
            None if (1..=60).contains(&known.len()) => {
                fault.hint(format!("there are: {}", known.join(", ")))
            }
            nearest => fault.suggest(nearest),
        }
    }

    /// A string among a param's choices. As a path it is the grammar's, whoever picks it.
    fn written_choice(&self, index: usize, text: &str) -> Option<Value> {
        let choices = self.out.constants[index].param.as_ref()?.choices.as_ref()?;
        let ExprKind::Builtin(_, items) = &choices.kind else { return None };
        items.iter().find_map(|item| match &item.kind {
            ExprKind::Literal(value @ Value::String(_)) if value.string() == text => {
                Some(value.clone())
            }
            _ => None,
        })
    }

    fn set_param(&mut self, index: usize, given: &Override) {
        let (ty, span) = (self.out.constants[index].ty, self.out.constants[index].name.span);
        let known = self.types.resolve(ty);
        let kind = if let Some(choice) = self.written_choice(index, &given.text) {
            ExprKind::Literal(choice)
        } else if known == Type::Mesh {
            let path =
                Expr { kind: ExprKind::Literal(given.string(&given.text)), ty: Ty::STRING, span };
            self.builtin(&Name { text: "load_mesh".into(), span }, vec![path], &[]).0
        } else if let Some(value) = given.parse(&known, &given.text) {
            ExprKind::Literal(value)
        } else {
            let message = format!(
                "`{}` is {}, so it cannot be `{}`",
                given.name,
                article(&known),
                given.text
            );
            let fault = Diagnostic::error(message).at(span);
            return self.report(if known == Type::Vec3 {
                fault.hint("write it as x,y,z")
            } else {
                fault
            });
        };
        let constant = &mut self.out.constants[index];
        let default = constant.value.replace(Expr { kind, ty, span });
        if let Some(param) = &mut constant.param {
            (param.replaced, param.set_at) = (param.replaced.take().or(default), None);
        }
    }
}

impl Override {
    fn string(&self, text: &str) -> Value {
        Text { text: text.to_owned(), origin: self.origin.clone() }.into()
    }

    /// A vector or a list has commas between its parts.
    fn parse(&self, ty: &Type, text: &str) -> Option<Value> {
        let number = |text: &str| match text.trim() {
            "true" => Some(1.0),
            "false" => Some(0.0),
            text => text.parse::<f64>().ok().filter(|number| number.is_finite()),
        };
        let parts: Vec<&str> = text.split(',').filter(|_| !text.is_empty()).collect();
        match ty {
            Type::Number => number(text).map(Value::from),
            Type::String => Some(self.string(text)),
            Type::Vec3 => {
                let coordinates: Option<Vec<f64>> = parts.into_iter().map(number).collect();
                Some(DVec3::from_array(coordinates?.try_into().ok()?).into())
            }
            Type::List(element) if !matches!(**element, Type::List(_)) => parts
                .chunks(element.width())
                .map(|part| self.parse(element, &part.join(",")))
                .collect(),
            _ => None,
        }
    }
}
