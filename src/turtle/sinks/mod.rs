//! What a walk hands its findings to.

mod bounds;
mod extent;
mod forks;
mod interner;
mod precision;
mod queries;
mod scene;
mod sink;

pub(super) use bounds::BoundsSink;
pub(super) use queries::QuerySink;
pub(super) use scene::SceneSink;
pub(crate) use sink::Query;
pub(super) use sink::{Figure, Figures, Origin, Purpose, Sink, Stroke};
