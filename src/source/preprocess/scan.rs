//! Cuts text into the pieces that the preprocessor works on.

use std::ops::Range;

use super::splice::Spliced;
use crate::source::{Diagnostic, FileId, Span, decode};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// A name that is never expanded, such as that of a macro inside its own expansion.
    SpentName,
    Number,
    String,
    /// White space or a comment.
    Space,
    Newline,
    Punctuation,
    /// Marks the end of the expansion of the macro with this index.
    MacroEnd(u32),
    /// `##` in a macro's body.
    Paste,
    /// A parameter after `#` in a macro's body.
    QuotedParameter,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub kind: Kind,
    /// Where its plain text starts and ends in the [`Arena`].
    text: (usize, usize),
    /// Where it was typed.
    pub span: Span,
    /// The outermost macro call that it came from, or else its own span.
    pub site: Span,
}

impl Piece {
    pub fn of_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    pub fn is_blank(&self) -> bool {
        matches!(self.kind, Kind::Space | Kind::Newline)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    Fine,
    /// All between comments and strings is one piece, which will do where there are no macros.
    Coarse,
}

/// Holds the text of all pieces, so that they are cheap to copy.
#[derive(Default)]
pub(super) struct Arena(String);

impl Arena {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn text(&self, piece: &Piece) -> &str {
        &self.0[piece.text.0..piece.text.1]
    }

    pub fn piece(&mut self, kind: Kind, text: &str, span: Span) -> Piece {
        let start = self.0.len();
        self.0.push_str(text);
        Piece { kind, text: (start, self.0.len()), span, site: span }
    }

    /// Comments become spaces, and typographic characters outside strings become ASCII.
    pub fn scan(
        &mut self,
        spliced: &Spliced,
        file: FileId,
        grain: Grain,
        faults: &mut Vec<Diagnostic>,
    ) -> Vec<Piece> {
        let (text, mut pieces) = (&*spliced.text, Vec::new());
        let mut start = 0;
        while start < text.len() {
            let is_plain =
                |byte: &u8| grain == Grain::Coarse && byte.is_ascii() && !b"/\"".contains(byte);
            let (kind, range) = match text[start..].bytes().take_while(is_plain).count() {
                0 => next(text, start),
                length => (Kind::Punctuation, start..start + length),
            };
            let (typed, span) = (&text[range.clone()], Span::new(file, spliced.typed(&range)));
            let opens_block =
                kind == Kind::Space && typed.chars().take(2).map(plain).eq("/*".chars());
            if opens_block && block_comment_end(typed).is_none() {
                let fault = Diagnostic::error("this comment never ends").hint("close it with `*/`");
                faults.push(fault.at(span));
            }
            if kind == Kind::Space && looks_like_rolls(&text[..start], typed) {
                let fault = Diagnostic::warning(
                    "`//` starts a comment, so the rest of this line is left out",
                );
                faults.push(
                    fault
                        .at(span)
                        .hint("write `/ /` for two rolls, or a space after `//` for a comment"),
                );
            }
            if kind == Kind::Space && typed.starts_with("//") {
                faults.extend(swallowed_line(spliced.continuation(&range), span));
            }
            pieces.push(match kind {
                Kind::Space if typed.starts_with(['/', '／']) => self.piece(kind, " ", span),
                _ if typed.is_ascii() => self.piece(kind, typed, span),
                Kind::String => self.piece(kind, &with_plain_quotes(typed), span),
                _ => self.piece(kind, &plain_text(typed), span),
            });
            start = range.end;
        }
        pieces
    }
}

/// The ASCII character that `character` stands for, or else itself.
fn plain(character: char) -> char {
    if character.is_ascii() {
        return character;
    }
    decode::plain(character).map_or(character, |text| text.chars().next().unwrap_or(' '))
}

pub(super) fn plain_text(typed: &str) -> String {
    let mut text = String::new();
    for character in typed.chars() {
        match decode::plain(character) {
            Some(ascii) => text.push_str(ascii),
            None => text.push(character),
        }
    }
    text
}

pub(super) fn with_plain_quotes(typed: &str) -> String {
    let mut inside = typed.chars();
    inside.next();
    inside.next_back();
    format!("\"{}\"", inside.as_str())
}

fn swallowed_line(continuation: &str, comment: Span) -> Option<Diagnostic> {
    let is_code = !continuation.trim().is_empty() && !continuation.trim_start().starts_with("//");
    let message = "as in cpfg, the `\\` at its end continues this comment on the next line";
    is_code.then(|| Diagnostic::warning(message).at(comment))
}

/// Textbooks write two rolls as `//`.
fn looks_like_rolls(before: &str, comment: &str) -> bool {
    let Some(words) = comment.strip_prefix("//").map(|rest| rest.trim_start_matches('/')) else {
        return false;
    };
    let code = before.rsplit('\n').next().unwrap_or_default();
    let starts_as_modules = words.starts_with(['(', '[', ']', '&', '^', '+', '\\'])
        || !code.ends_with(' ')
            && words.starts_with(char::is_uppercase)
            && !words.contains(char::is_lowercase);
    starts_as_modules && !code.trim().is_empty() && !code.trim_end().ends_with(';')
}

pub(super) fn next(text: &str, start: usize) -> (Kind, Range<usize>) {
    let rest = &text[start..];
    let mut characters = rest.chars().map(plain);
    let first_length = rest.ceil_char_boundary(1);
    let run = |belongs: fn(char) -> bool| rest.find(|c| !belongs(plain(c))).unwrap_or(rest.len());
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let (kind, length) = match (characters.next(), characters.next()) {
        (Some('\n'), _) => (Kind::Newline, 1),
        (Some('/'), Some('/')) => (Kind::Space, rest.find('\n').unwrap_or(rest.len())),
        (Some('/'), Some('*')) => (Kind::Space, block_comment_end(rest).unwrap_or(rest.len())),
        (Some('"'), _) => match string_end(rest) {
            Some(end) => (Kind::String, end),
            None => (Kind::Punctuation, first_length),
        },
        (Some(c), _) if c.is_whitespace() => (Kind::Space, run(|c| c.is_whitespace() && c != '\n')),
        (Some(c), _) if c.is_ascii_digit() => (Kind::Number, run(in_word)),
        (Some(c), _) if in_word(c) => (Kind::Name, run(in_word)),
        _ => (Kind::Punctuation, first_length),
    };
    (kind, start..start + length)
}

fn block_comment_end(comment: &str) -> Option<usize> {
    let inside = comment.char_indices().skip(2);
    let mut pairs = inside.clone().zip(inside.skip(1));
    let (_, (at, slash)) = pairs.find(|&((_, a), (_, b))| plain(a) == '*' && plain(b) == '/')?;
    Some(at + slash.len_utf8())
}

fn string_end(string: &str) -> Option<usize> {
    let is_typographic = !string.starts_with('"');
    let mut characters = string.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '\n' => break,
            '\\' if !string[at + 1..].starts_with('\n') => drop(characters.next()),
            _ if character == '"' || is_typographic && plain(character) == '"' => {
                return Some(at + character.len_utf8());
            }
            _ => {}
        }
    }
    None
}
