//! Why the contents of a file could not be read, and where.

use std::fmt;

use crate::source::FileError;

/// It gives the place and the cause. The caller names the file.
#[derive(Debug)]
pub(crate) struct ReadError {
    pub place: Option<Place>,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Place {
    /// Counted from 1.
    #[error("line {0}")]
    Line(usize),
    #[error("line {line}, column {column}")]
    Column { line: usize, column: usize },
    /// Counted from 0.
    #[error("byte {0}")]
    Byte(usize),
    /// One of the rows of a binary PLY file, counted from 1.
    #[error("byte {byte}, {element} {number} of {count}")]
    Row { byte: usize, element: String, number: usize, count: usize },
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("{0}")]
    Malformed(String),
    #[error("a face has {corners} corners, over the limit of {limit}")]
    TooManyCorners { corners: usize, limit: usize },
    #[error("the mesh is over the limit of {limit} triangles; --max-triangles raises it")]
    TooManyTriangles { limit: u64 },
    #[error("it is {width} by {height}, over the limit of {limit} pixels; --max-pixels raises it")]
    TooManyPixels { width: u32, height: u32, limit: u64 },
    /// A file that this one names can't be opened.
    #[error(transparent)]
    Companion(FileError),
    #[error("`{name}`: {error}")]
    InCompanion { name: String, error: Box<ReadError> },
}

impl ReadError {
    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    /// As a fault of the file that names this one.
    pub fn in_companion(self, name: impl fmt::Display) -> Self {
        Cause::InCompanion { name: name.to_string(), error: Box::new(self) }.into()
    }

    /// `lead` says what the fault means for the file.
    pub fn of_json(lead: &str, error: &serde_json::Error) -> Self {
        let (line, column, text) = (error.line(), error.column(), error.to_string());
        match text.strip_suffix(&format!(" at line {line} column {column}")) {
            Some(cause) => {
                Self::from(format!("{lead}: {cause}")).at(Place::Column { line, column })
            }
            None => format!("{lead}: {text}").into(),
        }
    }

    /// Refuses an image by its header, before any memory is set aside.
    pub fn check_pixels(width: u32, height: u32, limit: u64) -> Result<(), Self> {
        match u64::from(width) * u64::from(height) <= limit {
            true => Ok(()),
            false => Err(Cause::TooManyPixels { width, height, limit }.into()),
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.place {
            Some(place) => write!(out, "{place}: {}", self.cause),
            None => self.cause.fmt(out),
        }
    }
}

impl From<Cause> for ReadError {
    fn from(cause: Cause) -> Self {
        Self { place: None, cause }
    }
}

impl From<FileError> for ReadError {
    fn from(error: FileError) -> Self {
        Cause::Companion(error).into()
    }
}

impl From<String> for ReadError {
    fn from(cause: String) -> Self {
        Cause::Malformed(cause).into()
    }
}

impl From<&str> for ReadError {
    fn from(cause: &str) -> Self {
        cause.to_owned().into()
    }
}

into_message!(ReadError);

/// A word of a file in backquotes, short and printable enough for a message.
pub(super) fn quoted(word: &str) -> String {
    let printable = |character: char| if character.is_control() { '?' } else { character };
    let mut characters = word.chars().map(printable);
    let head: String = characters.by_ref().take(60).collect();
    format!("`{head}{}`", if characters.next().is_some() { "…" } else { "" })
}

/// Why a word could not be read as a finite number.
pub(super) fn not_a_number(word: &str) -> ReadError {
    let cause = if word.parse::<f64>().is_ok() {
        "is not a finite 32-bit number"
    } else if word.replace(',', ".").parse::<f64>().is_ok() {
        "is not a number; write decimals with a point, and part numbers with spaces"
    } else {
        "is not a number"
    };
    format!("{} {cause}", quoted(word)).into()
}
