//! The preprocessor's output, and the way back from it to what the user typed.

use std::ops::Range;

use super::scan::Piece;
use crate::source::{FileId, Span};

/// Text with no comments, directives or macros left.
#[derive(Debug, Default)]
pub(crate) struct Expanded {
    pub text: String,
    /// Every `#define` that was read.
    pub macros: Vec<MacroInfo>,
    segments: Vec<Segment>,
    file: FileId,
}

#[derive(Clone, Debug)]
pub(crate) struct MacroInfo {
    pub name: String,
    /// Its name in its definition.
    pub span: Span,
    pub uses: Vec<Span>,
}

/// A stretch of the text with one origin.
#[derive(Debug)]
struct Segment {
    text: Range<usize>,
    span: Span,
    /// The outermost macro call that it came from.
    site: Option<Span>,
}

impl Segment {
    fn is_verbatim(&self) -> bool {
        self.text.len() == self.span.range().len()
    }

    fn part(&self, range: &Range<usize>) -> Span {
        if !self.is_verbatim() {
            return self.span;
        }
        let typed = |at: usize| {
            self.span.start as usize + at.clamp(self.text.start, self.text.end) - self.text.start
        };
        Span::new(self.span.file, typed(range.start)..typed(range.end))
    }
}

impl Expanded {
    pub(super) fn new(file: FileId) -> Self {
        Self { file, ..Self::default() }
    }

    pub(super) fn push(&mut self, text: &str, piece: &Piece) {
        let start = self.text.len();
        self.text.push_str(text);
        let site = (piece.site != piece.span).then_some(piece.site);
        let next = Segment { text: start..self.text.len(), span: piece.span, site };
        match self.segments.last_mut() {
            Some(last)
                if (last.span.file, last.span.end) == (next.span.file, next.span.start)
                    && last.site == site
                    && last.is_verbatim()
                    && next.is_verbatim() =>
            {
                (last.text.end, last.span.end) = (next.text.end, next.span.end);
            }
            _ => self.segments.push(next),
        }
    }

    /// Where a range of the text was typed: inside a macro's definition or argument if it lies
    /// wholly in one, and otherwise at the macro's call.
    pub fn span(&self, range: Range<usize>) -> Span {
        if self.segments.is_empty() {
            return Span::new(self.file, 0..0);
        }
        let index = |at| self.segments.partition_point(|s| s.text.start <= at).saturating_sub(1);
        let (first, last) = (index(range.start), index(range.end.max(range.start + 1) - 1));
        if first == last {
            return self.segments[first].part(&range);
        }
        let outer = |segment: &Segment| segment.site.unwrap_or_else(|| segment.part(&range));
        outer(&self.segments[first]).join(outer(&self.segments[last]))
    }
}
