//! From a name to its definitions and its uses.

use lsp_types::{DocumentHighlight, DocumentHighlightKind};
use serde_json::Value;

use super::files::OWN;
use super::index::{Occurrence, Symbol};
use super::occurrences::Search;
use super::snapshot::Snapshot;
use super::workspace::Workspace;
use crate::check::Target;
use crate::reference::Kind;
use crate::source::Span;

pub(super) fn definitions(snapshot: &Snapshot, offset: usize) -> Vec<Value> {
    let is_here = |span: Span| span.file == OWN && span.range().contains(&offset);
    let import = snapshot.imports().find(|&(path, _)| is_here(path));
    let spans = match (import, snapshot.index().at(offset)) {
        (Some((_, unit)), _) => vec![Span::new(snapshot.analysis.units[unit].file, 0..0)],
        (None, Some(found)) => definition_spans(snapshot, found),
        (None, None) => Vec::new(),
    };
    spans.into_iter().filter_map(|span| snapshot.location(span)).collect()
}

fn definition_spans(snapshot: &Snapshot, found: &Occurrence) -> Vec<Span> {
    let checked = &snapshot.analysis.checked;
    let same =
        || snapshot.index().of_symbol(&found.symbol).map(|other| (other.span, other.is_definition));
    let mut spans: Vec<_> = match (&found.symbol, found.target) {
        (_, Some(Target::Module(module))) => {
            snapshot.describer().module_definitions(module).iter().map(|(span, _)| *span).collect()
        }
        // A turtle symbol has no definition, but it may have rules.
        (Symbol::Builtin(Kind::Module, name), _) => {
            let patterns = checked.rules.iter().flat_map(|rule| &rule.strict);
            patterns.filter(|p| checked.modules[p.module].name == *name).map(|p| p.span).collect()
        }
        _ => Vec::new(),
    };
    if spans.is_empty() {
        spans.extend(same().filter_map(|(span, is_definition)| is_definition.then_some(span)));
    }
    spans.sort();
    spans.dedup();
    spans
}

pub(super) fn references(
    workspace: &Workspace,
    snapshot: &Snapshot,
    offset: usize,
    with_definitions: bool,
) -> Vec<Value> {
    let Some(found) = snapshot.index().at(offset) else { return Vec::new() };
    let search = Search::new(workspace, snapshot, found);
    let wanted = search.occurrences().filter(|(_, found)| with_definitions || !found.is_definition);
    wanted.filter_map(|(snapshot, found)| snapshot.location(found.span)).collect()
}

pub(super) fn highlights(snapshot: &Snapshot, offset: usize) -> Vec<DocumentHighlight> {
    let Some(found) = snapshot.index().at(offset) else { return Vec::new() };
    let highlight = |other: &Occurrence| DocumentHighlight {
        range: snapshot.range(other.span),
        kind: Some(match other.is_definition {
            true => DocumentHighlightKind::WRITE,
            false => DocumentHighlightKind::READ,
        }),
    };
    snapshot.index().own().filter(|other| other.symbol == found.symbol).map(highlight).collect()
}
