//! Finds what is written anywhere in a file.

use super::ast::{Clause, Expr, ExprKind, Item, ItemKind, Piece, Statement};

/// The words of all successors and axioms, those of sub-models too, and of `module` declarations.
pub(crate) fn made_modules(items: &[Item]) -> Vec<&str> {
    let mut found = Made::default();
    for item in items {
        match &item.kind {
            ItemKind::Module { name, .. } => found.0.push(&name.text),
            ItemKind::Axiom(pieces) => found.pieces(pieces),
            ItemKind::Block(_, block) => found.block(block),
            ItemKind::Rule(rule) => {
                found.pieces(&rule.successor);
                found.exprs(rule.condition.iter().chain(&rule.weight));
                [&rule.before, &rule.after].into_iter().for_each(|block| found.block(block));
            }
            ItemKind::Let(_, value) | ItemKind::Function { body: value, .. } => found.expr(value),
            ItemKind::Param(param) => found.expr(&param.default),
            ItemKind::Assert { condition, .. } => found.expr(condition),
            ItemKind::View(settings) => found.exprs(settings.iter().map(|(_, value)| value)),
            _ => {}
        }
    }
    found.0
}

#[derive(Default)]
struct Made<'a>(Vec<&'a str>);

impl<'a> Made<'a> {
    fn pieces(&mut self, pieces: &'a [Piece]) {
        for piece in pieces {
            match piece {
                Piece::Modules(spelling) => {
                    self.0.push(&spelling.name.text);
                    self.exprs(&spelling.arguments);
                }
                Piece::For { over, body, .. } => {
                    self.expr(over);
                    self.pieces(body);
                }
                Piece::If { condition, then, otherwise } => {
                    self.expr(condition);
                    [then, otherwise].into_iter().for_each(|pieces| self.pieces(pieces));
                }
                Piece::Let(_, value) => self.expr(value),
            }
        }
    }

    fn block(&mut self, block: &'a [Statement]) {
        for statement in block {
            match statement {
                Statement::Assign { value, .. } | Statement::Evaluate(value) => self.expr(value),
                Statement::If { condition, then, otherwise } => {
                    self.expr(condition);
                    [then, otherwise].into_iter().for_each(|block| self.block(block));
                }
                Statement::While { condition, body, .. } => {
                    self.expr(condition);
                    self.block(body);
                }
            }
        }
    }

    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &'a Expr) {
        use ExprKind::*;
        match &expr.kind {
            Group(inside) | Unary(_, inside) | Field(inside, _) => self.expr(inside),
            Binary(_, a, b) | Let { value: a, body: b, .. } => self.exprs([&**a, b]),
            Choose { condition, then, otherwise } => self.exprs([&**condition, then, otherwise]),
            Call(_, arguments) => self.exprs(arguments.iter().map(|argument| &argument.value)),
            Index(base, indices) => self.exprs(indices.iter().chain([&**base])),
            List(elements) => self.exprs(elements),
            Comprehension(element, clauses) => {
                let value = |(Clause::For(_, value) | Clause::If(value)): &'a Clause| value;
                self.exprs(clauses.iter().map(value).chain([&**element]));
            }
            Grow(grow) => self.pieces(&grow.axiom),
            Number(_) | String(_) | Name(_) | Broken => {}
        }
    }
}

/// The expressions of some statements, and those that operators, calls and indices hold in them.
pub(crate) fn expressions_in(statements: &[Statement]) -> Vec<&Expr> {
    let mut all = Vec::new();
    let mut blocks = vec![statements];
    while let Some(block) = blocks.pop() {
        for statement in block {
            match statement {
                Statement::Assign { target, value } => all.extend([target, value]),
                Statement::Evaluate(value) => all.push(value),
                Statement::If { condition, then, otherwise } => {
                    all.push(condition);
                    blocks.extend([&then[..], otherwise]);
                }
                Statement::While { condition, body, .. } => {
                    all.push(condition);
                    blocks.push(body);
                }
            }
        }
    }
    let mut next = 0;
    while let Some(&expr) = all.get(next) {
        next += 1;
        match &expr.kind {
            ExprKind::Group(inside) | ExprKind::Unary(_, inside) => all.push(inside),
            ExprKind::Binary(_, left, right) => all.extend([&**left, right]),
            ExprKind::Choose { condition, then, otherwise } => {
                all.extend([&**condition, then, otherwise])
            }
            ExprKind::Call(_, arguments) => all.extend(arguments.iter().map(|it| &it.value)),
            ExprKind::Index(base, indices) => all.extend([&**base].into_iter().chain(indices)),
            _ => {}
        }
    }
    all
}
