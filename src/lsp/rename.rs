//! Renaming. The result is analysed before it is offered, so that no name changes its meaning.

use std::collections::BTreeMap;
use std::mem::{Discriminant, discriminant};

use lsp_types::{Range, TextEdit};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::cursor::is_in_name;
use super::files::OWN;
use super::index::{Occurrence, Symbol};
use super::occurrences::{Search, is_global};
use super::snapshot::Snapshot;
use super::workspace::Workspace;
use crate::source::{FileId, Source, Span};
use crate::syntax::Heading;
use crate::syntax::typed::{Passage, Role};

/// The places to change in each file, by URI.
type Places<'a> = BTreeMap<&'a str, Vec<Span>>;

#[derive(Debug, thiserror::Error)]
pub(super) enum RenameError {
    #[error("there is no name here")]
    NoName,
    #[error("`{0}` is built in")]
    Builtin(String),
    #[error("`{0}` belongs to the standard library")]
    InLibrary(String),
    #[error("`{0}` is not a name")]
    NotAName(String),
    #[error(
        "`{name}` at {place} would be missed: it is in a broken statement, or under a false `#if`"
    )]
    Missed { name: String, place: String },
    #[error("`{name}` would clash with another name, or be misread, in {file}")]
    Clash { name: String, file: String },
}

pub(super) fn prepare(snapshot: &Snapshot, offset: usize) -> Result<Range, RenameError> {
    renamable(snapshot, offset).map(|found| snapshot.range(found.span))
}

fn renamable(snapshot: &Snapshot, offset: usize) -> Result<&Occurrence, RenameError> {
    let found = snapshot.index().at(offset).ok_or(RenameError::NoName)?;
    let name = snapshot.analysis.sources.text(found.span);
    if matches!(found.symbol, Symbol::Builtin(..)) {
        return Err(RenameError::Builtin(name.into()));
    }
    if snapshot.index().of_symbol(&found.symbol).any(|other| snapshot.is_library(other.span.file)) {
        return Err(RenameError::InLibrary(name.into()));
    }
    Ok(found)
}

pub(super) fn rename(
    workspace: &Workspace,
    snapshot: &Snapshot,
    offset: usize,
    new: &str,
) -> Result<Value, RenameError> {
    let found = renamable(snapshot, offset)?;
    let old = snapshot.analysis.sources.text(found.span);
    if !new.chars().all(is_in_name) || new.chars().next().is_none_or(|first| first.is_ascii_digit())
    {
        return Err(RenameError::NotAName(new.into()));
    }
    let search = Search::new(workspace, snapshot, found);
    let (mut places, mut changes) = (Places::new(), BTreeMap::<_, Vec<_>>::new());
    for (snapshot, &Occurrence { span, .. }) in search.occurrences() {
        if snapshot.is_library(span.file) {
            return Err(RenameError::InLibrary(old.into()));
        }
        places.entry(snapshot.uri(span.file)).or_default().push(span);
        let edit = TextEdit { range: snapshot.range(span), new_text: new.to_owned() };
        changes.entry(snapshot.uri(span.file)).or_default().push(edit);
    }
    for (snapshot, symbols) in search.grammars() {
        if let Some(span) = unread_use(snapshot, symbols, old) {
            let place = snapshot.analysis.sources.place(span);
            return Err(RenameError::Missed { name: old.into(), place });
        }
        if shape(snapshot) != shape(&renamed(workspace, snapshot, &places, new)) {
            let file = &snapshot.analysis.sources.get(OWN).name;
            return Err(RenameError::Clash { name: new.into(), file: file.clone() });
        }
    }
    Ok(json!({ "changes": changes }))
}

/// A place that spells the name, in code where the checker resolved nothing.
fn unread_use(snapshot: &Snapshot, symbols: &FxHashSet<Symbol>, name: &str) -> Option<Span> {
    let index = snapshot.index();
    let is_everywhere = symbols.iter().any(|symbol| is_global(snapshot, symbol));
    let is_module = symbols.iter().any(|symbol| matches!(symbol, Symbol::Module { .. }));
    let in_passage = |file: FileId, passage: &Passage| {
        let spelt = (0..passage.lexemes.len()).filter(|&at| may_name(passage, at, name, is_module));
        let mut spans = spelt.map(|at| Span::new(file, passage.lexemes[at].range.clone()));
        let missed = spans.find(|&span| !index.covers(span))?;
        let is_here =
            |span: Span| span.file == file && passage.range().contains(&(span.start as usize));
        let mut uses = index.0.iter().filter(|found| symbols.contains(&found.symbol));
        (is_everywhere || uses.any(|found| is_here(found.span))).then_some(missed)
    };
    let files = snapshot.analysis.sources.iter().map(|(file, _)| file);
    files.filter(|&file| !snapshot.is_library(file)).find_map(|file| {
        snapshot.typed(file).passages.iter().find_map(|passage| in_passage(file, passage))
    })
}

/// Whether a lexeme could be a use of a module, or of any other name.
fn may_name(passage: &Passage, at: usize, name: &str, is_module: bool) -> bool {
    let (before, from) = passage.lexemes.split_at(at);
    if is_module {
        // Modules may be run together. After a stage's heading come options, not modules.
        let is_option = matches!(passage.heading, Some(Heading::Section(_)));
        return !is_option && from[0].role == Role::Module && from[0].text.contains(name);
    }
    let is_label = from.get(1).is_some_and(|next| next.text == ":" && next.role == Role::Separator);
    let is_field = before.last().is_some_and(|last| last.text == ".");
    let is_value = !is_label && !is_field && passage.heading != Some(Heading::Module);
    is_value && from[0].role == Role::Name && from[0].text == name
}

fn renamed(workspace: &Workspace, snapshot: &Snapshot, places: &Places, new: &str) -> Snapshot {
    let edited = |file: FileId| {
        let mut text = snapshot.analysis.sources.get(file).text.to_string();
        let mut ranges: Vec<_> =
            places.get(snapshot.uri(file)).into_iter().flatten().map(|s| s.range()).collect();
        ranges.sort_by_key(|range| range.start);
        ranges.into_iter().rev().for_each(|range| text.replace_range(range, new));
        text
    };
    let mut files = workspace.files();
    for (file, _) in snapshot.analysis.sources.iter() {
        files.unsaved.extend(snapshot.path(file).map(|path| (path.to_owned(), edited(file))));
    }
    let source = Source { text: edited(OWN).into(), ..snapshot.analysis.sources.get(OWN).clone() };
    Snapshot::of(snapshot.uri(OWN), source, &files, workspace.names())
}

/// What a renaming must keep: the count of errors, and which names stand for the same thing.
fn shape(snapshot: &Snapshot) -> (usize, Vec<(Discriminant<Symbol>, usize)>) {
    let mut first = FxHashMap::default();
    let names = snapshot.index().0.iter().enumerate().map(|(at, Occurrence { symbol, .. })| {
        (discriminant(symbol), *first.entry(symbol).or_insert(at))
    });
    let names = names.collect();
    (snapshot.analysis.diagnostics.iter().filter(|fault| fault.is_error()).count(), names)
}
