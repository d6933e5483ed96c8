//! Why a roof cannot be built.

use crate::geometry::polygon::{Flaw, OutlineError};

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum RoofError {
    #[error(transparent)]
    Outline(#[from] OutlineError),
    #[error("the overhang {0}")]
    Overhang(Flaw),
    #[error("`section` must run inward from the eave, with x always growing")]
    SectionTurnsBack,
    #[error("`section` has {count} points, over the limit of {limit}")]
    SectionTooLong { count: usize, limit: usize },
    #[error("the roof has too many triangles, over the limit of {limit}")]
    TooManyTriangles { limit: usize },
    #[error("`spacing` gives more rafters than the limit of {limit}")]
    TooManyRafters { limit: usize },
    #[error("the roof's lines have more points than the limit of {limit}")]
    TooManyPoints { limit: usize },
}
