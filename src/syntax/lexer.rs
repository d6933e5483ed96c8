//! Tokens. What a word or a mark means depends on where it stands, which is the parser's affair.

use std::fmt;

use chumsky::span::SimpleSpan;
use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\r\x0b\x0c]+")]
pub(crate) enum Token<'s> {
    #[regex(r"[A-Za-z_[^\x00-\x7f]][A-Za-z0-9_[^\x00-\x7f]]*")]
    Word(&'s str),
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?", with_trailing_point)]
    #[regex(r"\.[0-9]+([eE][+-]?[0-9]+)?")]
    #[regex(r"[0-9]+\.[eE][+-]?[0-9]+")]
    Number(&'s str),
    /// With its quotes.
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    String(&'s str),
    #[regex(r"-->|&&|\|\||==|!=|<>|<=|>=|\.\.|[!-/:-@\[-^`{-~]")]
    Mark(&'s str),
    /// A control character.
    Stray(&'s str),
}

pub(super) const ARROW: Token<'static> = Token::Mark("-->");

/// `5.` is a number, but `5..9` is a range.
fn with_trailing_point<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> &'s str {
    let is_whole = lexer.slice().bytes().all(|byte| byte.is_ascii_digit());
    if is_whole && lexer.remainder().starts_with('.') && !lexer.remainder().starts_with("..") {
        lexer.bump(1);
    }
    lexer.slice()
}

impl<'s> Token<'s> {
    pub fn text(self) -> &'s str {
        let (Self::Word(text)
        | Self::Number(text)
        | Self::String(text)
        | Self::Mark(text)
        | Self::Stray(text)) = self;
        text
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let text = self.text();
        match self {
            Self::Stray(_) => write!(out, "the character `{}`", text.escape_default()),
            _ => write!(out, "`{}`", &text[..text.ceil_char_boundary(40)]),
        }
    }
}

/// Cuts preprocessed text into tokens, each with its range of bytes.
pub(crate) fn lex(text: &str) -> Vec<(Token<'_>, SimpleSpan)> {
    let token = |(token, range): (Result<_, ()>, std::ops::Range<usize>)| {
        let stray = || Token::Stray(text.get(range.clone()).unwrap_or_default());
        (token.unwrap_or_else(|()| stray()), range.into())
    };
    Token::lexer(text).spanned().map(token).collect()
}
