//! Semantic tokens: what each name is, which only the checker can tell.

use lsp_types::{Position, Range};
use serde_json::{Value, json};

use super::cursor::is_in_name;
use super::index::{Occurrence, Symbol};
use super::occurrences::is_global;
use super::snapshot::Snapshot;
use crate::reference::Kind;

const TYPES: &[&str] =
    &["class", "operator", "function", "variable", "parameter", "macro", "property", "namespace"];
/// Of modules that are run together in one word, every second is `joined`.
const MODIFIERS: &[&str] = &["declaration", "readonly", "defaultLibrary", "joined"];

pub(super) fn legend() -> Value {
    json!({ "tokenTypes": TYPES, "tokenModifiers": MODIFIERS })
}

/// Five numbers a token, as the protocol packs them.
pub(super) fn tokens(snapshot: &Snapshot) -> Vec<u32> {
    let mut data = Vec::new();
    let (mut last, mut last_end, mut is_joined) = (Position::default(), 0, false);
    for found in snapshot.index().own() {
        let (bytes, Range { start, end }) = (found.span.range(), snapshot.range(found.span));
        if bytes.start < last_end || start.line != end.line {
            continue;
        }
        let (before, text) = snapshot.text().split_at_checked(bytes.start).unwrap_or_default();
        let is_mid_word = before.ends_with(is_in_name) && text.starts_with(is_in_name);
        is_joined = is_mid_word && !is_joined;
        let modifiers = [
            found.is_definition,
            matches!(found.symbol, Symbol::Constant(_)),
            matches!(found.symbol, Symbol::Builtin(..)),
            is_joined,
        ];
        let name = type_name(snapshot, found);
        data.extend([
            start.line - last.line,
            start.character - if start.line == last.line { last.character } else { 0 },
            end.character - start.character,
            TYPES.iter().take_while(|known| **known != name).count() as u32,
            modifiers.iter().rev().fold(0, |bits, &is_set| bits << 1 | u32::from(is_set)),
        ]);
        (last, last_end) = (start, bytes.end);
    }
    data
}

fn type_name(snapshot: &Snapshot, found: &Occurrence) -> &'static str {
    match &found.symbol {
        Symbol::Module { name, .. } | Symbol::Builtin(Kind::Module, name) => {
            if name.contains(is_in_name) { "class" } else { "operator" }
        }
        Symbol::Function(_) | Symbol::Builtin(Kind::Function, _) => "function",
        Symbol::Builtin(..) => "property",
        Symbol::Copy(_) => "namespace",
        Symbol::Macro(..) => "macro",
        symbol if is_global(snapshot, symbol) => "variable",
        _ => "parameter",
    }
}
