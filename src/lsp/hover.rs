//! What the name under the pointer is.

use std::ops::Range;

use serde_json::{Value, json};

use super::files::OWN;
use super::snapshot::Snapshot;
use crate::reference::{Entry, Kind, libraries};
use crate::syntax::typed::{Lexeme, Role};
use crate::syntax::{DECLARATIONS, HEADINGS};

pub(super) fn hover(snapshot: &Snapshot, offset: usize) -> Option<Value> {
    let named = snapshot
        .index()
        .at(offset)
        .map(|found| (found.span.range(), found.entries(&snapshot.describer())));
    let (bytes, entries) = unresolved(snapshot, offset)
        .filter(|_| named.as_ref().is_none_or(|(bytes, _)| !bytes.contains(&offset)))
        .or(named)?;
    let texts: Vec<_> = entries.iter().map(Entry::markdown).collect();
    let contents = markdown(&texts.join("\n\n---\n\n"));
    Some(json!({ "contents": contents, "range": snapshot.own_range(bytes) }))
}

pub(super) fn markdown(text: &str) -> Value {
    json!({ "kind": "markdown", "value": text })
}

/// A keyword, a library's path, or a built-in in a statement that the checker could not read.
fn unresolved(snapshot: &Snapshot, offset: usize) -> Option<(Range<usize>, Vec<Entry>)> {
    let passage = snapshot.typed(OWN).passages.iter().find(|p| p.range().contains(&offset))?;
    let at = passage.lexemes.iter().position(|lexeme| lexeme.range.contains(&offset))?;
    let Lexeme { text, range, role } = &passage.lexemes[at];
    let named = |kind, name: &str| -> Vec<Entry> {
        snapshot.builtins(kind).filter(|entry| entry.name == name).cloned().collect()
    };
    let is_call = passage.lexemes.get(at + 1).is_some_and(|next| next.text == "(");
    let entries = match role {
        Role::Heading => {
            let mut all = HEADINGS.iter().chain(DECLARATIONS);
            named(Kind::Statement, all.find(|(_, known)| Some(*known) == passage.heading)?.0)
        }
        Role::Keyword | Role::Control => {
            [Kind::Keyword, Kind::Statement].map(|k| named(k, text)).concat()
        }
        Role::Name if is_call => [Kind::Function, Kind::Keyword].map(|k| named(k, text)).concat(),
        Role::Name => named(Kind::Constant, text),
        Role::Module => named(Kind::Module, text),
        Role::Literal => {
            let all = libraries().map(|(library, _)| library);
            all.filter(|library| library.name == text.trim_matches('"')).collect()
        }
        _ => return None,
    };
    (!entries.is_empty()).then(|| (range.clone(), entries))
}
