//! All that is known about one state of one document.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Position, Range};
use serde_json::{Value, json};

use super::files::{Names, OWN, SeenFile};
use super::index::Index;
use super::lines::Lines;
use super::uri;
use crate::Options;
use crate::model::Analysis;
use crate::reference::{Describer, Entry, Kind, builtins};
use crate::source::{Dialect, FileId, Files, Source, Span};
use crate::syntax::Unit;
use crate::syntax::typed::Typed;

pub(super) struct Snapshot {
    pub analysis: Analysis,
    /// In the order of the analysis's sources.
    files: Vec<SeenFile>,
    dependencies: Vec<PathBuf>,
    index: OnceCell<Index>,
}

impl Snapshot {
    pub fn of(own_uri: &str, source: Source, files: &Files, names: Arc<Names>) -> Self {
        let analysis = Analysis::of(source, &Options::new(), files);
        let see = |(file, source)| SeenFile::new(file, source, own_uri, &names);
        let seen = analysis.sources.iter().map(see).collect();
        Self { analysis, files: seen, dependencies: files.dependencies(), index: OnceCell::new() }
    }

    fn file(&self, file: FileId) -> &SeenFile {
        &self.files[file.0 as usize]
    }

    /// Whether the analysis asked for a file, which may be missing.
    pub fn reads(&self, path: &PathBuf) -> bool {
        self.dependencies.contains(path)
    }

    pub fn uri(&self, file: FileId) -> &str {
        &self.file(file).uri
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.file(file).path.as_deref()
    }

    pub fn is_library(&self, file: FileId) -> bool {
        self.file(file).is_library
    }

    pub fn text(&self) -> &str {
        &self.analysis.sources.get(OWN).text
    }

    pub fn dialect(&self) -> Dialect {
        self.analysis.checked.dialect
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::of(&self.analysis, |file| self.typed(file)))
    }

    pub fn typed(&self, file: FileId) -> &Typed {
        self.file(file).typed(self.dialect())
    }

    pub fn describer(&self) -> Describer<'_> {
        Describer { analysis: &self.analysis, shows_types: true }
    }

    /// The built-ins of a kind that the document's dialect has.
    pub fn builtins(&self, kind: Kind) -> impl Iterator<Item = &'static Entry> + use<> {
        let is_lsys = self.dialect() == Dialect::Lsys;
        builtins().iter().filter(move |entry| entry.kind == kind && (is_lsys || entry.in_cpfg))
    }

    fn lines(&self, file: FileId) -> &Lines {
        self.file(file).lines()
    }

    pub fn offset(&self, position: Position) -> usize {
        self.lines(OWN).offset(position)
    }

    pub fn range(&self, span: Span) -> Range {
        self.lines(span.file).range(span.range())
    }

    /// The range of some bytes of the document itself.
    pub fn own_range(&self, bytes: std::ops::Range<usize>) -> Range {
        self.lines(OWN).range(bytes)
    }

    /// A place that the editor can open. `None` if it is in a library that cannot be copied.
    pub fn location(&self, span: Span) -> Option<Value> {
        let (file, source) = (self.file(span.file), self.analysis.sources.get(span.file));
        if let (None, Some(copy)) = (&source.path, &file.path) {
            uri::copy_library(copy, &source.text).ok()?;
        }
        Some(json!({ "uri": file.uri, "range": self.range(span) }))
    }

    /// Each `import` of the document that was found, and the index of its unit.
    pub fn imports(&self) -> impl Iterator<Item = (Span, usize)> {
        let imports = self.analysis.units.last().into_iter().flat_map(Unit::imports);
        imports.map(|(import, unit)| (import.path.span, unit))
    }
}
