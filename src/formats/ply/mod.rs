//! PLY: read in all three encodings, written in binary.

mod body;
mod header;
mod read;
mod write;

pub(super) use header::recognises;
#[cfg(test)]
pub(super) use read::MAX_FACE_COLORS;
pub(super) use read::read;
pub(crate) use write::write;
