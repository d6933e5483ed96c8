//! The error of the public API.

use std::fmt;
use std::sync::Arc;

use crate::render::PictureError;
use crate::source::{Diagnostic, FileError, FileId, Sources};

/// After this many, further diagnostics are only counted.
const MAX_SHOWN: usize = 12;

/// A fault in a grammar or a file. It displays as the command line shows it, source lines and all.
#[derive(Clone)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) sources: Arc<Sources>,
}

impl Error {
    /// A fault with no place of its own is put down to the grammar's file.
    pub(crate) fn new(mut diagnostics: Vec<Diagnostic>, sources: &Arc<Sources>) -> Self {
        for fault in diagnostics.iter_mut().filter(|fault| fault.is_error() && fault.span.is_none())
        {
            fault.message = format!("{}: {}", sources.get(FileId(0)).name, fault.message);
        }
        Self { diagnostics, sources: sources.clone() }
    }

    /// A fault that has nothing to do with a grammar's text.
    pub(crate) fn plain(message: impl Into<String>) -> Self {
        Self { diagnostics: vec![Diagnostic::error(message)], sources: Arc::default() }
    }

    pub(crate) fn render(&self, color: bool) -> String {
        render_all(&self.diagnostics, &self.sources, color)
    }
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        Self::plain(error)
    }
}

impl From<PictureError> for Error {
    fn from(error: PictureError) -> Self {
        Self::plain(error)
    }
}

/// Errors come last, where a terminal leaves them in sight, and are never crowded out by warnings.
pub(crate) fn render_all(diagnostics: &[Diagnostic], sources: &Sources, color: bool) -> String {
    let (mut errors, mut others): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|d| d.is_error());
    errors.truncate(MAX_SHOWN);
    others.truncate(MAX_SHOWN - errors.len());
    let mut text: String = others.iter().chain(&errors).map(|d| d.render(sources, color)).collect();
    let hidden = diagnostics.len() - errors.len() - others.len();
    if hidden > 0 {
        text += &format!("note: and {hidden} more\n");
    }
    text
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.render(false).trim_end())
    }
}

/// As `Display`, so that an error that leaves `main` can be read.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
