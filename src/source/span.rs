//! Places in source files.

use std::path::PathBuf;
use std::sync::Arc;

use super::Origin;

/// An index into [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId(pub u32);

/// A range of bytes in one file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: std::ops::Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The span that covers both, or `self` when they are in different files.
    pub fn join(self, other: Span) -> Span {
        if self.file != other.file {
            return self;
        }
        Span { start: self.start.min(other.start), end: self.end.max(other.end), ..self }
    }
}

/// One decoded file.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// The name shown in messages.
    pub name: String,
    /// Where it is on disk; `None` for the standard library and standard input.
    pub path: Option<PathBuf>,
    /// What the paths written in it are relative to.
    pub origin: Origin,
    pub text: Arc<str>,
}

/// Every file that one compilation read. The first is the grammar itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources(Vec<Source>);

impl Sources {
    pub fn add(&mut self, source: Source) -> FileId {
        self.0.push(source);
        FileId(self.0.len() as u32 - 1)
    }

    pub fn get(&self, file: FileId) -> &Source {
        &self.0[file.0 as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &Source)> {
        (0..).map(FileId).zip(&self.0)
    }

    pub fn text(&self, span: Span) -> &str {
        self.get(span.file).text.get(span.range()).unwrap_or_default()
    }

    /// The `///` comment on the lines above the one where `span` starts.
    pub fn doc_comment(&self, span: Span) -> String {
        let before = self.get(span.file).text.get(..span.start as usize).unwrap_or_default();
        let above = before.rsplit('\n').skip(1);
        let mut lines: Vec<_> =
            above.map_while(|l| l.trim().strip_prefix("///")).map(str::trim).collect();
        lines.reverse();
        lines.join("\n")
    }

    /// `plant.lsys:3:7`
    pub fn place(&self, span: Span) -> String {
        let (line, column) = self.position(span);
        format!("{}:{line}:{column}", self.get(span.file).name)
    }

    /// The line and column, both from 1, at which a span starts.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let before = self.get(span.file).text.get(..span.start as usize).unwrap_or_default();
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }
}
