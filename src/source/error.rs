//! Why a file could not be read or written.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub(crate) enum FileError {
    #[error("cannot read `{0}`: there is no such file")]
    Missing(PathBuf),
    #[error("cannot read `{0}`: {1}")]
    Unreadable(PathBuf, io::Error),
    #[error("`{0}` is not a file that the grammar or the command line names")]
    Untrusted(String),
    #[error("the grammar wants to write `{0}`; pass --allow-write to let it")]
    WriteNotAllowed(String),
    #[error("`{0}` is an input of this run, so it is kept")]
    IsInput(PathBuf),
    #[error("two different outputs of this run would be written to `{0}`; rename one")]
    Shared(PathBuf),
    #[error("cannot write `{0}`: {cause}", cause = write_cause(.0, .1))]
    Unwritable(PathBuf, io::Error),
}

impl FileError {
    pub fn reading(path: &Path, error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound => Self::Missing(path.to_owned()),
            _ => Self::Unreadable(path.to_owned(), error),
        }
    }
}

fn write_cause(path: &Path, error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            format!("there is no folder `{}`", path.parent().unwrap_or(path).display())
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full".to_owned(),
        ErrorKind::PermissionDenied => "permission is denied".to_owned(),
        _ => error.to_string(),
    }
}

into_message!(FileError);
