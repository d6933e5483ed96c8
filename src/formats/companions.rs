//! Companion files: those that lie beside a file and that it names, as an OBJ file its materials.

use std::fmt::Write;
use std::path::Path;

use crate::source::FileError;

/// Reads a companion, by a path relative to the file that names it.
pub(crate) type Companions<'a> = &'a dyn Fn(&Path) -> Result<Vec<u8>, FileError>;

/// What the names of an output's companions start with. No two outputs get the same.
///
/// It is the output's stem, with each byte of a character that `is_unfit` refuses written as `+`
/// and two hexadecimal digits. A `+` that would read as such a code is coded too. The usual `%`
/// won't do, since a reader on the web takes the name for a URL. An extension that is not spelt as
/// `extension` is kept, so that `x.OBJ` and `x.obj` stay apart.
pub(super) fn companion_stem(
    path: &Path,
    extension: &str,
    is_unfit: impl Fn(usize, char) -> bool,
) -> String {
    fn code(bytes: &[u8], stem: &mut String) {
        bytes.iter().for_each(|byte| _ = write!(stem, "+{byte:02x}"));
    }
    let mut stem = String::new();
    for chunk in path.file_stem().unwrap_or_default().as_encoded_bytes().utf8_chunks() {
        for (at, character) in chunk.valid().char_indices() {
            let rest = &chunk.valid().as_bytes()[at..];
            let is_like_code =
                matches!(rest, [b'+', a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit());
            match is_like_code || is_unfit(at, character) {
                true => code(&rest[..character.len_utf8()], &mut stem),
                false => stem.push(character),
            }
        }
        code(chunk.invalid(), &mut stem);
    }
    if let Some(other) = path.extension().filter(|other| *other != extension) {
        code(b".", &mut stem);
        stem += &other.to_string_lossy();
    }
    stem
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn stem(name: &str) -> String {
        companion_stem(Path::new(name), "obj", |_, character| character == ' ')
    }

    #[test]
    fn ordinary_names_are_kept() {
        for name in ["tree", "雲.v2", "a_b", "F+F", "w=20"] {
            assert_eq!(stem(&format!("out/{name}.obj")), name);
        }
        assert_eq!(stem("a b.obj"), "a+20b");
    }

    #[test]
    fn different_outputs_get_different_stems() {
        let parts = ["", " ", "_", "+", "2", "0", "b", "2e", ".", "OBJ"];
        let longer = |names: Vec<String>| -> Vec<String> {
            names.iter().flat_map(|name| parts.map(|part| format!("{name}{part}"))).collect()
        };
        let names = longer(longer(longer(longer(vec!["a".into()]))));
        let names: BTreeSet<_> =
            names.iter().flat_map(|name| [format!("{name}.obj"), format!("{name}.OBJ")]).collect();
        let stems: BTreeSet<_> = names.iter().map(|name| stem(name)).collect();
        assert_eq!(stems.len(), names.len());
    }
}
