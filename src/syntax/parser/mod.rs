//! The chumsky parser. It recovers inside brackets, and at the latest at the next statement.

mod backslashes;
mod expression;
mod fault;
mod item;
mod mismatch;
mod modules;
mod statement;

use chumsky::input::{MapExtra, MappedInput};
use chumsky::prelude::*;
use chumsky::primitive::Just;

use super::ast::{Expr, ExprKind, Item, ItemKind, Name};
use super::lexer::{Token, lex};
use super::{layout, nesting};
use crate::source::{Diagnostic, Dialect, Expanded, Span};
pub(super) use expression::unescape;
use mismatch::{Mismatch, Wanted};

type Stream<'t> = MappedInput<'t, Token<'t>, SimpleSpan, layout::Tokens<'t>>;
type Extra<'t> = extra::Err<Mismatch>;
/// Boxing each part of the grammar keeps its types, and so its compile time, small.
type Part<'t, T> = Boxed<'t, 't, Stream<'t>, T, Extra<'t>>;

/// Parses one preprocessed file.
pub(crate) fn parse(text: &Expanded, dialect: Dialect, faults: &mut Vec<Diagnostic>) -> Vec<Item> {
    parse_tokens(text, &lex(&text.text), dialect, faults)
}

pub(super) fn parse_tokens(
    text: &Expanded,
    tokens: layout::Tokens,
    dialect: Dialect,
    faults: &mut Vec<Diagnostic>,
) -> Vec<Item> {
    let kept = (dialect == Dialect::Cpfg && text.text.contains('\\'))
        .then(|| backslashes::outside_expressions(&text.text, tokens));
    let tokens = kept.as_deref().unwrap_or(tokens);
    let context = Context { text, is_lsys: dialect == Dialect::Lsys };
    let parsers = item::Parsers::new(context);
    let mut items = Vec::new();
    for statement in layout::statements(&text.text, tokens, dialect) {
        let (start, end) = (statement.tokens[0].1.start, statement.tokens.last().map(|t| t.1));
        let end = end.unwrap_or_default();
        let mut kind = None;
        if let Some((place, message)) = nesting::excess(&statement, dialect) {
            faults.push(Diagnostic::error(message).at(text.span(place.into_range())));
        } else if let Some(fault) = fault::misshapen(&statement, text, dialect) {
            faults.push(fault);
        } else {
            let input = statement.body.split_token_span((end.end..end.end).into());
            let errors;
            (kind, errors) = parsers.of(statement.heading).parse(input).into_output_errors();
            faults.extend(errors.iter().map(|error| fault::explain(error, statement.tokens, text)));
        }
        let (kind, is_private) = (kind.unwrap_or(ItemKind::Broken), statement.is_private());
        items.push(Item { kind, is_private, span: text.span(start..end.end) });
    }
    items
}

#[derive(Clone, Copy)]
struct Context<'t> {
    text: &'t Expanded,
    is_lsys: bool,
}

impl<'t> Context<'t> {
    fn span(self, extra: &mut MapExtra<'t, '_, Stream<'t>, Extra<'t>>) -> Span {
        self.text.span(extra.span().into_range())
    }

    fn expr(self, kind: ExprKind, extra: &mut MapExtra<'t, '_, Stream<'t>, Extra<'t>>) -> Expr {
        Expr { kind, span: self.span(extra) }
    }

    fn name(self) -> Part<'t, Name> {
        select! { Token::Word(text) => text }
            .map_with(move |text, extra| Name { text: text.to_owned(), span: self.span(extra) })
            .labelled(Wanted::Name)
            .boxed()
    }

    /// A name, or one such as `hex.width`.
    fn dotted_name(self) -> Part<'t, Name> {
        self.name().foldl(mark(".").ignore_then(self.name()).repeated(), Name::dot).boxed()
    }

    /// A word that is a keyword in `.lsys` only.
    fn keyword(self, word: &'static str) -> Part<'t, ()> {
        if self.is_lsys { keyword(word) } else { any().filter(|_| false).ignored().boxed() }
    }
}

fn mark<'t>(text: &'static str) -> Just<Token<'t>, Stream<'t>, Extra<'t>> {
    just(Token::Mark(text))
}

fn keyword<'t>(word: &'static str) -> Part<'t, ()> {
    any().filter(move |token: &Token| token.text().eq_ignore_ascii_case(word)).ignored().boxed()
}

fn comma_list<'t, T: 't>(element: Part<'t, T>) -> Part<'t, Vec<T>> {
    element.separated_by(mark(",")).allow_trailing().collect().boxed()
}

fn between<'t, T: 't>(open: &'static str, inside: Part<'t, T>, close: &'static str) -> Part<'t, T> {
    inside.delimited_by(mark(open), mark(close)).boxed()
}

/// As [`between`], but a fault inside is reported and `fallback` stands for the contents.
fn recovering<'t, T: 't>(
    open: &'static str,
    inside: Part<'t, T>,
    close: &'static str,
    fallback: impl Fn(SimpleSpan) -> T + Clone + 't,
) -> Part<'t, T> {
    let (opener, closer) = (Token::Mark(open), Token::Mark(close));
    let skipped: Part<SimpleSpan> = nested_delimiters(opener, closer, [], |span| span).boxed();
    between(open, inside, close).recover_with(via_parser(skipped.map(fallback))).boxed()
}
