//! Lists the files of `stdlib/` and `grammars/`, so that the binary can embed them.

use std::{env, fs, io, path::PathBuf};

const TEXT_KINDS: &[&str] = &["lsys", "geojson", "obj", "func", "con", "s"];

fn main() -> io::Result<()> {
    let folder = |variable| PathBuf::from(env::var_os(variable).expect("cargo sets this"));
    let root = folder("CARGO_MANIFEST_DIR");
    for (list, name, kinds, include) in [
        ("stdlib", "stdlib", TEXT_KINDS, "include_str"),
        ("images", "stdlib", &["png"], "include_bytes"),
        ("grammars", "grammars", TEXT_KINDS, "include_str"),
    ] {
        println!("cargo::rerun-if-changed={name}");
        let mut paths = fs::read_dir(root.join(name))?
            .map(|entry| entry.map(|entry| entry.path()))
            .collect::<io::Result<Vec<_>>>()?;
        let is_wanted = |kind: &std::ffi::OsStr| kinds.iter().any(|known| kind == *known);
        paths.retain(|path| path.extension().is_some_and(is_wanted));
        paths.sort();
        // The paths are relative, so that the list still holds when the project is moved.
        let entry = |file: &str| {
            let path = format!("/{name}/{file}");
            format!("({file:?}, {include}!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),")
        };
        let entries: String =
            paths.iter().filter_map(|path| path.file_name()?.to_str()).map(entry).collect();
        fs::write(folder("OUT_DIR").join(format!("{list}.rs")), format!("&[{entries}]"))?;
    }
    Ok(())
}
