//! Why a call of a built-in function failed. The VM adds the place of the call.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::formats::ReadError;
use crate::geometry::displacement::MapError;
use crate::geometry::erosion::StoneError;
use crate::geometry::morph::MorphError;
use crate::geometry::polygon::OutlineError;
use crate::geometry::roof::RoofError;
use crate::geometry::walls::WallError;
use crate::source::FileError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CallError {
    #[error("`{name}` is {value}, outside its limits of {range}")]
    OutOfRange { name: String, value: String, range: String },
    /// The result would be too large, so it is not made.
    #[error("this makes {count} {what}, over the limit of {limit}")]
    TooLarge { count: u64, what: &'static str, limit: u64 },
    #[error(transparent)]
    File(#[from] FileError),
    #[error("cannot load `{path}`: {error}")]
    Load { path: PathBuf, error: Box<ReadError> },
    #[error(transparent)]
    Outline(#[from] OutlineError),
    #[error(transparent)]
    Roof(#[from] RoofError),
    #[error(transparent)]
    Wall(#[from] WallError),
    #[error(transparent)]
    Map(#[from] MapError),
    #[error(transparent)]
    Stone(#[from] StoneError),
    #[error(transparent)]
    Morph(#[from] MorphError),
    /// Any other reason why the arguments won't do, in the function's own words.
    #[error("{0}")]
    Invalid(String),
}

impl CallError {
    pub fn out_of_range(name: &str, value: impl Display, [min, max]: [impl Display; 2]) -> Self {
        Self::OutOfRange {
            name: name.into(),
            value: value.to_string(),
            range: format!("{min} to {max}"),
        }
    }

    pub fn loading(path: &Path, error: ReadError) -> Self {
        Self::Load { path: path.to_owned(), error: Box::new(error) }
    }
}

impl From<String> for CallError {
    fn from(reason: String) -> Self {
        Self::Invalid(reason)
    }
}

impl From<&str> for CallError {
    fn from(reason: &str) -> Self {
        Self::Invalid(reason.to_owned())
    }
}

into_message!(CallError);
