//! Names such as `hex.Ting`.
//!
//! Among modules, `A.B` is three: the dot marks a polygon's corner. So only the name of an import
//! makes a dot part of a word. That is why imports are found among the tokens, before parsing.

use chumsky::span::SimpleSpan;
use rustc_hash::FxHashSet;

use super::ast::Name;
use super::layout::Tokens;
use super::lexer::Token;
use super::parser::unescape;
use crate::source::Expanded;

/// The path of each import, and its name if it has one.
pub(super) fn imports<'t>(text: &Expanded, tokens: Tokens<'t>) -> Vec<(Name, Option<&'t str>)> {
    let is = |word: &str, keyword| word.eq_ignore_ascii_case(keyword);
    let import = |at: usize| {
        let [(Token::Word(first), _), (Token::String(path), place), rest @ ..] = &tokens[at..]
        else {
            return None;
        };
        let alias = match rest {
            [(Token::Word(word), _), (Token::Word(alias), _), ..] if is(word, "as") => Some(*alias),
            _ => None,
        };
        is(first, "import")
            .then(|| (Name { text: unescape(path), span: text.span(place.into_range()) }, alias))
    };
    (0..tokens.len()).filter_map(import).collect()
}

/// Makes one word of each of `copies` and the `.name` that touches it.
pub(super) fn join<'t>(
    text: &'t str,
    tokens: Vec<(Token<'t>, SimpleSpan)>,
    copies: &FxHashSet<String>,
) -> Vec<(Token<'t>, SimpleSpan)> {
    if copies.is_empty() {
        return tokens;
    }
    let mut joined = Vec::with_capacity(tokens.len());
    for (token, place) in tokens {
        match (&joined[..], token) {
            (&[.., (Token::Word(copy), start), (Token::Mark("."), _)], Token::Word(_))
                if SimpleSpan::into_range(start).end + 1 == place.start
                    && copies.contains(copy) =>
            {
                let whole = start.start..place.end;
                joined.truncate(joined.len() - 2);
                joined.push((Token::Word(&text[whole.clone()]), whole.into()));
            }
            _ => joined.push((token, place)),
        }
    }
    joined
}
