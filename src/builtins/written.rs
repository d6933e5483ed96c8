//! The files that a grammar writes. They wait in memory, so that a run that fails changes nothing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::formats::Outputs;
use crate::source::Files;

/// By canonical path.
#[derive(Debug, Default)]
pub(crate) struct WrittenFiles(Mutex<BTreeMap<PathBuf, Written>>);

#[derive(Debug, Default)]
struct Written {
    /// As the grammar spelt it.
    path: PathBuf,
    bytes: Vec<u8>,
    /// The run has read it back, and may remember what it found.
    is_read: bool,
    is_saved: bool,
}

/// Names a file that is being written.
pub(crate) struct WrittenFile(PathBuf);

impl WrittenFiles {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Written>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts a file afresh, or with `appends` from what it holds.
    pub fn open(&self, path: &Path, appends: bool) -> Result<WrittenFile, String> {
        let (key, mut files) = (Files::canonical(path), self.lock());
        let shown = path.display();
        if !key.parent().is_some_and(Path::is_dir) {
            let folder = path.parent().unwrap_or(path).display();
            return Err(format!("cannot write `{shown}`: there is no folder `{folder}`"));
        }
        let bytes = match files.get_mut(&key) {
            Some(earlier) if earlier.is_read => return Err(is_input(path)),
            Some(earlier) if appends => std::mem::take(&mut earlier.bytes),
            None if appends && key.is_file() => {
                std::fs::read(&key).map_err(|error| format!("cannot read `{shown}`: {error}"))?
            }
            _ => Vec::new(),
        };
        files.insert(key.clone(), Written { path: path.to_owned(), bytes, ..Written::default() });
        Ok(WrittenFile(key))
    }

    /// `limit` is the most bytes that the file may hold.
    pub fn append(&self, file: &WrittenFile, bytes: &[u8], limit: usize) -> Result<(), String> {
        let mut files = self.lock();
        let written = files.get_mut(&file.0).expect("a file that was opened is never removed");
        if written.is_read {
            return Err(is_input(&written.path));
        }
        if written.bytes.len() + bytes.len() > limit {
            return Err("this file is past the limit of memory; --max-memory raises it".into());
        }
        written.bytes.extend(bytes);
        written.is_saved = false;
        Ok(())
    }

    /// What the run has written to a path, if anything.
    pub fn read(&self, path: &Path) -> Option<Vec<u8>> {
        let mut files = Some(self.lock()).filter(|files| !files.is_empty())?;
        let written = files.get_mut(&Files::canonical(path))?;
        written.is_read = true;
        Some(written.bytes.clone())
    }

    /// Adds the files that have changed since the last call to a run's outputs.
    pub fn stage(&self, outputs: &mut Outputs) -> Result<(), String> {
        for written in self.lock().values_mut().filter(|written| !written.is_saved) {
            outputs.write(&written.path, |out| out.write_all(&written.bytes))?;
            written.is_saved = true;
        }
        Ok(())
    }
}

fn is_input(path: &Path) -> String {
    format!("`{}` is an input of this run, so it is kept", path.display())
}
