//! Finds a name in every grammar that shares it: those it imports, and those that import it.
//!
//! Each grammar is analysed by itself. Two symbols are the same if they meet at one place in a file.

use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::files::OWN;
use super::index::{Occurrence, Symbol};
use super::snapshot::Snapshot;
use super::uri;
use super::workspace::Workspace;
use crate::source::Files;

/// Bounds the walk when the editor's folder is someone's whole disk.
const MAX_LISTED_FILES: usize = 50_000;

pub(super) struct Search<'a> {
    own: &'a Snapshot,
    others: Vec<Snapshot>,
    /// For the document, then for each of the others.
    symbols: Vec<FxHashSet<Symbol>>,
}

type Place<'a> = (&'a str, u32);

fn place<'a>(snapshot: &'a Snapshot, found: &Occurrence) -> Place<'a> {
    (snapshot.uri(found.span.file), found.span.start)
}

impl<'a> Search<'a> {
    pub fn new(workspace: &Workspace, own: &'a Snapshot, found: &Occurrence) -> Self {
        // A function's parameter is named wherever an argument is passed by name.
        let functions = &own.analysis.checked.functions;
        let is_private = match &found.symbol {
            Symbol::Variable(index) if functions.iter().any(|f| f.parameters.contains(index)) => {
                false
            }
            Symbol::Builtin(..) => true,
            symbol => !is_global(own, symbol),
        };
        let name = own.analysis.sources.text(found.span);
        let others = if is_private { Vec::new() } else { related_grammars(workspace, own, name) };
        let mut symbols = vec![FxHashSet::default(); others.len() + 1];
        symbols[0].insert(found.symbol.clone());
        let mut search = Self { own, others, symbols };
        while search.spread() {}
        search
    }

    /// Takes in the symbols that meet those known so far, and gives whether there were any.
    fn spread(&mut self) -> bool {
        // Two grammars have nothing to do with each other just for using one standard library.
        let shared = self.occurrences().filter(|(s, found)| !s.is_library(found.span.file));
        let places: FxHashSet<_> = shared.map(|(snapshot, found)| place(snapshot, found)).collect();
        let meeting = |snapshot: &Snapshot| -> Vec<Symbol> {
            let all = snapshot.index().0.iter();
            all.filter(|o| places.contains(&place(snapshot, o))).map(|o| o.symbol.clone()).collect()
        };
        let met: Vec<_> = [self.own].into_iter().chain(&self.others).map(meeting).collect();
        let count = |symbols: &[FxHashSet<_>]| symbols.iter().map(FxHashSet::len).sum::<usize>();
        let before = count(&self.symbols);
        self.symbols.iter_mut().zip(met).for_each(|(known, new)| known.extend(new));
        count(&self.symbols) > before
    }

    /// Each grammar that has the name, with the symbols that stand for it there.
    pub fn grammars(&self) -> impl Iterator<Item = (&Snapshot, &FxHashSet<Symbol>)> {
        let all = [self.own].into_iter().chain(&self.others).zip(&self.symbols);
        all.filter(|(_, symbols)| !symbols.is_empty())
    }

    /// Each place once.
    pub fn occurrences(&self) -> impl Iterator<Item = (&Snapshot, &Occurrence)> {
        let all = self.grammars().flat_map(|(snapshot, symbols)| {
            let found = snapshot.index().0.iter().filter(|found| symbols.contains(&found.symbol));
            found.map(move |found| (snapshot, found))
        });
        let mut seen = FxHashSet::default();
        all.filter(move |&(snapshot, found)| seen.insert(place(snapshot, found)))
    }
}

/// Whether a symbol is seen outside the statement that declares it.
pub(super) fn is_global(snapshot: &Snapshot, symbol: &Symbol) -> bool {
    match symbol {
        Symbol::Variable(index) => snapshot.analysis.checked.variables[*index].is_lasting,
        _ => true,
    }
}

/// The other grammars that may share a name with the document.
fn related_grammars(workspace: &Workspace, own: &Snapshot, name: &str) -> Vec<Snapshot> {
    let beside = own.path(OWN).and_then(Path::parent).filter(|_| !own.is_library(OWN));
    let roots = workspace.roots.iter().map(PathBuf::as_path).chain(beside);
    let mut paths = grammars_below(roots, MAX_LISTED_FILES);
    paths.extend(workspace.buffers().into_keys());
    let (names, files) = (workspace.names(), workspace.files());
    let others = paths.iter().filter(|path| Some(path.as_path()) != own.path(OWN));
    let analysed = others.filter_map(|path| {
        let source = files.read_path(path).ok()?.into_source();
        let text = source.text.to_lowercase();
        // A grammar that doesn't use the name may still join two files that do.
        let joins = text.matches("import").count() + text.matches("include").count();
        let is_included = own.reads(path);
        let uri = names.open.get(path).cloned().unwrap_or_else(|| uri::from_path(path));
        (!is_included && (joins > 1 || joins == 1 && source.text.contains(name)))
            .then(|| Snapshot::of(&uri, source, &files, names.clone()))
    });
    analysed.collect()
}

/// Canonical paths. Hidden folders and links to folders are passed over, and no further folder is
/// opened once `limit` entries have been listed.
fn grammars_below<'p>(roots: impl Iterator<Item = &'p Path>, limit: usize) -> BTreeSet<PathBuf> {
    let mut folders: VecDeque<_> = roots.map(Files::canonical).collect();
    let (mut found, mut visited, mut listed) = (BTreeSet::new(), BTreeSet::new(), 0);
    while let Some(folder) = folders.pop_front().filter(|_| listed < limit) {
        let entries = fs::read_dir(&folder).ok().filter(|_| visited.insert(folder));
        for entry in entries.into_iter().flatten().flatten() {
            listed += 1;
            let (name, path) = (entry.file_name().to_string_lossy().to_lowercase(), entry.path());
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                let is_skipped = name.starts_with('.') || name == "node_modules";
                folders.extend((!is_skipped).then_some(path));
            } else if name.ends_with(".lsys") || name.ends_with(".l") {
                found.insert(Files::canonical(&path));
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_walk_stops_at_its_limit() {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir(root.path().join("sub")).unwrap();
        for name in ["a.lsys", "notes.txt", "sub/b.l"] {
            fs::write(root.path().join(name), "").unwrap();
        }
        let found = |limit| grammars_below([root.path()].into_iter(), limit).len();
        assert_eq!([found(3), found(4)], [1, 2]);
    }
}
