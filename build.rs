//! Lists the files of `stdlib/` and `grammars/`, so that the binary can embed them.

use std::{env, fs, io, path::PathBuf};

const TEXT_KINDS: &[&str] = &["lsys", "geojson", "obj", "func", "con", "s"];

fn main() -> io::Result<()> {
    let folder = |variable| PathBuf::from(env::var_os(variable).expect("cargo sets this"));
    for name in ["stdlib", "grammars"] {
        println!("cargo::rerun-if-changed={name}");
        let mut paths = fs::read_dir(folder("CARGO_MANIFEST_DIR").join(name))?
            .map(|entry| entry.map(|entry| entry.path()))
            .collect::<io::Result<Vec<_>>>()?;
        let is_text = |kind: &std::ffi::OsStr| TEXT_KINDS.iter().any(|known| kind == *known);
        paths.retain(|path| path.extension().is_some_and(is_text));
        paths.sort();
        // The paths are relative, so that the list still holds when the project is moved.
        let entry = |file: &str| {
            let path = format!("/{name}/{file}");
            format!("({file:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),")
        };
        let entries: String =
            paths.iter().filter_map(|path| path.file_name()?.to_str()).map(entry).collect();
        fs::write(folder("OUT_DIR").join(format!("{name}.rs")), format!("&[{entries}]"))?;
    }
    Ok(())
}
