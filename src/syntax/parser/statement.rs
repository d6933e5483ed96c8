//! Blocks of C-like statements.

use chumsky::prelude::*;

use super::{Context, Part, between, keyword, mark, recovering};
use crate::syntax::ast::{Expr, ExprKind, Statement};

/// `{ statements }`
pub(super) fn block<'t>(cx: Context<'t>, expr: Part<'t, Expr>) -> Part<'t, Vec<Statement>> {
    recursive(|block| {
        let block: Part<Vec<Statement>> = block.boxed();
        let condition = between("(", expr.clone(), ")");
        let branch = recursive(|branch| {
            let otherwise = block.clone().or(branch.map(|statement| vec![statement]));
            keyword("if")
                .ignore_then(condition.clone())
                .then(block.clone())
                .then(keyword("else").ignore_then(otherwise).or_not())
                .map(|((condition, then), otherwise)| Statement::If {
                    condition,
                    then,
                    otherwise: otherwise.unwrap_or_default(),
                })
                .boxed()
        });
        let repeat_while = keyword("while").ignore_then(condition);
        let test_first = repeat_while
            .clone()
            .then(block.clone())
            .map(|(condition, body)| Statement::While { condition, body, body_first: false });
        let body_first = keyword("do")
            .ignore_then(block)
            .then(repeat_while)
            .map(|(body, condition)| Statement::While { condition, body, body_first: true });
        let simple =
            expr.clone().then(mark("=").ignore_then(expr).or_not()).then_ignore(mark(";")).map(
                |(target, value)| match value {
                    Some(value) => Statement::Assign { target, value },
                    None => Statement::Evaluate(target),
                },
            );
        let statement =
            choice([branch.boxed(), test_first.boxed(), body_first.boxed(), simple.boxed()]);
        let statements = statement.then_ignore(mark(";").repeated()).repeated().collect().boxed();
        recovering("{", statements, "}", move |span: SimpleSpan| {
            let span = cx.text.span(span.into_range());
            vec![Statement::Evaluate(Expr { kind: ExprKind::Broken, span })]
        })
    })
    .boxed()
}
