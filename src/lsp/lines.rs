//! Between offsets in bytes and the protocol's positions, which count UTF-16 units.

use std::sync::Arc;

use lsp_types::{Position, Range};

pub(super) struct Lines {
    text: Arc<str>,
    starts: Vec<usize>,
}

impl Lines {
    /// Each line of `text` ends in `\n`.
    pub fn of(text: Arc<str>) -> Self {
        let later = text.match_indices('\n').map(|(at, _)| at + 1);
        Self { starts: [0].into_iter().chain(later).collect(), text }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position::new(line as u32, units(&self.text[self.starts[line]..offset]))
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        let line = self.text[start..].split('\n').next().unwrap_or_default();
        let mut passed = 0;
        let reaches = |character: char| {
            passed += character.len_utf16();
            passed > position.character as usize
        };
        start + line.find(reaches).unwrap_or(line.len())
    }
}

fn units(text: &str) -> u32 {
    (if text.is_ascii() { text.len() } else { text.encode_utf16().count() }) as u32
}
