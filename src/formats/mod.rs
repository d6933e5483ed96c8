//! One file a format, read and write.

mod outputs;
pub(crate) mod png;

pub(crate) use outputs::{Outputs, discard_pending};
