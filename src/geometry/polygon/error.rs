//! What can go wrong with a polygon.

use std::fmt;

use glam::DVec2;

use super::{LARGEST_COORDINATE, MAX_CORNERS};

/// Why rings make no polygon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Flaw {
    Crossing(DVec2),
    StrayHole(DVec2),
    NoArea,
    TooManyCorners(usize),
    OutOfRange,
}

impl Flaw {
    /// The same flaw, with its place in other coordinates.
    pub fn moved(self, change: impl Fn(DVec2) -> DVec2) -> Self {
        match self {
            Self::Crossing(place) => Self::Crossing(change(place)),
            Self::StrayHole(place) => Self::StrayHole(change(place)),
            placeless => placeless,
        }
    }
}

/// What follows the polygon's name in a message.
impl fmt::Display for Flaw {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let show = |place: DVec2| {
            let DVec2 { x, y } = (place * 1e7).round() / 1e7 + 0.0;
            format!("({x}, {y})")
        };
        match *self {
            Self::Crossing(place) => write!(out, "crosses itself at {}", show(place)),
            Self::StrayHole(place) => {
                write!(out, "has a hole outside its outline or in another hole, at {}", show(place))
            }
            Self::NoArea => write!(out, "has no area"),
            Self::TooManyCorners(count) => {
                write!(out, "has {count} corners, over the limit of {MAX_CORNERS}")
            }
            Self::OutOfRange => write!(out, "has a coordinate beyond ±{LARGEST_COORDINATE:e}"),
        }
    }
}

/// Why a sound polygon cannot be offset or split.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum OutlineError {
    #[error("the outline is too thin or tangled to have a skeleton")]
    NoSkeleton,
    #[error("the outline is too thin or tangled to be offset")]
    NoInset,
    #[error("the outline is too sharp or small for an outset of {distance}")]
    NoOutset { distance: f64 },
    #[error("an outset of {distance:e} is too large")]
    OutsetTooLarge { distance: f64 },
    #[error(
        "the outline is not right-angled: an edge is {skew:.1}° off, and `tolerance` is {tolerance}°"
    )]
    NotRightAngled { skew: f64, tolerance: f64 },
}
