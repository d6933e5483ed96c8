//! The files of an analysis, as the editor knows them.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::lines::Lines;
use super::uri;
use crate::source::{Dialect, FileId, Files, Source};
use crate::syntax::typed::Typed;

/// The document itself, among the files of its analysis.
pub(super) const OWN: FileId = FileId(0);

/// What the editor calls files.
pub(super) struct Names {
    /// The URI of each open file, by canonical path. Another spelling would open it twice.
    pub open: HashMap<PathBuf, String>,
    pub library: PathBuf,
}

pub(super) struct SeenFile {
    pub uri: String,
    /// Canonical. For the standard library, where its copy goes.
    pub path: Option<PathBuf>,
    pub is_library: bool,
    text: Arc<str>,
    lines: OnceCell<Lines>,
    typed: OnceCell<Typed>,
}

impl SeenFile {
    pub fn new(file: FileId, source: &Source, own_uri: &str, names: &Names) -> Self {
        let bundled = source.name.strip_prefix("std/").map(|name| names.library.join(name));
        let path = source.path.as_deref().map(Files::canonical).or(bundled);
        let uri = match path.as_ref().filter(|_| file != OWN) {
            Some(path) => names.open.get(path).cloned().unwrap_or_else(|| uri::from_path(path)),
            None => own_uri.to_owned(),
        };
        let is_library = path.as_ref().is_some_and(|path| path.starts_with(&names.library));
        let (lines, typed) = Default::default();
        Self { uri, path, is_library, text: source.text.clone(), lines, typed }
    }

    pub fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::of(self.text.clone()))
    }

    pub fn typed(&self, dialect: Dialect) -> &Typed {
        self.typed.get_or_init(|| Typed::of(&self.text, dialect))
    }
}
