//! The files embedded in the binary, as pairs of file name and text.

/// `stdlib/`, which grammars reach as `std/NAME`.
pub(crate) const STDLIB: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

/// `grammars/`, which `lsc new` copies.
pub(crate) const GRAMMARS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

/// The text of the standard library's file `path`, such as `std/cloud.lsys`.
pub(crate) fn library(path: &str) -> Option<&'static str> {
    let name = path.strip_prefix("std/")?;
    STDLIB.iter().find(|(file, _)| *file == name).map(|(_, text)| *text)
}
