//! Rows of modules: predecessors, contexts, successors and axioms.

use chumsky::prelude::*;

use super::expression::binding;
use super::mismatch::Wanted;
use super::{Context, Part, between, comma_list, mark, recovering};
use crate::syntax::ast::{Expr, ExprKind, Name, Piece, Spelling};
use crate::syntax::lexer::Token;

/// Any token but those in `stops` as modules, with the arguments that follow it.
fn spelling<'t>(
    cx: Context<'t>,
    expr: &Part<'t, Expr>,
    stops: &'static [&'static str],
) -> Part<'t, Spelling> {
    let spells = move |token: &Token| match *token {
        Token::Word(word) => !cx.is_lsys || !matches!(word, "for" | "if" | "else" | "let"),
        Token::Mark(mark) => {
            !matches!(mark, "(" | ")" | ":" | "*" | "-->") && !stops.contains(&mark)
        }
        Token::Number(_) => true,
        Token::String(_) | Token::Stray(_) => false,
    };
    with_arguments(cx, any().filter(spells).labelled(Wanted::Module).boxed(), expr)
}

fn with_arguments<'t>(
    cx: Context<'t>,
    token: Part<'t, Token<'t>>,
    expr: &Part<'t, Expr>,
) -> Part<'t, Spelling> {
    let arguments = recovering("(", comma_list(expr.clone()), ")", move |span: SimpleSpan| {
        vec![Expr { kind: ExprKind::Broken, span: cx.text.span(span.into_range()) }]
    });
    token
        .map_with(move |token, extra| Name { text: token.text().to_owned(), span: cx.span(extra) })
        .then(arguments.or_not())
        .map(|(name, arguments)| Spelling { name, arguments: arguments.unwrap_or_default() })
        .boxed()
}

/// A predecessor or a context, where `*` is an empty one.
pub(super) fn pattern<'t>(cx: Context<'t>, expr: &Part<'t, Expr>) -> Part<'t, Vec<Spelling>> {
    let modules = spelling(cx, expr, &["<", ">"]).repeated().at_least(1).collect();
    mark("*").to(Vec::new()).or(modules).labelled(Wanted::Module).boxed()
}

/// The names after `ignore:` or `consider:`.
pub(super) fn names<'t>(cx: Context<'t>, expr: &Part<'t, Expr>) -> Part<'t, Vec<Spelling>> {
    spelling(cx, expr, &[]).repeated().collect().boxed()
}

/// A successor or an axiom, where `*` is an empty one.
pub(super) fn successor<'t>(
    cx: Context<'t>,
    expr: &Part<'t, Expr>,
    body: &Part<'t, Vec<Piece>>,
) -> Part<'t, Vec<Piece>> {
    let piece = spelling(cx, expr, &[]).map(Piece::Modules).or(control(cx, expr, body));
    let pieces = piece.repeated().at_least(1).collect();
    mark("*").to(Vec::new()).or(pieces).labelled(Wanted::Modules).boxed()
}

/// `{ modules }`, the body of `for`, `if` or `grow`. A polygon's braces must pair up inside it.
pub(super) fn body<'t>(cx: Context<'t>, expr: &Part<'t, Expr>) -> Part<'t, Vec<Piece>> {
    recursive(|inside| {
        let inside: Part<Vec<Piece>> = inside.boxed();
        let brace = |text| with_arguments(cx, mark(text).boxed(), expr).map(Piece::Modules);
        let polygon = brace("{").then(inside.clone()).then(brace("}"));
        let polygon =
            polygon.map(|((open, inside), close)| [vec![open], inside, vec![close]].concat());
        let plain = spelling(cx, expr, &["{", "}"]).map(Piece::Modules);
        let piece =
            plain.or(control(cx, expr, &between("{", inside, "}"))).map(|piece| vec![piece]);
        piece
            .or(polygon)
            .repeated()
            .collect::<Vec<_>>()
            .map(|rows| rows.into_iter().flatten().collect())
    })
    .delimited_by(mark("{"), mark("}"))
    .boxed()
}

fn control<'t>(
    cx: Context<'t>,
    expr: &Part<'t, Expr>,
    body: &Part<'t, Vec<Piece>>,
) -> Part<'t, Piece> {
    let range = cx.name().then_ignore(cx.keyword("in")).then(expr.clone()).boxed();
    let each = cx
        .keyword("for")
        .ignore_then(between("(", range, ")"))
        .then(body.clone())
        .map(|((variable, over), body)| Piece::For { variable, over, body });
    let branch = recursive(|branch| {
        let otherwise = body.clone().or(branch.map(|piece| vec![piece]));
        cx.keyword("if")
            .ignore_then(between("(", expr.clone(), ")"))
            .then(body.clone())
            .then(cx.keyword("else").ignore_then(otherwise).or_not())
            .map(|((condition, then), otherwise)| Piece::If {
                condition,
                then,
                otherwise: otherwise.unwrap_or_default(),
            })
            .boxed()
    });
    let local = binding(cx, expr.clone()).map(|(name, value)| Piece::Let(name, value));
    choice([each.boxed(), branch.boxed(), local.boxed()]).labelled(Wanted::Module).boxed()
}
