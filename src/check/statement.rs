//! Resolves and types statements.

use super::Checker;
use super::names::Kind;
use super::tree::Statement;
use crate::source::Diagnostic;
use crate::syntax::ast::{self, ExprKind, Name};
use crate::syntax::visit::expressions_in;

impl Checker<'_> {
    pub(super) fn statements(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&mut self, statement: &ast::Statement) -> Statement {
        if let Some(statement) = self.cpfg_statement(statement) {
            return statement;
        }
        match statement {
            ast::Statement::Evaluate(expr) => {
                self.is_broken |= matches!(expr.kind, ExprKind::Broken);
                if !matches!(expr.kind, ExprKind::Call(..) | ExprKind::Broken) {
                    let fault = Diagnostic::warning("this value is worked out and thrown away");
                    self.report(
                        fault.at(expr.span).hint("to set a variable, write `name = value;`"),
                    );
                }
                Statement::Evaluate(self.expr(expr))
            }
            ast::Statement::Assign { target, value } => self.assignment(target, value),
            ast::Statement::If { condition, then, otherwise } => {
                let condition = self.condition(condition);
                let before = self.scope.assigned.clone();
                let then = self.statements(then);
                let after_then = std::mem::replace(&mut self.scope.assigned, before);
                let otherwise = self.statements(otherwise);
                self.scope.assigned.retain(|variable| after_then.contains(variable));
                Statement::If { condition, then, otherwise }
            }
            ast::Statement::While { condition, body, body_first: true } => {
                let body = self.statements(body);
                Statement::While { condition: self.condition(condition), body, body_first: true }
            }
            ast::Statement::While { condition, body, .. } => {
                let condition = self.condition(condition);
                let before = self.scope.assigned.clone();
                let body = self.statements(body);
                self.scope.assigned = before;
                Statement::While { condition, body, body_first: false }
            }
        }
    }

    pub(super) fn assignment(&mut self, target: &ast::Expr, value: &ast::Expr) -> Statement {
        if let Some(element) = self.array_element(target) {
            return Statement::Store(element, self.number(value, "an array's element"));
        }
        let value = self.expr(value);
        let ExprKind::Name(text) = &target.kind else {
            let fault = Diagnostic::error("only a variable or an array's element can be set");
            self.report(fault.at(target.span));
            return Statement::Evaluate(value);
        };
        let variable = self.write(&Name { text: text.clone(), span: target.span });
        self.expect(self.out.variables[variable].ty, value.ty, value.span, || format!("`{text}`"));
        Statement::Assign(variable, value)
    }

    /// Whatever a control block assigns to, or reads into, is global.
    pub(super) fn declare_globals(&mut self, statements: &[ast::Statement]) {
        let scanned = expressions_in(statements).into_iter().filter_map(|it| match &it.kind {
            ExprKind::Unary("&", operand) => Some(&**operand),
            _ => None,
        });
        for target in assigned_in(statements).into_iter().chain(scanned) {
            let ExprKind::Name(text) = &target.kind else { continue };
            let name = Name { text: text.clone(), span: target.span };
            self.note_shared(Kind::Global, text, &name);
            if !self.scope.globals.contains_key(text) {
                self.declare_global(&name);
            }
        }
    }

    pub(super) fn declare_global(&mut self, name: &Name) -> usize {
        self.refuse_constant(name);
        let ty = self.open_type();
        let variable = self.new_variable(name, ty, true);
        self.out.variables[variable].is_global = true;
        self.out.variables[variable].name = self.qualified(name);
        self.scope.globals.insert(name.text.clone(), variable);
        variable
    }
}

fn assigned_in(statements: &[ast::Statement]) -> Vec<&ast::Expr> {
    let targets = statements.iter().flat_map(|statement| match statement {
        ast::Statement::Assign { target, .. } => vec![target],
        ast::Statement::If { then, otherwise, .. } => {
            [assigned_in(then), assigned_in(otherwise)].concat()
        }
        ast::Statement::While { body, .. } => assigned_in(body),
        ast::Statement::Evaluate(_) => Vec::new(),
    });
    targets.collect()
}
