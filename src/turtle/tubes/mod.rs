//! Generalized cylinders: control points become spans, and spans become rings.

mod control;
mod span;
mod tube;

pub(super) use control::Shaping;
pub(super) use tube::{Buffers, Spline, Tube};
