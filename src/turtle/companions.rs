//! Finds the view, colour, animation and environment files of a lone `.l` file.

use std::fs;
use std::path::{Path, PathBuf};

use crate::formats::cpfg::specifications;
use crate::source::Files;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Companions {
    pub view: Option<PathBuf>,
    pub colors: Vec<PathBuf>,
    pub animation: Option<PathBuf>,
    pub environment: Option<PathBuf>,
}

/// The files that the folder's specifications name for the model. Failing that, those with its
/// name, or else the only ones of their kinds in the folder.
pub(crate) fn companions(model: &Path, files: &Files) -> Companions {
    let folder = model.parent().unwrap_or(Path::new(""));
    specified(model, folder, files).unwrap_or_else(|| by_name(model, folder))
}

fn specified(model: &Path, folder: &Path, files: &Files) -> Option<Companions> {
    let name = model.file_name()?.to_str()?;
    ["specifications", "LSspecifications"].into_iter().find_map(|list| {
        let text = files.read_path(&folder.join(list)).ok()?.text();
        let command = specifications::read(&text, name)?;
        let present = |name: &str| Some(folder.join(name)).filter(|path| path.is_file());
        Some(Companions {
            view: Some(present(command.view?)?),
            colors: command.colors.into_iter().filter_map(present).collect(),
            animation: command.animation.and_then(present),
            environment: command.environment.and_then(present),
        })
    })
}

fn by_name(model: &Path, folder: &Path) -> Companions {
    let entries = fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| folder.join(entry.file_name())).collect();
    paths.sort();
    let find = |extensions: &[&str]| {
        let with = |wanted: &&str| {
            let is_kind =
                |path: &&PathBuf| path.extension().is_some_and(|e| e.eq_ignore_ascii_case(wanted));
            paths.iter().filter(is_kind).collect::<Vec<_>>()
        };
        let kind: Vec<_> = extensions.iter().flat_map(with).collect();
        let namesake = kind.iter().find(|path| path.file_stem() == model.file_stem());
        namesake.or(kind.first().filter(|_| kind.len() == 1)).map(|&path| path.clone())
    };
    let mut colors = Vec::from_iter(find(&["mat", "map"]));
    if let Some(first) = colors.first().cloned() {
        let kind = first.extension().unwrap_or_default().display().to_string();
        let banks = (2..=9).map(|bank| first.with_extension(format!("{kind}{bank}")));
        colors.extend(banks.filter(|path| paths.contains(path)));
    }
    Companions { view: find(&["v"]), colors, animation: find(&["a"]), environment: find(&["e"]) }
}
