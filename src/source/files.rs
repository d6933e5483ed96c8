//! Every file that a run reads goes through here, so that it can be watched and never overwritten.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use super::watch::{Stamp, stamp};
use super::{Source, bundled, decode};

/// What a path is relative to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Folder(Arc<Path>),
    /// The text came from a browser's request, and may not name a file.
    Untrusted,
}

impl Origin {
    pub fn working_folder() -> Self {
        Self::Folder(Path::new("").into())
    }

    pub fn beside(file: &Path) -> Self {
        Self::Folder(file.parent().unwrap_or(Path::new("")).into())
    }

    pub fn resolve(&self, path: &str) -> Result<PathBuf, String> {
        match self {
            Self::Folder(folder) => Ok(folder.join(path)),
            Self::Untrusted => {
                Err(format!("`{path}` is not a file that the grammar or the command line names"))
            }
        }
    }
}

/// A file's contents.
#[derive(Clone)]
pub(crate) struct File {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub is_bundled: bool,
}

impl File {
    pub fn text(&self) -> String {
        decode::text(&self.bytes)
    }

    /// What the paths written in this file are relative to.
    pub fn origin(&self) -> Origin {
        Origin::beside(&self.path)
    }

    pub fn into_source(self) -> Source {
        Source {
            name: self.path.display().to_string(),
            origin: self.origin(),
            text: self.text().into(),
            path: (!self.is_bundled).then_some(self.path),
        }
    }
}

/// Reads files and remembers which.
#[derive(Debug, Default)]
pub(crate) struct Files {
    /// Whether a grammar may write files (`--allow-write`).
    pub allow_write: bool,
    /// An editor's unsaved buffers, by canonical path. They stand in for the files on disk.
    pub unsaved: HashMap<PathBuf, String>,
    /// Each as it was just before it was first read.
    asked: Mutex<BTreeMap<PathBuf, Stamp>>,
}

impl Files {
    /// Reads a path that a user wrote. `std/NAME` is a file of the standard library.
    pub fn read(&self, origin: &Origin, path: &str) -> Result<File, String> {
        match bundled::library(path) {
            Some(text) => Ok(File { path: path.into(), bytes: text.into(), is_bundled: true }),
            None => self.read_path(&origin.resolve(path)?),
        }
    }

    pub fn read_path(&self, path: &Path) -> Result<File, String> {
        let full = canonical(path);
        self.asked().entry(full.clone()).or_insert_with(|| stamp(path));
        let bytes = match self.unsaved.get(&full) {
            Some(text) => Ok(text.clone().into_bytes()),
            None => read_regular(path),
        };
        let bytes = bytes.map_err(|error| {
            let cause = match error.kind() {
                io::ErrorKind::NotFound => "there is no such file".to_owned(),
                _ => error.to_string(),
            };
            format!("cannot read `{}`: {cause}", path.display())
        })?;
        Ok(File { path: path.to_owned(), bytes, is_bundled: false })
    }

    /// The canonical paths of the files asked for so far, the missing ones too.
    pub fn dependencies(&self) -> Vec<PathBuf> {
        self.asked().keys().cloned().collect()
    }

    pub(super) fn asked(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Stamp>> {
        self.asked.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Refuses to overwrite a file that the run read.
    pub fn check_writable(&self, path: &Path) -> Result<(), String> {
        if path.exists() && self.dependencies().contains(&canonical(path)) {
            return Err(format!("`{}` is an input of this run, so it is kept", path.display()));
        }
        Ok(())
    }

    /// Resolves a path that a grammar wants to write, if it may.
    pub fn writable(&self, origin: &Origin, path: &str) -> Result<PathBuf, String> {
        if !self.allow_write {
            return Err(format!(
                "the grammar wants to write `{path}`; pass --allow-write to let it"
            ));
        }
        let path = origin.resolve(path)?;
        self.check_writable(&path).map(|()| path)
    }

    /// One spelling for each file, whether or not it exists.
    pub fn canonical(path: &Path) -> PathBuf {
        canonical(path)
    }
}

fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into())
}

/// A device or a pipe might never end.
fn read_regular(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    fs::read(path)
}
