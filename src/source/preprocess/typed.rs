//! Text as it was typed, with its comments and directives, for the formatter and the editor.

use std::borrow::Cow;
use std::ops::Range;

use super::DIRECTIVES;
use super::scan::{self, Kind, plain_text, with_plain_quotes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PartKind {
    Name,
    String,
    Comment,
    Space,
    Newline,
    Other,
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub kind: PartKind,
    pub range: Range<usize>,
    pub in_directive: bool,
}

impl Part {
    fn is_blank(&self) -> bool {
        matches!(self.kind, PartKind::Comment | PartKind::Space | PartKind::Newline)
    }

    /// Its text with ASCII for typographic characters, except inside a string or a comment.
    pub fn plain<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let typed = &text[self.range.clone()];
        match self.kind {
            _ if typed.is_ascii() => typed.into(),
            PartKind::String => with_plain_quotes(typed).into(),
            PartKind::Comment => with_plain_delimiters(typed).into(),
            _ => plain_text(typed).into(),
        }
    }
}

fn with_plain_delimiters(comment: &str) -> String {
    let start = comment.char_indices().nth(2).map_or(comment.len(), |(at, _)| at);
    let (opener, rest) = (plain_text(&comment[..start]), &comment[start..]);
    let closer = rest.char_indices().nth_back(1).filter(|_| opener == "/*");
    let (inside, closer) = rest.split_at(closer.map_or(rest.len(), |(at, _)| at));
    opener + inside + &plain_text(closer)
}

/// Cuts up all of a text, as the preprocessor does.
pub(crate) fn parts(text: &str) -> Vec<Part> {
    let (mut parts, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let (kind, range) = scan::next(text, start);
        let is_comment = || plain_text(&text[start..text.ceil_char_boundary(start + 1)]) == "/";
        let kind = match kind {
            Kind::Name => PartKind::Name,
            Kind::String => PartKind::String,
            Kind::Space if is_comment() => PartKind::Comment,
            Kind::Space => PartKind::Space,
            Kind::Newline => PartKind::Newline,
            _ => PartKind::Other,
        };
        start = range.end;
        parts.push(Part { kind, range, in_directive: false });
    }
    mark_directives(&mut parts, text);
    parts
}

fn mark_directives(parts: &mut [Part], text: &str) {
    let is_known = |word: Cow<str>| DIRECTIVES.iter().any(|name| name.eq_ignore_ascii_case(&word));
    let mut is_continued = false;
    for line in parts.split_inclusive_mut(|part| part.kind == PartKind::Newline) {
        let written = || line.iter().filter(|part| !part.is_blank()).map(|part| part.plain(text));
        let opens = written().next().is_some_and(|first| first == "#")
            && written().nth(1).is_some_and(is_known);
        if opens || is_continued {
            is_continued = written().next_back().is_some_and(|last| last == "\\");
            line.iter_mut().for_each(|part| part.in_directive = true);
        }
    }
}
