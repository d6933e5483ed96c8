//! The parser's error type.
//!
//! One is made for every alternative that doesn't match, in sound grammars too, so it allocates
//! nothing: chumsky's `Rich` would double the time of parsing.

use chumsky::DefaultExpected;
use chumsky::error::Error;
use chumsky::label::LabelError;
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

use super::Stream;
use crate::syntax::lexer::{ARROW, Token};

/// What the parser wants, where that is more than one character.
#[derive(Clone, Copy, Debug)]
pub(super) enum Wanted {
    Arrow,
    Array,
    Module,
    Modules,
    Name,
    Path,
    Value,
    OneValue,
    End,
}

const WORDS: [&str; Wanted::End as usize + 1] = [
    "`-->`",
    "`array`",
    "a module",
    "a module, or `*` for none",
    "a name",
    "a path in quotes",
    "a value",
    "exactly one value before `for`",
    "the statement's end",
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Mismatch {
    pub span: SimpleSpan,
    /// A bit for each ASCII mark, and in place of the control characters one for each [`Wanted`].
    expected: u128,
}

impl Mismatch {
    pub fn new(wanted: Wanted, span: SimpleSpan) -> Self {
        Self { span, expected: 1 << wanted as u8 }
    }

    pub fn unexpected(span: SimpleSpan) -> Self {
        Self { span, expected: 0 }
    }

    pub fn wants(&self, wanted: Wanted) -> bool {
        self.expected & 1 << wanted as u8 != 0
    }

    pub fn wants_mark(&self, mark: u8) -> bool {
        self.expected & 1 << mark != 0
    }

    /// It leaves out what could follow any value, which only clutters a message.
    pub fn expected(&self) -> Vec<String> {
        let marks = (b'!'..=b'~').filter(|&mark| self.wants_mark(mark) && !b"[.?".contains(&mark));
        let words = (0..).zip(WORDS).filter(|&(bit, _)| self.wants_mark(bit));
        marks
            .map(|mark| format!("`{}`", char::from(mark)))
            .chain(words.map(|(_, words)| words.to_owned()))
            .collect()
    }
}

impl<'t> Error<'t, Stream<'t>> for Mismatch {
    #[inline]
    fn merge(self, other: Self) -> Self {
        Self { expected: self.expected | other.expected, ..self }
    }
}

impl<'t> LabelError<'t, Stream<'t>, DefaultExpected<'t, Token<'t>>> for Mismatch {
    #[inline]
    fn expected_found<E>(expected: E, _: Option<MaybeRef<'t, Token<'t>>>, span: SimpleSpan) -> Self
    where
        E: IntoIterator<Item = DefaultExpected<'t, Token<'t>>>,
    {
        let bit = |pattern: DefaultExpected<Token>| match pattern {
            DefaultExpected::Token(token) => match *token {
                Token::Mark(mark) if mark.len() == 1 => 1 << mark.as_bytes()[0],
                token => u128::from(token == ARROW) << Wanted::Arrow as u8,
            },
            DefaultExpected::EndOfInput => 1 << Wanted::End as u8,
            _ => 0,
        };
        Self { span, expected: expected.into_iter().fold(0, |all, pattern| all | bit(pattern)) }
    }
}

impl<'t> LabelError<'t, Stream<'t>, Wanted> for Mismatch {
    fn expected_found<E>(expected: E, _: Option<MaybeRef<'t, Token<'t>>>, span: SimpleSpan) -> Self
    where
        E: IntoIterator<Item = Wanted>,
    {
        Self { span, expected: expected.into_iter().fold(0, |all, wanted| all | 1 << wanted as u8) }
    }

    fn label_with(&mut self, wanted: Wanted) {
        *self = Self::new(wanted, self.span);
    }
}
