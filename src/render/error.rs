//! Why a picture cannot be drawn.

use crate::limits::MAX_PICTURE_SIDE;

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum PictureError {
    #[error("a picture's sides are from 1 to {MAX_PICTURE_SIDE}, not {width}x{height}")]
    Size { width: u32, height: u32 },
    #[error("{width}x{height} is past {limit} pixels; raise that with --max-pixels")]
    TooManyPixels { width: u32, height: u32, limit: u64 },
    #[error("a picture's camera and background must be finite numbers")]
    NotFinite,
    #[error("a picture's direction cannot be 0,0,0")]
    NoDirection,
    #[error("a picture's zoom must be above 0, not {0}")]
    Zoom(f32),
    #[error("a picture's elevation is from -90 to 90, not {0}")]
    Elevation(f32),
    #[error("a picture can show at most {limit} placed parts, not {pieces}")]
    TooManyPieces { pieces: usize, limit: usize },
    /// In megabytes.
    #[error(
        "a picture of this needs {needed} MB, past the limit of {limit}; raise it with --max-memory"
    )]
    TooMuchMemory { needed: usize, limit: usize },
}

into_message!(PictureError);
