//! Resolves and types the modules of successors and patterns.

use rustc_hash::FxHashMap;

use super::lexicon::{Home, builtin_name};
use super::names::{Kind, private_fault};
use super::overloads::Given;
use super::spelling::{Written, free_words};
use super::tree::{Expr, ExprKind, ModuleKind, Pattern, Piece};
use super::{Checker, Target, Ty, counted};
use crate::builtins::{Command, MODULES, Type, signature};
use crate::source::{Diagnostic, Span, closest};
use crate::syntax::ast::{self, Name, Spelling};

#[derive(Default)]
pub(super) struct Modules {
    families: FxHashMap<(Home, String), usize>,
    /// By family and count of parameters.
    kinds: FxHashMap<(usize, usize), usize>,
}

impl Checker<'_> {
    /// What a module's name means in the file at hand, whatever its count of parameters.
    pub(super) fn family(&mut self, name: &Name) -> usize {
        let (home, base) = self.lexicon.resolve(self.scope.instance, &name.text);
        if let Some(declared) = self.lexicon.declaration(home, base)
            && matches!(home, Home::Standard(_))
            && !self.instance().unit.is_bundled
        {
            self.warn_of_borrowing(name, declared);
        }
        let (key, next) = ((home, base.to_owned()), self.modules.families.len());
        // A library is checked before its importer, so all of its modules have been met.
        if base.len() < name.text.len()
            && home != Home::Shared(0)
            && !self.modules.families.contains_key(&key)
            && !self.is_broken
        {
            self.report(self.no_such_member(name));
        }
        *self.modules.families.entry(key).or_insert(next)
    }

    /// Whether the file at hand means this module by its name, and may.
    pub(super) fn can_name(&self, module: &ModuleKind) -> bool {
        let (home, base) = self.lexicon.resolve(self.scope.instance, &module.name);
        let family = self.modules.families.get(&(home, base.to_owned()));
        family == Some(&module.family) && !matches!(home, Home::Standard(_))
    }

    fn no_such_member(&self, name: &Name) -> Diagnostic {
        self.hidden_module(name).unwrap_or_else(|| {
            let fault = Diagnostic::error(format!("there is no module `{}`", name.text));
            fault.at(name.span).suggest(self.vocabulary.nearest(&name.text))
        })
    }

    /// The fault of a module that a library has, but keeps to itself.
    fn hidden_module(&self, name: &Name) -> Option<Diagnostic> {
        let instance = self.instance();
        let (namespace, word) =
            instance.member(&name.text).unwrap_or((instance.namespace, &name.text));
        let declared = self.lexicon.hidden(namespace, word)?;
        Some(private_fault(&name.text, declared, self.sources).at(name.span))
    }

    pub(super) fn module_kind(&mut self, name: &Name, count: usize) -> usize {
        let family = self.family(name);
        if let Some(&known) = self.modules.kinds.get(&(family, count)) {
            return known;
        }
        let (home, base) = self.lexicon.resolve(self.scope.instance, &name.text);
        let prefix = match home {
            Home::Shared(namespace) => &self.libraries.namespaces[namespace].prefix,
            _ => self.prefix(),
        };
        let (name, base) = (format!("{prefix}{base}"), base.to_owned());
        let parameters = (0..count).map(|_| self.open_type()).collect();
        self.out.modules.push(ModuleKind { name, base, family, parameters });
        self.modules.kinds.insert((family, count), self.out.modules.len() - 1);
        self.out.modules.len() - 1
    }

    pub(super) fn split<'s>(
        &mut self,
        row: impl IntoIterator<Item = &'s Spelling>,
    ) -> Vec<Written<'s>> {
        let mut faults = Vec::new();
        let modules = self.vocabulary.split(&row.into_iter().collect::<Vec<_>>(), &mut faults);
        for fault in faults.into_iter().filter(|_| !self.is_broken) {
            let word = modules.iter().find(|module| Some(module.name.span) == fault.span);
            self.faults.push(word.and_then(|word| self.hidden_module(&word.name)).unwrap_or(fault));
        }
        modules
    }

    pub(super) fn pieces(&mut self, pieces: &[ast::Piece]) -> Vec<Piece> {
        let is_modules = |piece: &ast::Piece| matches!(piece, ast::Piece::Modules(_));
        self.scoped(|this| {
            let runs = pieces.chunk_by(|a, b| is_modules(a) && is_modules(b));
            runs.flat_map(|run| this.run_of_pieces(run)).collect()
        })
    }

    fn run_of_pieces(&mut self, run: &[ast::Piece]) -> Vec<Piece> {
        let single = match &run[0] {
            ast::Piece::Modules(_) => {
                let row = run.iter().filter_map(|piece| match piece {
                    ast::Piece::Modules(spelling) => Some(spelling),
                    _ => None,
                });
                return self.row(&row.collect::<Vec<_>>());
            }
            ast::Piece::For { variable, over, body } => self.scoped(|this| {
                let (variable, over) = this.loop_head(variable, over);
                Piece::For { variable, over, body: this.pieces(body) }
            }),
            ast::Piece::If { condition, then, otherwise } => Piece::If {
                condition: self.condition(condition),
                then: self.pieces(then),
                otherwise: self.pieces(otherwise),
            },
            ast::Piece::Let(name, value) => {
                let value = self.expr(value);
                Piece::Let(self.bind(name, value.ty), value)
            }
        };
        vec![single]
    }

    fn row(&mut self, row: &[&Spelling]) -> Vec<Piece> {
        let written = self.split(row.iter().copied());
        self.refuse_commands(&written);
        if !self.is_lsys() {
            self.warn_of_quaternions(&written);
            free_words(row.iter().copied()).into_iter().for_each(|word| self.lint_cpfg_word(word));
        }
        written.iter().map(|module| self.produced(module)).collect()
    }

    fn refuse_commands(&mut self, row: &[Written]) {
        for (at, module) in row.iter().enumerate() {
            let follows_prefix = at > 0 && row[at - 1].name.text == "@";
            if module.name.text == "@S" || follows_prefix && module.name.text == "S" {
                let fault = Diagnostic::error("`@S` is refused: a grammar never runs a command");
                self.report(fault.at(module.name.span));
            }
        }
    }

    fn produced(&mut self, written: &Written) -> Piece {
        let mut arguments: Vec<Expr> =
            written.arguments.iter().map(|value| self.expr(value)).collect();
        let module = self.module_kind(&written.name, arguments.len());
        if !arguments.iter().any(|argument| matches!(argument.kind, ExprKind::Broken)) {
            let types: Vec<_> =
                arguments.iter().map(|argument| (argument.ty, argument.span)).collect();
            self.type_module(&written.name, module, &types, false);
        }
        let builtin = signature::module(&written.name.text);
        if builtin.is_some_and(|(it, _)| it.command == Command::Handle) && !self.prefix().is_empty()
        {
            arguments = arguments.into_iter().map(|value| self.qualified_param(value)).collect();
        }
        Piece::Module { module, arguments, span: written.name.span }
    }

    /// A handle names its parameters, which in a copy of a library are that copy's.
    fn qualified_param(&mut self, argument: Expr) -> Expr {
        let span = argument.span;
        if self.types.resolve(argument.ty) != Type::String {
            return argument;
        }
        let prefix = ExprKind::Literal(self.prefix().to_owned().into());
        let parts = vec![Expr { kind: prefix, ty: Ty::STRING, span }, argument];
        let (kind, ty) = self.builtin(&Name { text: "+".into(), span }, parts, &[]);
        Expr { kind, ty, span }
    }

    pub(super) fn patterns(&mut self, row: &[Spelling], is_rewritten: bool) -> Vec<Pattern> {
        let mut patterns = Vec::new();
        for written in self.split(row) {
            let variables: Vec<_> =
                written.arguments.iter().map(|formal| self.formal(formal)).collect();
            let module = self.module_kind(&written.name, variables.len());
            let (home, _) = self.lexicon.resolve(self.scope.instance, &written.name.text);
            if is_rewritten && patterns.is_empty() && matches!(home, Home::Shared(_)) {
                let key = format!("{}/{}", written.name.text, variables.len());
                self.note_shared(Kind::Module, &key, &written.name);
            }
            let typed = |&variable: &usize| {
                (self.out.variables[variable].ty, self.out.variables[variable].name.span)
            };
            let types: Vec<_> = variables.iter().map(typed).collect();
            self.type_module(&written.name, module, &types, is_rewritten);
            patterns.push(Pattern { module, variables, span: written.name.span });
        }
        patterns
    }

    fn formal(&mut self, formal: &ast::Expr) -> usize {
        let (ty, span) = (self.open_type(), formal.span);
        let mut name = Name { text: String::new(), span };
        match &formal.kind {
            ast::ExprKind::Name(text) if text == "_" && self.is_lsys() => {}
            ast::ExprKind::Name(text) if self.local(text).is_some() => {
                self.doubt(
                    Diagnostic::error(format!("`{text}` is bound twice in this rule")).at(span),
                );
            }
            ast::ExprKind::Name(text) => name.text.clone_from(text),
            ast::ExprKind::Broken => self.is_broken = true,
            _ => self.report(
                Diagnostic::error("a parameter to the left of the arrow must be a name")
                    .at(span)
                    .hint("test its value in a condition: `A(x) : x == 1 --> ...`"),
            ),
        }
        self.bind(&name, ty)
    }

    /// Ties the types of one use of a module to those of its other uses, or to a built-in's forms.
    fn type_module(
        &mut self,
        name: &Name,
        module: usize,
        types: &[(Ty, Span)],
        is_rewritten: bool,
    ) {
        let text = name.text.as_str();
        // The standard library keeps the built-in meaning of a module that a grammar redefines.
        let is_redefined = !self.instance().unit.is_bundled
            && self.vocabulary.words.get(text).is_some_and(|counts| counts.contains(&types.len()));
        let builtin = signature::module(builtin_name(&self.out.modules[module].base))
            .filter(|(builtin, _)| builtin.in_cpfg || self.is_lsys() && !is_redefined);
        match builtin {
            Some((builtin, _)) => self.refer(name, Target::BuiltinModule(builtin), false),
            None => self.refer(name, Target::Module(module), is_rewritten),
        }
        if let Some((_, forms)) = builtin.filter(|_| self.is_lsys()) {
            let given: Vec<_> =
                types.iter().map(|&(ty, span)| Given { label: None, ty, span }).collect();
            self.overloaded(name, forms, &given);
            return;
        }
        if self.is_lsys() {
            self.check_own_module(name, types.len());
        }
        for (place, &(ty, span)) in types.iter().enumerate() {
            // In `.l` the text of `@L("...")` belongs to the module `L`.
            let takes_text = !self.is_lsys() && place == 0 && ["L", "S", "I"].contains(&text);
            if !takes_text {
                let wanted = self.out.modules[module].parameters[place];
                self.expect(wanted, ty, span, || format!("parameter {} of `{text}`", place + 1));
            }
        }
    }

    fn check_own_module(&mut self, name: &Name, count: usize) {
        if name.text.starts_with('@') && name.text != "@S" {
            let builtins = MODULES.iter().flat_map(|(_, topic)| *topic).map(|module| module.name);
            let fault = Diagnostic::error(format!("there is no module `{}`", name.text));
            self.report(fault.at(name.span).suggest(closest(&name.text, builtins)));
        }
        self.check_count(name, count);
    }

    /// A module that no rule for its name can match is most likely a slip.
    pub(super) fn check_count(&mut self, name: &Name, count: usize) {
        let counts = self.vocabulary.words.get(&name.text).filter(|_| !self.is_broken);
        let Some(mut counts) = counts.filter(|counts| !counts.contains(&count)).cloned() else {
            return;
        };
        counts.sort_unstable();
        counts.dedup();
        let taken = counts.iter().map(usize::to_string).collect::<Vec<_>>().join(" or ");
        let (text, given) = (&name.text, counted(count, "argument"));
        let fault =
            Diagnostic::error(format!("`{text}` has {given} here, but its rules all take {taken}"));
        self.doubt(
            fault.at(name.span).hint(format!("give it {taken}, or add a rule that takes {count}")),
        );
    }
}
