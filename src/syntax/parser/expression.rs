//! Expressions.

use chumsky::pratt::{infix, left, postfix, prefix, right};
use chumsky::prelude::*;

use super::mismatch::{Mismatch, Wanted};
use super::{Context, Extra, Part, Stream, between, comma_list, mark, recovering};
use crate::syntax::ast::{Argument, Clause, Expr, ExprKind, Grow, Name, Piece};
use crate::syntax::lexer::Token;

/// From the loosest to the tightest. As in cpfg, all group from the left, `^` too, and a sign
/// binds tighter than any of them.
const BINARY: &[&[&str]] = &[
    &[".."],
    &["||"],
    &["&&"],
    &["==", "!=", "<>"],
    &["<", "<=", ">", ">="],
    &["+", "-"],
    &["*", "/", "%"],
    &["^"],
];
const UNARY: u16 = BINARY.len() as u16 + 1;

enum Suffix {
    Index(Vec<Expr>),
    Field(Name),
}

/// `expr` is the expression parser itself, and `body` parses `{ modules }`.
pub(super) fn expression<'t>(
    cx: Context<'t>,
    expr: Part<'t, Expr>,
    body: Part<'t, Vec<Piece>>,
) -> Part<'t, Expr> {
    let suffix = between("[", comma_list(expr.clone()), "]")
        .map(Suffix::Index)
        .or(mark(".").ignore_then(cx.name()).map(Suffix::Field));
    let middle = between("?", expr.clone(), ":");
    let binary = |(level, operators): (usize, &'static &'static [&'static str])| {
        infix(left(level as u16 + 1), one_of_marks(operators), move |a, operator, b, extra| {
            let operator = if operator == "<>" { "!=" } else { operator };
            cx.expr(ExprKind::Binary(operator, Box::new(a), Box::new(b)), extra)
        })
    };
    atom(cx, expr, body)
        .pratt((
            postfix(UNARY + 1, suffix, move |base, suffix, extra| {
                let kind = match suffix {
                    Suffix::Index(indices) => ExprKind::Index(Box::new(base), indices),
                    Suffix::Field(name) => ExprKind::Field(Box::new(base), name),
                };
                cx.expr(kind, extra)
            }),
            prefix(UNARY, one_of_marks(&["-", "!", "&"]), move |operator, operand, extra| {
                cx.expr(ExprKind::Unary(operator, Box::new(operand)), extra)
            }),
            BINARY.iter().enumerate().map(binary).collect::<Vec<_>>(),
            infix(right(0), middle, move |condition, then, otherwise, extra| {
                let [condition, then, otherwise] = [condition, then, otherwise].map(Box::new);
                cx.expr(ExprKind::Choose { condition, then, otherwise }, extra)
            }),
        ))
        .boxed()
}

fn one_of_marks<'t>(
    marks: &'static [&'static str],
) -> impl Parser<'t, Stream<'t>, &'static str, Extra<'t>> + Clone {
    any().try_map(move |token: Token, span| {
        let found = marks.iter().copied().find(|&mark| token == Token::Mark(mark));
        found.ok_or(Mismatch::unexpected(span))
    })
}

fn atom<'t>(cx: Context<'t>, expr: Part<'t, Expr>, body: Part<'t, Vec<Piece>>) -> Part<'t, Expr> {
    let broken = move |span: SimpleSpan| Expr {
        kind: ExprKind::Broken,
        span: cx.text.span(span.into_range()),
    };
    let literal = select! {
        Token::Number(text) => text.parse().map_or(ExprKind::Broken, ExprKind::Number),
        Token::String(text) => ExprKind::String(unescape(text)),
    };
    let group = recovering("(", expr.clone(), ")", broken).map(|e| ExprKind::Group(Box::new(e)));
    let local = binding(cx, expr.clone()).then(expr.clone()).map(|((name, value), body)| {
        ExprKind::Let { name, value: Box::new(value), body: Box::new(body) }
    });
    let options = mark(",").ignore_then(labelled(cx, expr.clone())).or_not();
    let grow = just(Token::Word("grow"))
        .ignore_then(between("(", expr.clone().then(options).boxed(), ")"))
        .then(with(cx, expr.clone()))
        .then(body)
        .map(|(((steps, options), params), axiom)| {
            let options = options.unwrap_or_default();
            ExprKind::Grow(Box::new(Grow { steps, options, params, axiom }))
        });
    let label = cx.name().then_ignore(mark(":")).or_not();
    let argument = label.then(expr.clone()).map(|(label, value)| Argument { label, value });
    let arguments = recovering("(", comma_list(argument.boxed()), ")", move |span| {
        vec![Argument { label: None, value: broken(span) }]
    });
    // The checker says what is wrong with `hex.f(1)` if there is no library `hex`.
    let member = mark(".").ignore_then(cx.dotted_name()).or_not();
    let named = cx
        .name()
        .filter(move |name| !cx.is_lsys || !matches!(&*name.text, "let" | "grow"))
        .then(member.then(arguments).or_not())
        .map(|(name, call)| match call {
            Some((member, arguments)) => {
                ExprKind::Call(member.into_iter().fold(name, Name::dot), arguments)
            }
            None => ExprKind::Name(name.text),
        });
    let mut kinds = vec![literal.boxed(), named.boxed(), group.boxed()];
    if cx.is_lsys {
        kinds.extend([list(cx, expr), local.boxed(), grow.boxed()]);
    }
    choice(kinds).map_with(move |kind, extra| cx.expr(kind, extra)).labelled(Wanted::Value).boxed()
}

/// `name: value, ...`
pub(super) fn labelled<'t>(cx: Context<'t>, expr: Part<'t, Expr>) -> Part<'t, Vec<(Name, Expr)>> {
    comma_list(cx.dotted_name().then_ignore(mark(":")).then(expr).boxed())
}

/// `with (name: value, ...)`, or nothing.
pub(super) fn with<'t>(cx: Context<'t>, expr: Part<'t, Expr>) -> Part<'t, Vec<(Name, Expr)>> {
    let params = cx.keyword("with").ignore_then(between("(", labelled(cx, expr), ")"));
    params.or_not().map(Option::unwrap_or_default).boxed()
}

/// `let name = value;`
pub(super) fn binding<'t>(cx: Context<'t>, expr: Part<'t, Expr>) -> Part<'t, (Name, Expr)> {
    just(Token::Word("let")).ignore_then(cx.name()).then(between("=", expr, ";")).boxed()
}

fn list<'t>(cx: Context<'t>, expr: Part<'t, Expr>) -> Part<'t, ExprKind> {
    let each = cx.keyword("for").ignore_then(cx.name()).then_ignore(cx.keyword("in"));
    let clause = each
        .then(expr.clone())
        .map(|(variable, over)| Clause::For(variable, over))
        .or(cx.keyword("if").ignore_then(expr.clone()).map(Clause::If));
    let inside = comma_list(expr).then(clause.repeated().collect::<Vec<_>>()).validate(
        |(mut elements, clauses), extra, errors| {
            if clauses.is_empty() {
                return ExprKind::List(elements);
            }
            if let (1, Some(element)) = (elements.len(), elements.pop()) {
                return ExprKind::Comprehension(Box::new(element), clauses);
            }
            errors.emit(Mismatch::new(Wanted::OneValue, extra.span()));
            ExprKind::Broken
        },
    );
    between("[", inside.boxed(), "]")
}

/// A backslash before anything else stays, as in a Windows path.
pub(in crate::syntax) fn unescape(quoted: &str) -> String {
    let mut text = String::new();
    let mut characters = quoted[1..quoted.len() - 1].chars();
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => text.push(character),
            Some('n') => text.push('\n'),
            Some('t') => text.push('\t'),
            Some(escaped @ ('"' | '\\')) => text.push(escaped),
            Some(other) => text.extend(['\\', other]),
        }
    }
    text
}
