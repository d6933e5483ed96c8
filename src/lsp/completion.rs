//! The names that may stand at the cursor.

use std::fs;
use std::ops::Range;
use std::path::Path;

use lsp_types::CompletionItemKind;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::cursor::{Cursor, copy_before, declared};
use super::files::OWN;
use super::hover::markdown;
use super::index::Symbol;
use super::snapshot::Snapshot;
use crate::reference::{Entry, Kind, libraries};
use crate::source::{Dialect, Span};
use crate::syntax::typed::{Lexeme, Role};
use crate::syntax::{Heading, PRIVATE};

/// The likeliest come first.
pub(super) fn complete(snapshot: &Snapshot, offset: usize) -> Vec<Value> {
    let Some((replaced, entries)) = candidates(snapshot, offset) else { return Vec::new() };
    let range = snapshot.own_range(replaced);
    let mut seen = FxHashSet::default();
    let entries = entries.iter().filter(|entry| seen.insert((entry.kind, &entry.name)));
    let item = |(rank, entry): (usize, &Entry)| {
        json!({
            "label": entry.name,
            "kind": icon(entry.kind),
            "detail": entry.signatures.last(),
            "documentation": markdown(&entry.text),
            "sortText": format!("{rank:05}"),
            "textEdit": { "range": range, "newText": inserted(entry) },
        })
    };
    entries.enumerate().map(item).collect()
}

fn candidates(snapshot: &Snapshot, offset: usize) -> Option<(Range<usize>, Vec<Entry>)> {
    let cursor = Cursor::at(snapshot, offset)?;
    let (mut word, text) = (cursor.word.clone(), snapshot.text());
    let builtins = |kind| snapshot.builtins(kind).cloned();
    // With its end cut off, a string is a lone quote and some tokens.
    if let Some(quote) = cursor.before.iter().rfind(|lexeme| lexeme.text == "\"") {
        let is_import = cursor.before[0].text.eq_ignore_ascii_case("import");
        return is_import.then(|| (quote.range.end..offset, importable(snapshot)));
    }
    if text[..word.start].rsplit('\n').next()?.trim() == "#" {
        return Some((word, builtins(Kind::Directive).collect()));
    }
    let declares = matches!(
        cursor.heading,
        Some(Heading::Param | Heading::Let | Heading::Function | Heading::Module)
    );
    let names_something_new = declares && cursor.before.iter().all(|it| it.role == Role::Heading)
        || cursor.follows("let")
        || cursor.heading == Some(Heading::Import) && cursor.follows("as");
    if names_something_new || text[word.clone()].starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let copy = copy_before(snapshot, word.start);
    let keywords =
        |names: &'static [&str]| builtins(Kind::Keyword).filter(|it| names.contains(&&*it.name));
    let entries = match cursor.role {
        _ if cursor.labelled_by() == Some("with") => settable(snapshot, &cursor, copy),
        _ if cursor.labelled_by() == Some("grow") && cursor.follows(",") => {
            vec![plain("seed:", "the sub-model's own random numbers")]
        }
        _ if cursor.heading == Some(Heading::Random) => {
            vec![plain("lineage", "random numbers by ancestry")]
        }
        _ if cursor.heading == Some(Heading::Import) && cursor.before.len() <= 4 => {
            keywords(if cursor.before.len() == 2 { &["as", "with"] } else { &["with"] }).collect()
        }
        Some(Role::Module) if !copy.is_empty() => members(modules(snapshot), copy),
        _ if !copy.is_empty() => members(non_modules(snapshot), copy),
        Some(Role::Setting) => builtins(Kind::Setting).collect(),
        Some(Role::Module) if cursor.follows("@") && text[..word.start].ends_with('@') => {
            word.start -= 1;
            builtins(Kind::Module).filter(|module| module.name.starts_with('@')).collect()
        }
        Some(Role::Module) if cursor.before.is_empty() => {
            let statements = builtins(Kind::Statement).chain(keywords(&[PRIVATE]));
            statements.chain(members(modules(snapshot), "")).collect()
        }
        Some(Role::Module) => {
            let keywords = builtins(Kind::Keyword).chain(builtins(Kind::Statement));
            let is_lsys = snapshot.dialect() == Dialect::Lsys;
            let fits =
                |entry: &Entry| is_lsys && ["for", "if", "else", "let"].contains(&&*entry.name);
            members(modules(snapshot), "").into_iter().chain(keywords.filter(fits)).collect()
        }
        _ if cursor.follows(".") => ["x", "y", "z"].map(|name| plain(name, "number")).into(),
        _ => values(snapshot, &cursor),
    };
    Some((word, entries))
}

fn plain(name: &str, detail: &str) -> Entry {
    Entry::new(Kind::Variable, name, detail.to_owned(), "")
}

fn modules(snapshot: &Snapshot) -> Vec<Entry> {
    let mut entries = declared(snapshot);
    entries.retain(|entry| matches!(entry.kind, Kind::Module | Kind::Macro | Kind::Library));
    entries.extend(snapshot.builtins(Kind::Module).cloned());
    entries
}

fn non_modules(snapshot: &Snapshot) -> Vec<Entry> {
    declared(snapshot).into_iter().filter(|entry| entry.kind != Kind::Module).collect()
}

/// Those that stand right under a copy's name, such as `hex.`, without it.
fn members(entries: Vec<Entry>, copy: &str) -> Vec<Entry> {
    let member = |entry: Entry| {
        let name =
            entry.name.strip_prefix(copy).filter(|name| name.len() == 1 || !name.contains('.'))?;
        Some(Entry { name: name.to_owned(), ..entry })
    };
    entries.into_iter().filter_map(member).collect()
}

/// The parameters that a `with` can set, and the copies that have more.
fn settable(snapshot: &Snapshot, cursor: &Cursor, copy: &str) -> Vec<Entry> {
    let prefix = match &cursor.before[..] {
        [_, _, keyword, alias, rest @ ..]
            if cursor.heading == Some(Heading::Import) && keyword.text == "as" =>
        {
            // The names here are the library's own, which the document knows under the alias.
            let is_path = |it: &&Lexeme| it.role == Role::Name || it.text == ".";
            let path = &rest[rest.len() - rest.iter().rev().take_while(is_path).count()..];
            format!("{}.{}", alias.text, path.iter().map(|it| &*it.text).collect::<String>())
        }
        _ => copy.to_owned(),
    };
    let labelled = |entry: Entry| match entry.kind {
        Kind::Param => Some(Entry { name: format!("{}:", entry.name), ..entry }),
        kind => (kind == Kind::Library).then_some(entry),
    };
    members(declared(snapshot), &prefix).into_iter().filter_map(labelled).collect()
}

fn values(snapshot: &Snapshot, cursor: &Cursor) -> Vec<Entry> {
    let mut entries = locals(snapshot, cursor);
    let starts_argument = cursor.follows("(") || cursor.follows(",");
    if let Some(call) = cursor.call(snapshot).filter(|_| starts_argument) {
        let labels = call.labels().filter(|_| snapshot.dialect() == Dialect::Lsys);
        entries.extend(labels.map(|label| plain(&format!("{label}:"), "a named argument")));
    }
    entries.extend(members(non_modules(snapshot), ""));
    for kind in [Kind::Function, Kind::Constant, Kind::Keyword] {
        entries.extend(snapshot.builtins(kind).cloned());
    }
    entries
}

/// The variables of the cursor's statement. Where it is too broken for the checker to have seen
/// them, they are told by what stands around their names.
fn locals(snapshot: &Snapshot, cursor: &Cursor) -> Vec<Entry> {
    let typed = snapshot.typed(OWN);
    let start = cursor.before.first().map(|first| first.range.start);
    let Some(passage) = typed.passages.iter().find(|p| Some(p.range().start) == start) else {
        return Vec::new();
    };
    let within = |span: Span| passage.range().contains(&(span.start as usize));
    let known = snapshot.index().own().filter(|found| {
        found.is_definition && matches!(found.symbol, Symbol::Variable(_)) && within(found.span)
    });
    let known = known.filter(|found| found.span.range() != cursor.word);
    let unseen = passage.lexemes.windows(2).filter(|pair| {
        let is_bound = matches!(&*pair[1].text, "=" | "in") && pair[0].role == Role::Name;
        is_bound && !snapshot.index().covers(Span::new(OWN, pair[0].range.clone()))
    });
    let unseen = unseen.map(|pair| plain(&pair[0].text, &pair[0].text));
    known.flat_map(|found| found.entries(&snapshot.describer())).chain(unseen).collect()
}

/// The standard library, and the grammars beside the document.
fn importable(snapshot: &Snapshot) -> Vec<Entry> {
    let own = snapshot.path(OWN);
    let neighbours = own.and_then(Path::parent).and_then(|folder| fs::read_dir(folder).ok());
    let paths = neighbours.into_iter().flatten().flatten().map(|entry| entry.path());
    let mut names: Vec<_> = (paths.filter(|path| Some(&**path) != own))
        .filter_map(|path| Some(path.file_name()?.to_str()?.strip_suffix(".lsys")?.to_owned()))
        .collect();
    names.sort();
    let files =
        names.iter().map(|name| Entry::new(Kind::Library, name, format!("{name}.lsys"), ""));
    files.chain(libraries().map(|(library, _)| library)).collect()
}

fn inserted(entry: &Entry) -> String {
    let takes_colon = entry.kind == Kind::Setting
        || entry.kind == Kind::Statement
            && entry.signatures[0][entry.name.len()..].starts_with(':');
    format!("{}{}", entry.name, if takes_colon { ": " } else { "" })
}

fn icon(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Function => CompletionItemKind::FUNCTION,
        Kind::Module => CompletionItemKind::CLASS,
        Kind::Setting => CompletionItemKind::PROPERTY,
        Kind::Statement | Kind::Keyword | Kind::Directive => CompletionItemKind::KEYWORD,
        Kind::Constant | Kind::Param | Kind::Macro => CompletionItemKind::CONSTANT,
        Kind::Variable => CompletionItemKind::VARIABLE,
        Kind::Library => CompletionItemKind::FILE,
    }
}
