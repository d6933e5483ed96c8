//! Goes through the top-level statements of a grammar and its imports.

use rustc_hash::FxHashSet;

use super::libraries::Namespace;
use super::names::{Declared, FileNames, Kind};
use super::overloads::Given;
use super::scope::Names;
use super::tree::*;
use super::{Checker, Target, Visible};
use crate::builtins::{SETTINGS, signature};
use crate::source::{Diagnostic, Span, closest};
use crate::syntax::ast::{self, Item, ItemKind, Name};

/// The globals and the arrays of a namespace.
type State = (Names, Names);

impl Checker<'_> {
    pub(super) fn items(&mut self) {
        let libraries = self.libraries;
        self.out.copies = libraries.namespaces.iter().filter_map(Namespace::name).collect();
        let (mut states, mut collisions) =
            (vec![State::default(); libraries.namespaces.len()], FxHashSet::default());
        // What the imports bring. A file's rules are tried before those of the files it imports.
        let mut library = System::default();
        for (index, instance) in libraries.instances.iter().enumerate() {
            let items = &instance.unit.items;
            self.scope.instance = index;
            self.vocabulary = self.lexicon.vocabulary(index);
            (self.scope.globals, self.scope.arrays) =
                std::mem::take(&mut states[instance.namespace]);
            self.take_imports(&states, &mut collisions);
            self.scope.exports.push(self.scope.file.clone());
            self.declare(items);
            instance
                .imports
                .iter()
                .for_each(|&(import, library)| self.import_params(import, library));
            items.iter().for_each(|item| self.definition(item));
            if index + 1 < libraries.instances.len() {
                let own = self.system(items);
                // As with the seed, that is the grammar's to say.
                self.out.uses_lineage = false;
                library.rules.splice(0..0, own.rules);
                library.blocks.extend(own.blocks);
                library.ignored.extend(own.ignored);
                library.depths.extend(own.depths);
            } else {
                self.systems(items);
            }
            states[instance.namespace] =
                (std::mem::take(&mut self.scope.globals), std::mem::take(&mut self.scope.arrays));
        }
        self.out.systems.iter_mut().for_each(|system| system.rules.extend(&library.rules));
        let main = &mut self.out.systems[0];
        main.blocks.splice(0..0, library.blocks);
        main.ignored.extend(library.ignored);
        main.depths.extend(library.depths);
        self.expose_params();
        self.note_visible();
    }

    /// `collisions` are those that have had their warning.
    fn take_imports(&mut self, states: &[State], collisions: &mut FxHashSet<(Span, Span)>) {
        self.scope.file = FileNames::default();
        for &(import, library) in &self.instance().imports {
            let namespace = self.libraries.instances[library].namespace;
            let (scope, Some(alias)) = (&mut self.scope, &import.alias) else {
                let found = self.scope.file.import(&self.scope.exports[library], self.libraries);
                let fresh = found.iter().filter(|collision| {
                    !collision.is_within_copy() && collisions.insert(collision.identity())
                });
                self.faults.extend(fresh.map(|it| it.warning(&import.path, self.sources)));
                continue;
            };
            let prefix = format!("{}.", alias.text);
            scope.file.import_copy(&scope.exports[library], &prefix);
            let (globals, arrays) = &states[namespace];
            let prefixed = |(name, &index): (&String, &usize)| (format!("{prefix}{name}"), index);
            scope.globals.extend(globals.iter().map(prefixed));
            scope.arrays.extend(arrays.iter().map(prefixed));
            let declared = self.declared(namespace, alias, false);
            self.scope.file.insert(Kind::Copy, &alias.text, declared);
            self.out.references.defined(alias.span, Target::Copy(namespace - 1));
        }
    }

    fn declared(&self, index: usize, name: &Name, is_private: bool) -> Declared {
        Declared { index, instance: self.scope.instance, span: name.span, is_private }
    }

    /// Makes a name known to the file at hand and, unless it is private, to its importers.
    fn publish(&mut self, kind: Kind, name: &str, declared: Declared) {
        let (is_bundled, scope) = (self.instance().unit.is_bundled, &mut self.scope);
        scope.file.insert(kind, name, declared);
        match declared.is_private && !is_bundled {
            true => scope.exports[scope.instance].hide(name, declared.span),
            false => scope.exports[scope.instance].insert(kind, name, declared),
        }
    }

    /// Notes that the file at hand defines a module or a global, which its namespace shares.
    pub(super) fn note_shared(&mut self, kind: Kind, key: &str, name: &Name) {
        let (declared, scope) = (self.declared(0, name, false), &mut self.scope);
        let exports = &mut scope.exports[scope.instance];
        if exports.get(kind, key).is_none_or(|earlier| earlier.instance != declared.instance) {
            exports.insert(kind, key, declared);
        }
    }

    /// Makes a file's top-level names known, so that their order doesn't matter.
    fn declare(&mut self, items: &[Item]) {
        let mut seen = FxHashSet::default();
        for item in items {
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
            // A `param` of a library's name is that same parameter, with a new default.
            let is_param = matches!(item.kind, ItemKind::Param(_));
            let earlier = self.scope.file.get(Kind::Param, &name.text);
            if let Some(earlier) = earlier.filter(|_| is_param && !item.is_private) {
                self.out.constants[earlier.index].name.span = name.span;
                self.refer(name, Target::Constant(earlier.index), true);
                self.publish(Kind::Constant, &name.text, earlier);
                continue;
            }
            if name.text.contains('.') && !self.is_broken {
                let message = format!("`{}` is not a parameter of a library", name.text);
                self.report(self.hidden(name).unwrap_or(Diagnostic::error(message).at(name.span)));
            }
            match &item.kind {
                ItemKind::Function { parameters, .. } => {
                    self.declare_function(name, parameters, item.is_private)
                }
                _ => self.declare_constant(name, is_param, item.is_private),
            }
        }
    }

    pub(super) fn qualified(&self, name: &Name) -> Name {
        Name { text: format!("{}{}", self.prefix(), name.text), span: name.span }
    }

    fn declare_function(&mut self, name: &Name, parameters: &[Name], is_private: bool) {
        let (index, result) = (self.out.functions.len(), self.types.unknown());
        let parameters = parameters.iter().map(|parameter| {
            let ty = self.types.unknown();
            self.new_variable(parameter, ty, false)
        });
        let parameters = parameters.collect();
        self.out.functions.push(Function {
            name: self.qualified(name),
            parameters,
            result,
            body: None,
        });
        self.out.references.defined(name.span, Target::Function(index));
        self.publish(Kind::Function, &name.text, self.declared(index, name, is_private));
    }

    fn declare_constant(&mut self, name: &Name, is_param: bool, is_private: bool) {
        let (index, ty) = (self.out.constants.len(), self.types.unknown());
        self.out.constants.push(Constant {
            name: self.qualified(name),
            ty,
            value: None,
            param: None,
        });
        self.out.references.defined(name.span, Target::Constant(index));
        for kind in [Kind::Constant].into_iter().chain(is_param.then_some(Kind::Param)) {
            self.publish(kind, &name.text, self.declared(index, name, is_private));
        }
    }

    /// From outside, a parameter's name means what it does in the grammar's own file.
    fn expose_params(&mut self) {
        for (index, Constant { name, param, .. }) in self.out.constants.iter_mut().enumerate() {
            let seen = self.scope.file.get(Kind::Param, &name.text);
            param.iter_mut().for_each(|it| it.is_exposed = seen.is_some_and(|s| s.index == index));
        }
    }

    fn note_visible(&mut self) {
        let (scope, out) = (&self.scope, &self.out);
        let sees = |kind, index, name: &Name| {
            let is_open = |it: Declared| !it.is_private || it.instance == scope.instance;
            scope.file.get(kind, &name.text).is_some_and(|it| it.index == index && is_open(it))
        };
        let (constants, functions) =
            (out.constants.iter().enumerate(), out.functions.iter().enumerate());
        self.out.visible = Visible {
            constants: constants.map(|(at, it)| sees(Kind::Constant, at, &it.name)).collect(),
            functions: functions.map(|(at, it)| sees(Kind::Function, at, &it.name)).collect(),
            modules: out.modules.iter().map(|module| self.can_name(module)).collect(),
        };
    }

    /// The index of what the file at hand declares under a name.
    fn own(&self, kind: Kind, name: &Name) -> usize {
        self.scope.file.get(kind, &name.text).expect("a file's names are declared first").index
    }

    /// The statements that belong to no one L-system.
    fn definition(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Let(name, value) => drop(self.constant(name, value)),
            ItemKind::Param(param) => self.param(param),
            ItemKind::Function { name, body, .. } => self.function(name, body),
            ItemKind::Module { name, parameters } => {
                let module = self.module_kind(name, parameters.len());
                self.refer(name, Target::Module(module), true);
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
        let index = self.own(Kind::Constant, name);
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
        self.out.constants[index].param = Some(Param { set_at: None, ..param });
    }

    fn function(&mut self, name: &Name, body: &ast::Expr) {
        let index = self.own(Kind::Function, name);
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
        self.out.settings.push(Setting { name: name.clone(), entry: setting, value });
    }
}
