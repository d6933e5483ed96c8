//! The numbered functions and contours of a view file, which `func` and `curveX` read.

#[derive(Debug, Default)]
pub(crate) struct Tables {}
