//! One file or folder a format, read and write.

pub(crate) mod batches;
pub(crate) mod cpfg;
pub(crate) mod displacement;
pub(crate) mod geojson;
pub(crate) mod glb;
mod load;
pub(crate) mod obj;
mod outputs;
pub(crate) mod palette;
mod plan;
pub(crate) mod ply;
pub(crate) mod png;
mod stream;
pub(crate) mod svg;
#[cfg(test)]
mod tests;

pub(crate) use load::{Companions, load_mesh};
pub(crate) use outputs::{Outputs, discard_pending};
pub(crate) mod gif;
