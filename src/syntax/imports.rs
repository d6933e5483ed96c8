//! Parses a grammar and all that it imports.

use std::path::PathBuf;

use super::ast::{Item, ItemKind, Name};
use super::parse;
use crate::limits::MAX_INCLUDE_DEPTH;
use crate::source::{
    Defines, Diagnostic, Dialect, Expanded, FileId, Files, Sources, bundled, closest, preprocess,
};

/// One parsed file, with what it includes.
#[derive(Debug)]
pub(crate) struct Unit {
    pub file: FileId,
    /// It is part of the standard library.
    pub is_bundled: bool,
    pub expanded: Expanded,
    pub items: Vec<Item>,
    /// The units it imports, by index.
    pub imports: Vec<usize>,
}

/// The units, each after those it imports, so the grammar itself is the last.
pub(crate) fn load(
    file: FileId,
    dialect: Dialect,
    defines: Defines,
    sources: &mut Sources,
    files: &Files,
    faults: &mut Vec<Diagnostic>,
) -> Vec<Unit> {
    let identity = sources.get(file).path.as_deref().map(Files::canonical).unwrap_or_default();
    let (units, loaded, open) = (Vec::new(), Vec::new(), Vec::new());
    let mut loader = Loader { dialect, defines, sources, files, faults, units, loaded, open };
    loader.unit(file, identity, false);
    loader.units
}

struct Loader<'a> {
    dialect: Dialect,
    defines: Defines<'a>,
    sources: &'a mut Sources,
    files: &'a Files,
    faults: &'a mut Vec<Diagnostic>,
    units: Vec<Unit>,
    /// The path of each unit.
    loaded: Vec<PathBuf>,
    /// The files whose imports are being read.
    open: Vec<PathBuf>,
}

impl Loader<'_> {
    fn unit(&mut self, file: FileId, identity: PathBuf, is_bundled: bool) -> usize {
        let earlier_faults = self.faults.len();
        let expanded =
            preprocess(file, self.dialect, self.defines, self.sources, self.files, self.faults);
        let is_cut_short = self.faults[earlier_faults..].iter().any(Diagnostic::is_error);
        let mut items = parse(&expanded, self.dialect, self.faults);
        self.open.push(identity.clone());
        let mut imports = Vec::new();
        for item in &mut items {
            let ItemKind::Import(path) = &item.kind else { continue };
            match self.import(path) {
                Ok(unit) => imports.push(unit),
                Err(fault) => {
                    self.faults.push(fault.at(path.span));
                    item.kind = ItemKind::Broken;
                }
            }
        }
        self.open.pop();
        items.extend(
            is_cut_short.then(|| Item { kind: ItemKind::Broken, span: expanded.span(0..0) }),
        );
        self.units.push(Unit { file, is_bundled, expanded, items, imports });
        self.loaded.push(identity);
        self.units.len() - 1
    }

    fn import(&mut self, name: &Name) -> Result<usize, Diagnostic> {
        let path = format!("{}.lsys", name.text.trim_end_matches(".lsys"));
        let origin = &self.sources.get(name.span.file).origin;
        let file =
            self.files.read(origin, &path).map_err(|cause| missing(&name.text, cause.into()))?;
        let is_bundled = file.is_bundled;
        let identity = if is_bundled { file.path.clone() } else { Files::canonical(&file.path) };
        if let Some(unit) = self.loaded.iter().position(|loaded| *loaded == identity) {
            return Ok(unit);
        }
        if self.open.contains(&identity) {
            return Err(Diagnostic::error(format!("`{path}` imports itself, in a cycle")));
        }
        if self.open.len() > MAX_INCLUDE_DEPTH {
            let message = format!("imports are nested past the limit of {MAX_INCLUDE_DEPTH}");
            return Err(Diagnostic::error(message));
        }
        let file = self.sources.add(file.into_source());
        Ok(self.unit(file, identity, is_bundled))
    }
}

fn missing(path: &str, cause: String) -> Diagnostic {
    let Some(name) = path.strip_prefix("std/") else { return Diagnostic::error(cause) };
    let known: Vec<_> =
        bundled::STDLIB.iter().filter_map(|(f, _)| f.strip_suffix(".lsys")).collect();
    let nearest = closest(name, known.iter().copied()).map(|name| format!("\"std/{name}\""));
    Diagnostic::error(format!("the standard library has no `{name}`"))
        .suggest(nearest.as_deref())
        .hint(format!("it has {}", known.join(", ")))
}
