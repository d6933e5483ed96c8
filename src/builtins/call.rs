//! What a built-in function sees when it is called.

use std::ops::{Index, RangeInclusive};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::tables::Stated;
use super::{CallError, Tables, Text, Value, WrittenFiles};
use crate::limits::Limits;
use crate::source::{Diagnostic, File, FileError, Files, Span};

/// Beyond this many, warnings of a run are dropped: a rule may fire millions of times.
const MAX_REMARKS: usize = 100;

/// What surrounds a run.
#[derive(Debug, Default)]
pub(crate) struct Environment {
    pub files: Arc<Files>,
    pub limits: Limits,
    pub tables: Arc<Tables>,
    pub stated: Stated,
    pub written: WrittenFiles,
    remarks: Mutex<Remarks>,
}

#[derive(Debug, Default)]
struct Remarks {
    all: Vec<Diagnostic>,
    taken: usize,
}

impl Environment {
    pub fn new(files: Arc<Files>, limits: Limits, tables: Arc<Tables>) -> Self {
        Self { files, limits, tables, ..Self::default() }
    }

    /// Reads the file that a string names, as this run has left it.
    pub fn read(&self, path: &Text) -> Result<File, FileError> {
        let own = path.origin.resolve(&path.text).ok().and_then(|path| self.read_back(&path));
        own.map_or_else(|| self.files.read(&path.origin, &path.text), Ok)
    }

    pub fn read_path(&self, path: &Path) -> Result<File, FileError> {
        self.read_back(path).map_or_else(|| self.files.read_path(path), Ok)
    }

    fn read_back(&self, path: &Path) -> Option<File> {
        Some(File { path: path.to_owned(), bytes: self.written.read(path)?, is_bundled: false })
    }

    /// Records a warning or note, once however often it comes.
    pub fn remark(&self, remark: Diagnostic) {
        let all = &mut self.remarks.lock().unwrap_or_else(PoisonError::into_inner).all;
        if all.len() < MAX_REMARKS && !all.contains(&remark) {
            all.push(remark);
        } else if all.len() == MAX_REMARKS && !all.contains(&remark) {
            all.push(Diagnostic::note("there are more warnings, which are not shown"));
        }
    }

    /// The remarks made since the last call.
    pub fn take_remarks(&self) -> Vec<Diagnostic> {
        let mut remarks = self.remarks.lock().unwrap_or_else(PoisonError::into_inner);
        let fresh = remarks.all[remarks.taken..].to_vec();
        remarks.taken = remarks.all.len();
        fresh
    }
}

/// One call. `call[i]` is its argument in the signature's order, with defaults filled in.
pub(crate) struct Call<'a> {
    pub arguments: &'a [Value],
    pub environment: &'a Environment,
    pub span: Span,
}

impl Index<usize> for Call<'_> {
    type Output = Value;

    fn index(&self, index: usize) -> &Value {
        &self.arguments[index]
    }
}

impl Call<'_> {
    /// A number argument that counts something, rounded. `name` is for the message.
    pub fn count(
        &self,
        index: usize,
        name: &str,
        allowed: RangeInclusive<usize>,
    ) -> Result<usize, CallError> {
        let number = self[index].number().round();
        let (least, most) = (*allowed.start(), *allowed.end());
        if number >= least as f64 && number <= most as f64 {
            return Ok(number as usize);
        }
        Err(CallError::out_of_range(name, number, [least, most]))
    }

    /// A string argument that is one of a few words.
    pub fn choice<T: Copy>(
        &self,
        index: usize,
        name: &str,
        choices: &[(&str, T)],
    ) -> Result<T, CallError> {
        let given = self[index].string();
        choices.iter().find(|(word, _)| *word == given).map(|&(_, choice)| choice).ok_or_else(
            || {
                let words: Vec<_> = choices.iter().map(|(word, _)| format!("\"{word}\"")).collect();
                format!("`{name}` is \"{given}\", but must be one of {}", words.join(", ")).into()
            },
        )
    }

    /// Reads the file that a string argument names.
    pub fn read(&self, index: usize) -> Result<File, FileError> {
        self.environment.read(self[index].text())
    }

    pub fn warn(&self, message: impl Into<String>) {
        self.environment.remark(Diagnostic::warning(message).at(self.span));
    }

    /// Tells the user something in one line, with no source quoted.
    pub fn note(&self, message: impl Into<String>) {
        self.environment.remark(Diagnostic::note(message));
    }
}
