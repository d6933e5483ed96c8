//! A file's tokens as they were typed, each with the role that it plays.
//!
//! No macro is expanded and no `#if` is decided, and the text may break off anywhere. That is what
//! the formatter and completion need, and a syntax tree cannot give.

mod roles;

use std::ops::Range;

use super::layout::{self, Heading};
use super::lexer::{ARROW, lex};
use crate::source::Dialect;
use crate::source::typed::{Part, PartKind, parts};
pub(crate) use roles::Role;

pub(crate) struct Typed {
    pub parts: Vec<Part>,
    pub passages: Vec<Passage>,
}

/// One top-level statement.
pub(crate) struct Passage {
    /// `None` for a rule.
    pub heading: Option<Heading>,
    /// Never empty.
    pub lexemes: Vec<Lexeme>,
}

#[derive(Debug)]
pub(crate) struct Lexeme {
    /// In plain characters.
    pub text: String,
    pub range: Range<usize>,
    pub role: Role,
}

impl Typed {
    pub fn of(text: &str, dialect: Dialect) -> Self {
        let parts = parts(text);
        let code = Code::of(text, &parts);
        let tokens = lex(&code.text);
        let mut passages: Vec<Passage> = Vec::new();
        for statement in layout::statements(&code.text, &tokens, dialect) {
            let heading_length = statement.tokens.len() - statement.body.len();
            let lexemes = statement.tokens.iter().enumerate().map(|(at, (token, place))| Lexeme {
                text: token.text().to_owned(),
                range: code.typed(place.into_range()),
                role: if at < heading_length { Role::Heading } else { Role::Name },
            });
            // What is indented and is no statement may be one's end, by way of a macro or `#if`.
            let is_remnant = statement.heading.is_none()
                && statement.tokens.iter().all(|(token, _)| *token != ARROW)
                && code.text[..statement.tokens[0].1.start].ends_with([' ', '\t']);
            match passages.last_mut() {
                Some(last) if is_remnant => last.lexemes.extend(lexemes),
                _ => passages
                    .push(Passage { heading: statement.heading, lexemes: lexemes.collect() }),
            }
        }
        passages.iter_mut().for_each(|passage| roles::assign(passage, dialect));
        Self { parts, passages }
    }
}

impl Passage {
    pub fn range(&self) -> Range<usize> {
        self.lexemes[0].range.start..self.lexemes[self.lexemes.len() - 1].range.end
    }
}

/// The text without comments and directives, as the lexer expects it.
#[derive(Default)]
struct Code {
    text: String,
    /// Each stretch of it, and where that was typed.
    origins: Vec<(Range<usize>, Range<usize>)>,
}

impl Code {
    fn of(text: &str, parts: &[Part]) -> Self {
        let mut code = Self::default();
        for part in parts.iter().filter(|part| !part.in_directive) {
            let start = code.text.len();
            match part.kind {
                PartKind::Comment => code.text.push(' '),
                _ => code.text.push_str(&part.plain(text)),
            }
            code.origins.push((start..code.text.len(), part.range.clone()));
        }
        code
    }

    fn typed(&self, range: Range<usize>) -> Range<usize> {
        let part = |at: usize| {
            let (own, typed) = &self.origins[self.origins.partition_point(|(o, _)| o.end <= at)];
            let byte = typed.start + at - own.start;
            if own.len() == typed.len() { byte..byte + 1 } else { typed.clone() }
        };
        part(range.start).start..part(range.end - 1).end
    }
}
