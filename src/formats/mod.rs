//! One file or folder a format, read and write.

pub(crate) mod batches;
mod companions;
pub(crate) mod cpfg;
pub(crate) mod csv;
pub(crate) mod displacement;
mod error;
pub(crate) mod geojson;
pub(crate) mod gif;
pub(crate) mod glb;
mod load;
mod mesh_reading;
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

pub(crate) use companions::Companions;
pub(crate) use error::ReadError;
pub(crate) use load::load_mesh;
pub(crate) use outputs::{Outputs, discard_pending};
