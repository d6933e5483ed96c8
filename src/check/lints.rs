//! Warnings about code that runs, but most likely not as its author meant.

use super::spelling::free_words;
use super::tree::{Pattern, Piece, REST_OF_BRANCH, Rule, Stage, System};
use super::{Checker, Node};
use crate::builtins::{Command, signature};
use crate::source::Diagnostic;
use crate::syntax::PRIVATE;
use crate::syntax::ast::{self, Expr, ExprKind, Name, Spelling};

impl Checker<'_> {
    /// cpfg's arithmetic, where a reader would guess otherwise.
    pub(super) fn lint_expression(&mut self, expr: &Expr) {
        let ExprKind::Binary(operator, left, right) = &expr.kind else { return };
        let has_fraction =
            |side: &Expr| matches!(side.kind, ExprKind::Number(n) if n.fract() != 0.0);
        let (message, hint) = match (*operator, &left.kind) {
            _ if !self.is_lsys() => return,
            ("^", ExprKind::Unary("-", _)) => {
                ("as in cpfg, `-x^2` means `(-x)^2`", "write `(-x)^2` or `-(x^2)`")
            }
            ("^", ExprKind::Binary("^", ..)) => {
                ("as in cpfg, `a^b^c` means `(a^b)^c`", "write `(a^b)^c` or `a^(b^c)`")
            }
            ("%", _) if has_fraction(left) || has_fraction(right) => {
                ("as in cpfg, `%` drops the fractions of both sides", "`mod(a, b)` keeps them")
            }
            ("<" | "<=" | ">" | ">=", ExprKind::Binary("<" | "<=" | ">" | ">=", ..)) => {
                ("`a < b < c` compares `c` with 0 or 1", "write `a < b && b < c`")
            }
            _ => return,
        };
        self.report(Diagnostic::warning(message).at(expr.span).hint(hint));
    }

    /// Papers label a rule `p1:`, and write its empty successor as an epsilon.
    pub(super) fn lint_textbook_notation(&mut self, rule: &ast::Rule) {
        if let [ast::Piece::Modules(Spelling { name, arguments })] = &rule.successor[..]
            && arguments.is_empty()
            && matches!(name.text.as_str(), "ε" | "ϵ")
        {
            let fault = Diagnostic::error("this is a module, not an empty successor");
            self.doubt(fault.at(name.span).suggest(Some("*")));
        }
        if let (Some(Spelling { name, arguments }), Some(_)) =
            (rule.strict.first(), &rule.condition)
            && arguments.is_empty()
            && name.text.strip_prefix('p').is_some_and(|number| number.parse::<u32>().is_ok())
        {
            let fault = Diagnostic::warning(format!("`{}` is read as the predecessor", name.text));
            self.report(fault.at(name.span).hint("rules have no labels; leave it out"));
        }
    }

    /// In `.lsys`, `FA --> ...` names one module, where cpfg would match two.
    pub(super) fn lint_predecessor(&mut self, strict: &[Spelling]) {
        for Spelling { name, .. } in free_words(strict) {
            let stands_alone = |letter: char| {
                let letter = letter.to_string();
                self.vocabulary.words.contains_key(&letter) || signature::module(&letter).is_some()
            };
            let letters = || name.text.chars();
            let is_run = letters().all(|c| c.is_ascii_uppercase() && stands_alone(c));
            if self.is_lsys() && name.text.len() > 1 && is_run {
                let apart = letters().map(String::from).collect::<Vec<_>>().join(" ");
                let fault =
                    Diagnostic::warning(format!("`{}` is the name of one module here", name.text));
                self.report(fault.at(name.span).suggest(Some(&apart)));
            }
        }
    }

    /// cpfg's users write long names all the same, and slip in them as in any name.
    pub(super) fn lint_cpfg_word(&mut self, word: &Spelling) {
        let Name { text, span } = &word.name;
        let ends = text.char_indices().map(|(at, _)| &text[at..]);
        let known = ends.take(100).find(|end| self.vocabulary.words.contains_key(*end));
        let is_long = text.len() > 2 && text.contains(char::is_lowercase);
        let holds_name = || self.vocabulary.words.keys().any(|n| n.len() > 2 && text.contains(n));
        if let Some(nearest) = self.vocabulary.nearest(text).filter(|_| is_long && !holds_name()) {
            let fault = Diagnostic::warning(format!("no rule rewrites `{text}`")).at(*span);
            self.faults.push(fault.suggest(Some(nearest)));
        } else if let Some(name) = known.filter(|name| name == text || name.len() > 1)
            && signature::module(name).is_none_or(|(module, _)| !module.in_cpfg)
        {
            self.check_count(&Name { text: name.to_owned(), span: *span }, word.arguments.len());
        }
    }

    fn command(&self, module: usize) -> Option<Command> {
        signature::module(&self.out.modules[module].base).map(|(builtin, _)| builtin.command)
    }

    pub(super) fn lint_brackets(&mut self, axiom: &[Piece]) {
        let mut open = Vec::new();
        for piece in axiom {
            let Piece::Module { module, span, .. } = piece else { return };
            match self.command(*module) {
                Some(Command::Push) => open.push(*span),
                // In a `.l` file the turtle warns, and passes over it.
                Some(Command::Pop) if open.pop().is_none() && self.is_lsys() => {
                    return self
                        .doubt(Diagnostic::error("this `]` has no `[` before it").at(*span));
                }
                _ => {}
            }
        }
        let unclosed =
            open.pop().map(|span| Diagnostic::warning("this `[` is never closed").at(span));
        self.faults.extend(unclosed);
    }

    pub(super) fn lint_rules(&mut self) {
        if self.faults.iter().any(Diagnostic::is_error) {
            return;
        }
        let own_files = |file| {
            self.units.last().is_some_and(|main| main.items.iter().any(|i| i.span.file == file))
        };
        let mut warnings = Vec::new();
        for system in &self.out.systems {
            for (place, &index) in system.rules.iter().enumerate() {
                let rule = &self.out.rules[index];
                if own_files(rule.span.file) {
                    let cause = self.never_matches(rule).or_else(|| self.shadowed(system, place));
                    let never = |cause| {
                        Diagnostic::warning("this rule can never fire").at(rule.span).hint(cause)
                    };
                    warnings.extend(cause.map(never).or_else(|| self.idle_weight(system, rule)));
                }
            }
        }
        self.faults.extend(warnings);
    }

    fn never_matches(&self, rule: &Rule) -> Option<String> {
        let name = |pattern: &Pattern| self.out.modules[pattern.module].name.as_str();
        let is_bracket = |pattern: &Pattern| {
            matches!(self.command(pattern.module), Some(Command::Push | Command::Pop))
        };
        if rule.left.iter().any(is_bracket) {
            return Some("a left context passes over brackets, so it never finds one".into());
        }
        self.out.systems[0].axiom.as_ref()?;
        let mut all = rule.strict.iter().chain(&rule.left).chain(&rule.right);
        let absent = all.find(|p| {
            self.out.modules[p.module].base != REST_OF_BRANCH
                && !self.out.summary.is_live(Node::Module(p.module))
        })?;
        if name(absent) == PRIVATE {
            return Some(
                "to hide a module from importers, declare it: `private module Name`".into(),
            );
        }
        let base = &self.out.modules[absent.module].base;
        let count = super::counted(absent.variables.len(), "parameter");
        if let Some(declared) = self.lexicon.hidden(0, base).filter(|at| at.file != rule.span.file)
        {
            return Some(format!(
                "`{base}` of {} is private",
                self.sources.get(declared.file).name
            ));
        }
        Some(format!("nothing that the axiom leads to makes `{}` with {count}", name(absent)))
    }

    /// In cpfg a seed makes all rules compete. In `.lsys` those with weights do.
    fn competes(&self, system: &System, rule: &Rule) -> bool {
        match self.is_lsys() {
            true => rule.weight.is_some(),
            false => system.seed.is_some() && rule.stage == Stage::Production,
        }
    }

    fn shadowed(&self, system: &System, place: usize) -> Option<String> {
        let rule = &self.out.rules[system.rules[place]];
        let always_wins = |earlier: &&Rule| {
            earlier.stage == rule.stage
                && earlier.condition.is_none()
                && earlier.left.is_empty()
                && earlier.right.is_empty()
                && !(self.competes(system, earlier) && self.competes(system, rule))
                && (self.is_lsys() || rule.weight.is_none())
                && earlier.strict.len() <= rule.strict.len()
                && earlier.strict.iter().zip(&rule.strict).all(|(a, b)| a.module == b.module)
        };
        let earlier =
            system.rules[..place].iter().map(|&index| &self.out.rules[index]).find(always_wins)?;
        let line = self.sources.position(earlier.span).0;
        Some(format!("the rule on line {line} comes first, and has no condition"))
    }

    fn idle_weight(&self, system: &System, rule: &Rule) -> Option<Diagnostic> {
        let weight = rule.weight.as_ref().filter(|_| !self.competes(system, rule))?;
        let fault =
            Diagnostic::warning("as in cpfg, this weight is ignored and the first rule wins");
        Some(fault.at(weight.span).hint(match rule.stage {
            Stage::Production => "add a line `seed: 1` to choose at random",
            _ => "cpfg chooses at random among productions only",
        }))
    }
}
