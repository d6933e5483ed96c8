//! Where in a statement the cursor stands. Only the text before it counts, since the rest is
//! usually unfinished.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::index::{Occurrence, Symbol};
use super::snapshot::Snapshot;
use crate::check::Target;
use crate::reference::{Entry, Kind, parameters};
use crate::source::Dialect;
use crate::source::typed::PartKind;
use crate::syntax::Heading;
use crate::syntax::typed::{Lexeme, Role, Typed};

pub(super) struct Cursor {
    /// The start of a name that has been typed, which may be empty.
    pub word: Range<usize>,
    pub heading: Option<Heading>,
    /// The statement before the word.
    pub before: Vec<Lexeme>,
    /// The role that a name would have here. `None` in a directive.
    pub role: Option<Role>,
}

/// The innermost parentheses that are open after a name.
pub(super) struct Call<'a> {
    /// All that the name may stand for.
    pub entries: Vec<Entry>,
    /// How many arguments come before the cursor's.
    pub argument: usize,
    /// The name by which the cursor's argument is passed.
    pub label: Option<&'a str>,
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl Cursor {
    /// `None` in a comment.
    pub fn at(snapshot: &Snapshot, offset: usize) -> Option<Self> {
        let start = snapshot.text()[..offset].trim_end_matches(is_in_name).len();
        let text = format!("{}x", &snapshot.text()[..start]);
        let mut typed = Typed::of(&text, snapshot.dialect());
        let last = typed.parts.last().filter(|part| part.kind != PartKind::Comment)?;
        let mut cursor =
            Self { word: start..offset, heading: None, before: Vec::new(), role: None };
        if let Some(mut passage) = typed.passages.pop().filter(|_| !last.in_directive) {
            cursor.role = passage.lexemes.pop().map(|lexeme| lexeme.role);
            (cursor.heading, cursor.before) = (passage.heading, passage.lexemes);
        }
        Some(cursor)
    }

    pub fn follows(&self, text: &str) -> bool {
        self.before.last().is_some_and(|last| last.text == text)
    }

    /// The word before the innermost open bracket, if a label such as `seed:` may stand here.
    pub fn labelled_by(&self) -> Option<&str> {
        let is_path = |lexeme: &&Lexeme| lexeme.role == Role::Name || lexeme.text == ".";
        let start = self.before.len() - self.before.iter().rev().take_while(is_path).count();
        let mut depth = 0;
        let opens = |lexeme: &Lexeme| {
            depth += i32::from(lexeme.role == Role::Close) - i32::from(lexeme.role == Role::Open);
            depth < 0
        };
        let bracket = self.before[..start].iter().rposition(opens)?;
        let is_start = bracket + 1 == start || self.before[start - 1].text == ",";
        self.before[..bracket].last().filter(|_| is_start).map(|word| word.text.as_str())
    }

    pub fn call(&self, snapshot: &Snapshot) -> Option<Call<'_>> {
        // For each open bracket, where it is and where each of its arguments starts.
        let mut open: Vec<Vec<usize>> = Vec::new();
        for (at, lexeme) in self.before.iter().enumerate() {
            match (lexeme.role, open.last_mut()) {
                (Role::Open | Role::OpenBody, _) => open.push(vec![at]),
                (Role::Close | Role::CloseBraces, _) => drop(open.pop()),
                (Role::Separator, Some(marks)) if lexeme.text == "," => marks.push(at),
                _ => {}
            }
        }
        open.iter().rev().take_while(|marks| self.before[marks[0]].role != Role::OpenBody).find_map(
            |marks| {
                let (before, from) = self.before.split_at(marks[0]);
                let entries = callee(snapshot, before).filter(|_| from[0].text == "(")?;
                let label = match &self.before[marks[marks.len() - 1] + 1..] {
                    [name, sign, ..] if sign.text == ":" => Some(name.text.as_str()),
                    _ => None,
                };
                Some(Call { entries, argument: marks.len() - 1, label })
            },
        )
    }
}

impl Call<'_> {
    /// The names by which a function's arguments may be passed.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        let functions = self.entries.iter().filter(|entry| entry.kind == Kind::Function);
        let all = functions.flat_map(|entry| parameters(&entry.signatures[0]));
        all.filter(|parameter| !parameter.ends_with("...")).filter_map(|p| p.split(':').next())
    }
}

/// The name of a library's copy that ends at an offset, with its dot: `garden.gate.`. Or nothing.
pub(super) fn copy_before(snapshot: &Snapshot, offset: usize) -> &str {
    let text = &snapshot.text()[..offset];
    let path = &text[text.trim_end_matches(|c| is_in_name(c) || c == '.').len()..];
    let is_copy = |path: &&str| {
        let name = path.strip_suffix('.');
        snapshot.analysis.checked.copies.iter().any(|copy| Some(copy.text.as_str()) == name)
    };
    // It may follow a range's dots, or a polygon's corner.
    let starts = [0].into_iter().chain(path.match_indices('.').map(|(at, _)| at + 1));
    starts.map(|start| &path[start..]).find(is_copy).unwrap_or_default()
}

/// The entries of the name that `before` ends in. In a broken statement the checker has resolved
/// nothing, so the name is looked up by its spelling.
fn callee(snapshot: &Snapshot, before: &[Lexeme]) -> Option<Vec<Entry>> {
    let name = before.last().filter(|last| matches!(last.role, Role::Name | Role::Module))?;
    let kind = if name.role == Role::Module { Kind::Module } else { Kind::Function };
    let prefix =
        before.iter().nth_back(1).filter(|p| kind == Kind::Module && matches!(&*p.text, "@" | "?"));
    let copy = copy_before(snapshot, name.range.start);
    let written = format!("{}{}", prefix.map_or(copy, |prefix| &prefix.text), name.text);
    let declared = declared(snapshot);
    let named = |text: &str| {
        let fits = |entry: &&Entry| {
            entry.name == text && (entry.kind == kind || entry.kind == Kind::Macro)
        };
        let mut found: Vec<_> = declared.iter().filter(fits).cloned().collect();
        // A grammar's own function hides a built-in.
        if found.is_empty() || kind == Kind::Module {
            found.extend(snapshot.builtins(kind).filter(fits).cloned());
        }
        (!found.is_empty()).then_some(found)
    };
    // Of modules that are run together, the arguments belong to the last.
    let starts =
        written.char_indices().map(|(at, _)| at).filter(|&at| at == 0 || kind == Kind::Module);
    starts.map(|at| &written[at..]).find_map(named)
}

/// An entry for each name that the document sees everywhere: all but a rule's or function's own.
pub(super) fn declared(snapshot: &Snapshot) -> Vec<Entry> {
    let (analysis, mut seen) = (&snapshot.analysis, FxHashSet::default());
    let is_visible = |found: &&Occurrence| match &found.symbol {
        Symbol::Variable(index) => {
            found.is_definition && analysis.checked.variables[*index].is_lasting
        }
        Symbol::Macro(unit, _) => found.is_definition && unit + 1 == analysis.units.len(),
        // cpfg has no declarations, so any letter that is used is a module.
        Symbol::Module { name, .. } => {
            found.is_definition || snapshot.dialect() == Dialect::Cpfg || name.len() > 1
        }
        _ => found.is_definition,
    };
    let mut described = FxHashSet::default();
    let is_new = |found: &&Occurrence| match found.target {
        Some(Target::Module(module)) => described.insert(module),
        _ => true,
    };
    let is_public =
        |found: &&Occurrence| found.target.is_none_or(|it| analysis.checked.visible.contains(it));
    let visible = snapshot.index().0.iter().filter(is_visible).filter(is_public).filter(is_new);
    let mut entries: Vec<_> =
        visible.flat_map(|found| found.entries(&snapshot.describer())).collect();
    // The document's own names come first, and hide those of its imports.
    entries.retain(|entry| {
        entry.kind == Kind::Module || seen.insert((entry.kind, entry.name.clone()))
    });
    entries
}
