//! Every file that a run reads goes through here, so that it can be watched and never overwritten.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;
use std::{fs, io};

use super::{FileError, Origin, Source, bundled, decode};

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

/// A file's time and length. `None` if it is missing.
pub(super) type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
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
    pub fn read(&self, origin: &Origin, path: &str) -> Result<File, FileError> {
        match bundled::library(path) {
            Some(bytes) => Ok(File { path: path.into(), bytes: bytes.into(), is_bundled: true }),
            None => self.read_path(&origin.resolve(path)?),
        }
    }

    pub fn read_path(&self, path: &Path) -> Result<File, FileError> {
        let full = canonical(path);
        self.asked().entry(full.clone()).or_insert_with(|| stamp(path));
        let bytes = match self.unsaved.get(&full) {
            Some(text) => Ok(text.clone().into_bytes()),
            None => read_regular(path),
        };
        let bytes = bytes.map_err(|error| FileError::reading(path, error))?;
        Ok(File { path: path.to_owned(), bytes, is_bundled: false })
    }

    /// The canonical paths of the files asked for so far, the missing ones too.
    pub fn dependencies(&self) -> Vec<PathBuf> {
        self.asked().keys().cloned().collect()
    }

    /// The new stamps of the files that are no longer as they were read.
    #[cfg(feature = "cli")]
    pub(super) fn changes(&self) -> Vec<Stamp> {
        let read = self.asked().clone();
        read.iter().filter_map(|(path, then)| Some(stamp(path)).filter(|now| now != then)).collect()
    }

    fn asked(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Stamp>> {
        self.asked.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Refuses to overwrite a file that the run read.
    pub fn check_writable(&self, path: &Path) -> Result<(), FileError> {
        if path.exists() && self.dependencies().contains(&canonical(path)) {
            return Err(FileError::IsInput(path.to_owned()));
        }
        Ok(())
    }

    /// Resolves a path that a grammar wants to write, if it may.
    pub fn writable(&self, origin: &Origin, path: &str) -> Result<PathBuf, FileError> {
        if !self.allow_write {
            return Err(FileError::WriteNotAllowed(path.to_owned()));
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
