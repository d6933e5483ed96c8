//! Which grammar a command is about.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Failure;
use crate::source::{Files, Source};

pub(super) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// The file that is named, else `main.lsys`, else the only `.lsys` in the working folder.
pub(super) fn choose(named: Option<&Path>) -> Result<PathBuf, Failure> {
    if let Some(path) = named.or(Some(Path::new("main.lsys")).filter(|main| main.is_file())) {
        return Ok(path.to_owned());
    }
    let entries =
        std::fs::read_dir(".").map_err(|error| format!("cannot list this folder: {error}"))?;
    let mut names: Vec<PathBuf> = entries.flatten().map(|entry| entry.file_name().into()).collect();
    names.retain(|name| name.is_file() && !name.to_string_lossy().starts_with('.'));
    names.sort();
    let ending_in = |wanted: &str| -> Vec<&PathBuf> {
        names
            .iter()
            .filter(|name| name.extension().is_some_and(|e| e.eq_ignore_ascii_case(wanted)))
            .collect()
    };
    let (own, of_cpfg) = (ending_in("lsys"), ending_in("l"));
    if let [only] = own[..] {
        return Ok(only.clone());
    }
    let choices: Vec<_> =
        own.iter().chain(&of_cpfg).map(|name| name.display().to_string()).collect();
    Err(Failure::Usage(match choices.is_empty() {
        true => "there is no `.lsys` file here; name one, or start one with `lsc new`".into(),
        false => format!("name the grammar to use: {}", choices.join(", ")),
    }))
}

/// Reads a grammar; `-` is standard input.
pub(super) fn read(path: &Path, files: &Files) -> Result<Source, Failure> {
    if !is_standard_stream(path) {
        return Ok(files.read_path(path)?.into_source());
    }
    Ok(Source::unsaved("<stdin>", &standard_input()?))
}

pub(super) fn standard_input() -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| format!("cannot read standard input: {error}"))?;
    Ok(bytes)
}
