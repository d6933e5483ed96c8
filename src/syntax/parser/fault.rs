//! The wording of syntax errors.

use super::mismatch::{Mismatch, Wanted};
use crate::source::{DIRECTIVES, Diagnostic, Dialect, Expanded, closest};
use crate::syntax::layout::{DECLARATIONS, HEADINGS, PRIVATE, Statement, Tokens};
use crate::syntax::lexer::{ARROW, Token};

/// When something is missing at the statement's end, its last token is blamed.
pub(super) fn explain(error: &Mismatch, tokens: Tokens, text: &Expanded) -> Diagnostic {
    let found = tokens.get(tokens.partition_point(|(_, place)| place.start < error.span.start));
    let span = found.or(tokens.last()).map(|(_, place)| text.span(place.into_range()));
    let shown =
        found.map_or_else(|| "the statement's end".to_owned(), |(token, _)| token.to_string());
    let fault = Diagnostic::error(match error.expected().split_last() {
        None => format!("{shown} is not expected here"),
        Some((only, [])) if error.wants(Wanted::OneValue) => format!("expected {only}"),
        Some((only, [])) => format!("expected {only}, but found {shown}"),
        Some((last, rest)) => format!("expected {} or {last}, but found {shown}", rest.join(", ")),
    });
    match found.map(|(token, _)| token.text()) {
        Some("=") => fault.hint("to compare two values, write `==`; there is no `+=`"),
        Some("and" | "or" | "not") => fault.hint("write `&&`, `||` and `!`"),
        Some("*") if error.wants(Wanted::Value) => fault.hint("a power is written `x^2`"),
        Some(";" | "+") if error.wants(Wanted::Value) => {
            fault.hint("a value is missing; there is no `x++`, so write `x = x + 1`")
        }
        Some(_) if error.expected() == ["`{`"] => {
            fault.hint("the braces are needed even around one statement")
        }
        Some("\"") => fault.hint("a string must end on the line where it starts"),
        Some(")") if !error.wants(Wanted::Value) => fault.hint("it has no `(`"),
        Some("-->") => fault.hint("the condition before the arrow is unfinished"),
        None if error.wants_mark(b')') => fault.hint("a `(` is never closed"),
        None => fault.hint("a statement goes on over the lines below it that are indented"),
        _ => fault,
    }
    .at(span)
}

/// Faults that are clearer when seen from outside the grammar of statements.
pub(super) fn misshapen(
    statement: &Statement,
    text: &Expanded,
    dialect: Dialect,
) -> Option<Diagnostic> {
    foreign_character(statement, text).or_else(|| {
        let has_arrow = statement.tokens.iter().any(|(token, _)| *token == ARROW);
        (statement.heading.is_none() && !has_arrow).then(|| unrecognised(statement, text, dialect))
    })
}

fn foreign_character(statement: &Statement, text: &Expanded) -> Option<Diagnostic> {
    statement.tokens.iter().find_map(|(token, place)| {
        let (Token::Word(word) | Token::Stray(word)) = token else { return None };
        let (at, character) =
            word.char_indices().find(|&(_, c)| !c.is_alphanumeric() && !matches!(c, '_' | '.'))?;
        let span = text.span(place.start + at..place.start + at + character.len_utf8());
        let (shown, code) = (character.escape_debug(), character as u32);
        let message = format!("the character `{shown}` (U+{code:04X}) has no meaning in a grammar");
        let fault = Diagnostic::error(message).at(span);
        Some(match character {
            '°' => fault.hint("angles are in degrees already: leave it out"),
            '—' => fault.hint("an editor may have joined two hyphens: write `--` or `-`"),
            '\0' | '\u{fffd}' => fault.hint("is this a text file? Saving it as UTF-8 may help"),
            _ => fault,
        })
    })
}

fn unrecognised(statement: &Statement, text: &Expanded, dialect: Dialect) -> Diagnostic {
    let tokens = statement.tokens;
    let span = |from: usize, to: usize| text.span(tokens[from].1.start..tokens[to].1.end);
    let is_short_arrow = |pair: &[(Token, _)]| {
        matches!(pair[0].0.text(), "-" | "=" | "==") && pair[1].0.text() == ">"
    };
    if let Some(at) = tokens.windows(2).position(is_short_arrow) {
        return Diagnostic::error("this is not an arrow").at(span(at, at + 1)).suggest(Some("-->"));
    }
    let first = tokens[0].0.text();
    if let Some((Token::Word(word), _)) = tokens.get(1).filter(|_| first == "#") {
        return Diagnostic::error(format!("there is no directive `#{word}`"))
            .at(span(1, 1))
            .suggest(closest(word, DIRECTIVES.iter().copied()))
            .hint("a comment starts with `//`");
    }
    if first.eq_ignore_ascii_case(PRIVATE) && dialect == Dialect::Lsys {
        let message = "`private` goes before `let`, `param`, `fn` or `module`";
        return Diagnostic::error(message).at(span(0, 0));
    }
    let declarations = DECLARATIONS.iter().map(|(name, _)| *name);
    if dialect == Dialect::Cpfg && declarations.clone().any(|name| name == first) {
        return Diagnostic::error(format!("cpfg's dialect has no `{first}`"))
            .at(span(0, 0))
            .hint("name the file `.lsys` to use it");
    }
    let fault = Diagnostic::error("this is neither a rule nor a known statement");
    let words = tokens.iter().take(2).take_while(|(t, _)| matches!(t, Token::Word(_))).count();
    for count in (1..=words).rev() {
        let written = &text.text[tokens[0].1.start..tokens[count - 1].1.end];
        if let Some((name, _)) =
            HEADINGS.iter().find(|(name, _)| name.eq_ignore_ascii_case(written))
        {
            return fault.at(span(0, count - 1)).suggest(Some(&format!("{name}:")));
        }
        let known = HEADINGS.iter().map(|(name, _)| *name).chain(declarations.clone());
        if let Some(name) = closest(written, known).filter(|name| name.split(' ').count() == count)
        {
            return fault.at(span(0, count - 1)).suggest(Some(name));
        }
    }
    fault
        .at(span(0, tokens.len() - 1))
        .hint("a rule is `predecessor --> successor`; indent a line to continue the one above")
}
