//! Resolves and types one rule.

use super::Checker;
use super::tree::{Rule, Stage};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast;

impl Checker<'_> {
    /// Gives the rule's index.
    pub(super) fn rule(&mut self, rule: &ast::Rule, stage: Stage, span: Span) -> usize {
        let index = self.out.rules.len();
        if rule.strict.is_empty() {
            self.report(Diagnostic::error("this rule has no module to rewrite").at(span));
        }
        self.lint_textbook_notation(rule);
        self.lint_predecessor(&rule.strict);
        // What the rule assigns to globals says nothing about other rules.
        let assigned = self.scope.assigned.clone();
        let checked = self.scoped(|this| {
            let left = this.patterns(&rule.left, false);
            let strict = this.patterns(&rule.strict, true);
            let right = this.patterns(&rule.right, false);
            let before = this.statements(&rule.before);
            let condition = rule.condition.as_ref().map(|condition| this.condition(condition));
            // The weight is worked out before the second block runs.
            let weight = rule.weight.as_ref().map(|weight| this.number(weight, "a rule's weight"));
            let after = this.statements(&rule.after);
            let successor = this.pieces(&rule.successor);
            Rule { stage, span, left, strict, right, before, condition, after, successor, weight }
        });
        self.scope.assigned = assigned;
        self.out.rules.push(checked);
        index
    }
}
