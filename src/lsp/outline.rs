//! The document's outline: its declarations and rules, with a stage's rules under its heading.

use lsp_types::SymbolKind;
use serde_json::{Value, json};

use super::files::OWN;
use super::snapshot::Snapshot;
use crate::source::Span;
use crate::syntax::ast::{Item, ItemKind};

struct Node {
    name: String,
    kind: SymbolKind,
    whole: Span,
    /// What the cursor goes to.
    head: Span,
    children: Vec<Node>,
}

pub(super) fn symbols(snapshot: &Snapshot) -> Vec<Value> {
    let Some(unit) = snapshot.analysis.units.last() else { return Vec::new() };
    let macros = unit.expanded.macros.iter();
    let mut all: Vec<_> = (macros
        .map(|info| Node::new(snapshot, SymbolKind::CONSTANT, info.span, info.span)))
    .chain(unit.items.iter().filter_map(|item| node(snapshot, item)))
    .filter(|node| node.whole.file == OWN && !node.name.is_empty())
    .collect();
    all.sort_by_key(|node| node.whole);
    let mut top: Vec<Node> = Vec::new();
    for node in all {
        let is_heading = matches!(node.kind, SymbolKind::NAMESPACE | SymbolKind::PACKAGE);
        match top.last_mut().filter(|last| last.kind == SymbolKind::NAMESPACE && !is_heading) {
            Some(stage) => {
                stage.whole = stage.whole.join(node.whole);
                stage.children.push(node);
            }
            None => top.push(node),
        }
    }
    top.iter().map(|node| node.json(snapshot)).collect()
}

fn node(snapshot: &Snapshot, item: &Item) -> Option<Node> {
    let text = snapshot.analysis.sources.text(item.span);
    let until = |ends: &[&str]| {
        let length = ends.iter().filter_map(|end| text.find(end)).min().unwrap_or(text.len());
        Span { end: item.span.start + text[..length].trim_end().len() as u32, ..item.span }
    };
    let (kind, head) = match &item.kind {
        ItemKind::Param(param) => (SymbolKind::PROPERTY, param.name.span),
        ItemKind::Let(name, _) => (SymbolKind::CONSTANT, name.span),
        ItemKind::Function { name, .. } => (SymbolKind::FUNCTION, name.span),
        ItemKind::Module { name, .. } => (SymbolKind::CLASS, name.span),
        ItemKind::Import(import) => (SymbolKind::MODULE, import.alias.as_ref()?.span),
        ItemKind::Rule(_) => (SymbolKind::CLASS, until(&["-->", "→", "{", "\n"])),
        ItemKind::Axiom(_) => (SymbolKind::CONSTRUCTOR, until(&[":", "："])),
        ItemKind::Block(..) | ItemKind::Arrays(_) => (SymbolKind::EVENT, until(&[":", "："])),
        ItemKind::Section { .. } => (SymbolKind::NAMESPACE, until(&[":", "："])),
        ItemKind::Lsystem(_) => (SymbolKind::PACKAGE, item.span),
        _ => return None,
    };
    (head.file == item.span.file).then(|| Node::new(snapshot, kind, item.span.join(head), head))
}

impl Node {
    fn new(snapshot: &Snapshot, kind: SymbolKind, whole: Span, head: Span) -> Self {
        let words: Vec<_> = snapshot.analysis.sources.text(head).split_whitespace().collect();
        let name = words.join(" ").trim_end_matches([' ', ':']).to_owned();
        Self { name, kind, whole, head, children: Vec::new() }
    }

    fn json(&self, snapshot: &Snapshot) -> Value {
        json!({
            "name": self.name,
            "kind": self.kind,
            "range": snapshot.range(self.whole),
            "selectionRange": snapshot.range(self.head),
            "children": self.children.iter().map(|child| child.json(snapshot)).collect::<Vec<_>>(),
        })
    }
}
