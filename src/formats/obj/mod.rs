//! Wavefront OBJ, with its MTL materials.

mod mtl;
mod normalise;
mod read;
mod write;

pub(super) use read::read;
pub(crate) use write::{Body, write, write_with};
