//! The files embedded in the binary, as pairs of file name and contents.

/// `stdlib/`, which grammars reach as `std/NAME`.
pub(crate) const STDLIB: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

/// `grammars/`, which `lsc new` copies.
pub(crate) const GRAMMARS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/grammars.rs"));

/// The pictures in `stdlib/`.
const IMAGES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/images.rs"));

/// The contents of the standard library's file `path`, such as `std/cloud.lsys`.
pub(crate) fn library(path: &str) -> Option<&'static [u8]> {
    let name = path.strip_prefix("std/")?;
    let texts = STDLIB.iter().map(|&(file, text)| (file, text.as_bytes()));
    texts.chain(IMAGES.iter().copied()).find(|(file, _)| *file == name).map(|(_, bytes)| bytes)
}
