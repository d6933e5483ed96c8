//! Where a path was written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::FileError;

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

    pub fn resolve(&self, path: &str) -> Result<PathBuf, FileError> {
        match self {
            Self::Folder(folder) => Ok(folder.join(path)),
            Self::Untrusted => Err(FileError::Untrusted(path.to_owned())),
        }
    }
}
