//! Parses a grammar and all that it imports.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::ast::{Import, Item, ItemKind, Name};
use super::parser::parse_tokens;
use super::{lex, members};
use crate::limits::{MAX_INCLUDE_DEPTH, MAX_LIBRARY_FILES};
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
    /// The unit of each of its imports, by index.
    imports: Vec<usize>,
    /// The names that `as` gives, in it and in its imports: `hex`, `garden.gate`.
    copies: FxHashSet<String>,
}

impl Unit {
    /// Each import, with the index of its unit.
    pub fn imports(&self) -> impl Iterator<Item = (&Import, usize)> {
        let stated = self.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Import(import) => Some(&**import),
            _ => None,
        });
        stated.zip(self.imports.iter().copied())
    }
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
        let tokens = lex(&expanded.text);
        let (mut found, mut copies) = (Vec::new(), FxHashSet::default());
        self.open.push(identity.clone());
        let stated = (self.dialect == Dialect::Lsys).then(|| members::imports(&expanded, &tokens));
        for (path, alias) in stated.unwrap_or_default() {
            let unit = self.import(&path).map_err(|fault| self.faults.push(fault.at(path.span)));
            let inner = unit.iter().flat_map(|&unit| &self.units[unit].copies);
            let prefix = alias.map_or_else(String::new, |alias| format!("{alias}."));
            copies.extend(inner.map(|name| format!("{prefix}{name}")).take(MAX_LIBRARY_FILES));
            copies.extend(alias.map(str::to_owned));
            found.push((path, unit.ok()));
        }
        self.open.pop();
        let tokens = members::join(&expanded.text, tokens, &copies);
        let mut items = parse_tokens(&expanded, &tokens, self.dialect, self.faults);
        let mut imports = Vec::new();
        for item in &mut items {
            let ItemKind::Import(import) = &item.kind else { continue };
            match found.iter().find(|(path, _)| *path == import.path) {
                Some(&(_, Some(unit))) => imports.push(unit),
                _ => item.kind = ItemKind::Broken,
            }
        }
        let end = || Item { kind: ItemKind::Broken, is_private: false, span: expanded.span(0..0) };
        items.extend(is_cut_short.then(end));
        self.units.push(Unit { file, is_bundled, expanded, items, imports, copies });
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
