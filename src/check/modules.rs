//! Resolves and types the modules of successors and patterns.

use rustc_hash::FxHashMap;

use super::overloads::Given;
use super::spelling::{Written, free_words};
use super::tree::{Expr, ExprKind, ModuleKind, Pattern, Piece};
use super::{Checker, Target, Ty, counted};
use crate::builtins::{MODULES, signature};
use crate::source::{Diagnostic, Span, closest};
use crate::syntax::ast::{self, Name, Spelling};

/// The index of each name and count of parameters.
pub(super) type Modules = FxHashMap<(String, usize), usize>;

impl Checker<'_> {
    pub(super) fn module_kind(&mut self, name: &str, count: usize) -> usize {
        let key = (name.to_owned(), count);
        if let Some(&known) = self.modules.get(&key) {
            return known;
        }
        let parameters = (0..count).map(|_| self.open_type()).collect();
        self.out.modules.push(ModuleKind { name: name.to_owned(), parameters });
        self.modules.insert(key, self.out.modules.len() - 1);
        self.out.modules.len() - 1
    }

    pub(super) fn split<'s>(
        &mut self,
        row: impl IntoIterator<Item = &'s Spelling>,
    ) -> Vec<Written<'s>> {
        let mut faults = Vec::new();
        let modules = self.vocabulary.split(&row.into_iter().collect::<Vec<_>>(), &mut faults);
        self.faults.extend(faults.into_iter().filter(|_| !self.is_broken));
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
        let arguments: Vec<Expr> = written.arguments.iter().map(|value| self.expr(value)).collect();
        let module = self.module_kind(&written.name.text, arguments.len());
        if !arguments.iter().any(|argument| matches!(argument.kind, ExprKind::Broken)) {
            let types: Vec<_> =
                arguments.iter().map(|argument| (argument.ty, argument.span)).collect();
            self.type_module(&written.name, module, &types, false);
        }
        Piece::Module { module, arguments, span: written.name.span }
    }

    pub(super) fn patterns(&mut self, row: &[Spelling], is_rewritten: bool) -> Vec<Pattern> {
        let mut patterns = Vec::new();
        for written in self.split(row) {
            let variables: Vec<_> =
                written.arguments.iter().map(|formal| self.formal(formal)).collect();
            let module = self.module_kind(&written.name.text, variables.len());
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
        let is_redefined = !self.scope.in_library
            && self.vocabulary.words.get(text).is_some_and(|counts| counts.contains(&types.len()));
        let builtin = signature::module(if text.starts_with('~') { "~" } else { text })
            .filter(|(builtin, _)| builtin.in_cpfg || self.is_lsys() && !is_redefined);
        match builtin {
            Some((builtin, _)) => {
                self.out.references.used(name.span, Target::BuiltinModule(builtin))
            }
            None if is_rewritten => self.out.references.defined(name.span, Target::Module(module)),
            None => self.out.references.used(name.span, Target::Module(module)),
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
