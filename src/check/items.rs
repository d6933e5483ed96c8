//! Goes through the top-level statements of a grammar and its imports.

use rustc_hash::FxHashSet;

use super::overloads::Given;
use super::scope::{FileScope, Names};
use super::tree::*;
use super::{Checker, Target};
use crate::builtins::{SETTINGS, signature};
use crate::source::{Diagnostic, closest};
use crate::syntax::Unit;
use crate::syntax::ast::{self, Item, ItemKind, Name};

impl Checker<'_> {
    pub(super) fn items(&mut self) {
        let (mut scopes, mut params) = (Vec::<FileScope>::new(), Names::default());
        // What the imports bring. A file's rules are tried before those of the files it imports.
        let mut library = System::default();
        for (index, unit) in self.units.iter().enumerate() {
            self.scope.file = FileScope::default();
            self.scope.in_library = unit.is_bundled;
            for imported in unit.imports.iter().map(|&import| scopes[import].clone()) {
                self.scope.file.constants.extend(imported.constants);
                self.scope.file.params.extend(imported.params);
                self.scope.file.functions.extend(imported.functions);
            }
            self.declare(unit, &mut params);
            unit.items.iter().for_each(|item| self.definition(item));
            if index + 1 < self.units.len() {
                let own = self.system(&unit.items);
                // As with the seed, that is the grammar's to say.
                self.out.uses_lineage = false;
                library.rules.splice(0..0, own.rules);
                library.blocks.extend(own.blocks);
                library.ignored.extend(own.ignored);
                library.depths.extend(own.depths);
            } else {
                self.systems(&unit.items);
            }
            scopes.push(std::mem::take(&mut self.scope.file));
        }
        self.out.systems.iter_mut().for_each(|system| system.rules.extend(&library.rules));
        let main = &mut self.out.systems[0];
        main.blocks.splice(0..0, library.blocks);
        main.ignored.extend(library.ignored);
        main.depths.extend(library.depths);
    }

    /// Makes a file's top-level names known, so that their order doesn't matter.
    fn declare(&mut self, unit: &Unit, params: &mut Names) {
        let mut seen = FxHashSet::default();
        for item in &unit.items {
            let name = match &item.kind {
                ItemKind::Param(param) => &param.name,
                ItemKind::Let(name, _) | ItemKind::Function { name, .. } => name,
                _ => continue,
            };
            if !seen.insert((&name.text, matches!(item.kind, ItemKind::Function { .. }))) {
                self.report(
                    Diagnostic::error(format!("`{}` is defined twice", name.text)).at(name.span),
                );
            }
            let ty = self.types.unknown();
            if let ItemKind::Function { parameters, .. } = &item.kind {
                let parameters = parameters.iter().map(|parameter| {
                    let ty = self.types.unknown();
                    self.new_variable(parameter, ty, false)
                });
                let function = Function {
                    name: name.clone(),
                    parameters: parameters.collect(),
                    result: ty,
                    body: None,
                };
                self.scope.file.functions.insert(name.text.clone(), self.out.functions.len());
                self.out.references.defined(name.span, Target::Function(self.out.functions.len()));
                self.out.functions.push(function);
                continue;
            }
            // A `param` of a library's name is that same parameter, with a new default.
            let (is_param, next) =
                (matches!(item.kind, ItemKind::Param(_)), self.out.constants.len());
            let index =
                if is_param { *params.entry(name.text.clone()).or_insert(next) } else { next };
            if index == next {
                self.out.constants.push(Constant {
                    name: name.clone(),
                    ty,
                    value: None,
                    param: None,
                });
            }
            self.out.constants[index].name.span = name.span;
            self.out.references.defined(name.span, Target::Constant(index));
            self.scope.file.constants.insert(name.text.clone(), index);
            self.scope.file.params.extend(is_param.then(|| (name.text.clone(), index)));
        }
    }

    /// The statements that belong to no one L-system.
    fn definition(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Let(name, value) => drop(self.constant(name, value)),
            ItemKind::Param(param) => self.param(param),
            ItemKind::Function { name, body, .. } => self.function(name, body),
            ItemKind::Module { name, parameters } => {
                let module = self.module_kind(&name.text, parameters.len());
                self.out.references.defined(name.span, Target::Module(module));
            }
            ItemKind::Assert { condition, message } => {
                let (condition, message) = (self.condition(condition), self.expr(message));
                self.expect(Ty::STRING, message.ty, message.span, || "a message".into());
                self.out.asserts.push(Assert { condition, message });
            }
            ItemKind::View(settings) => {
                settings.iter().for_each(|(name, value)| self.setting(name, value))
            }
            _ => {}
        }
    }

    fn constant(&mut self, name: &Name, value: &ast::Expr) -> usize {
        let index = self.scope.file.constants[&name.text];
        let value = self.expr(value);
        self.expect(self.out.constants[index].ty, value.ty, value.span, || {
            format!("`{}`", name.text)
        });
        self.out.constants[index].value = Some(value);
        index
    }

    fn param(&mut self, written: &ast::Param) {
        let index = self.constant(&written.name, &written.default);
        let (ty, span) = (self.out.constants[index].ty, written.default.span);
        let mut param = self.out.constants[index].param.take().unwrap_or_default();
        let doc = self.sources.doc_comment(written.name.span);
        if !doc.is_empty() {
            param.doc = doc;
        }
        match &written.allowed {
            Some(ast::Expr { kind: ast::ExprKind::Binary("..", least, most), .. }) => {
                self.expect(Ty::NUMBER, ty, span, || "a parameter with a range".into());
                param.range = Some([least, most].map(|end| self.number(end, "a range's end")));
                param.choices = None;
            }
            Some(choices) => {
                let (choices, list) = (self.expr(choices), self.types.list(ty));
                self.expect(list, choices.ty, choices.span, || "what follows `in`".into());
                (param.range, param.choices) = (None, Some(choices));
            }
            None => {}
        }
        if let Some(step) = &written.step {
            self.expect(Ty::NUMBER, ty, span, || "a parameter with a step".into());
            param.step = Some(self.number(step, "a step"));
        }
        self.out.constants[index].param = Some(param);
    }

    fn function(&mut self, name: &Name, body: &ast::Expr) {
        let index = self.scope.file.functions[&name.text];
        let body = self.scoped(|this| {
            this.scope.locals.extend(&this.out.functions[index].parameters);
            this.scope.assigned.extend(&this.out.functions[index].parameters);
            this.expr(body)
        });
        let what = || format!("the result of `{}` where it is used", name.text);
        self.expect(self.out.functions[index].result, body.ty, body.span, what);
        self.out.functions[index].body = Some(body);
    }

    fn setting(&mut self, name: &Name, value: &ast::Expr) {
        let value = self.expr(value);
        let Some((setting, forms)) = signature::setting(&name.text) else {
            let nearest = closest(&name.text, SETTINGS.iter().map(|setting| setting.name));
            let fault = Diagnostic::error(format!("there is no view setting `{}`", name.text));
            return self.report(fault.at(name.span).suggest(nearest));
        };
        self.out.references.used(name.span, Target::Setting);
        self.overloaded(name, forms, &[Given { label: None, ty: value.ty, span: value.span }]);
        self.out.settings.push(Setting { name: name.clone(), reader: setting.reader, value });
    }
}
