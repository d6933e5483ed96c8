//! The stages joined up: the public API, which the command line and the editors use too.

mod analysis;
mod derivation;
mod error;
mod grammar;
mod host;
mod options;
mod scene;
mod steps;
mod surroundings;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use analysis::Analysis;
pub use derivation::Derivation;
pub use error::Error;
pub(crate) use error::render_all;
pub use grammar::Grammar;
pub use options::Options;
pub use scene::Scene;
pub(crate) use scene::{Exporter, Format};
pub(crate) use steps::Steps;
pub(crate) use values::Values;
