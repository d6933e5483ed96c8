//! Edits on offer: the checker's suggestions, and formatting.

use lsp_types::{Range, TextEdit};
use serde_json::{Value, json};

use super::diagnostics;
use super::files::OWN;
use super::snapshot::Snapshot;
use super::workspace::Workspace;
use crate::source::Diagnostic;
use crate::syntax::format::format;

pub(super) fn quick_fixes(snapshot: &Snapshot, asked: Range) -> Vec<Value> {
    let fix = |fault: &Diagnostic| {
        let (span, new_text) = (fault.span.filter(|span| span.file == OWN)?, fault.fix.clone()?);
        let range = snapshot.range(span);
        (range.start <= asked.end && asked.start <= range.end).then(|| {
            json!({
                "title": format!("Change to `{new_text}`"),
                "kind": "quickfix",
                "isPreferred": true,
                "diagnostics": [diagnostics::convert(snapshot, fault)],
                "edit": { "changes": { snapshot.uri(OWN): [TextEdit { range, new_text }] } },
            })
        })
    };
    snapshot.analysis.diagnostics.iter().filter_map(fix).collect()
}

/// `None` if the document doesn't parse.
pub(super) fn formatting(workspace: &Workspace, snapshot: &Snapshot) -> Option<Vec<TextEdit>> {
    let source = snapshot.analysis.sources.get(OWN);
    let (new, _) = format(source, snapshot.dialect(), &workspace.files()).ok()?;
    let old = snapshot.text();
    if new == old {
        return Some(Vec::new());
    }
    // Lines that stay at either end are left out, so that marks and the cursor stay put.
    let lines = |text| str::split_inclusive(text, '\n');
    let head = shared_bytes(lines(old), lines(&new));
    let tail = shared_bytes(lines(&old[head..]).rev(), lines(&new[head..]).rev());
    let new_text = new[head..new.len() - tail].replace('\n', workspace.line_end(snapshot.uri(OWN)));
    Some(vec![TextEdit { range: snapshot.own_range(head..old.len() - tail), new_text }])
}

fn shared_bytes<'t>(a: impl Iterator<Item = &'t str>, b: impl Iterator<Item = &'t str>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).map(|(line, _)| line.len()).sum()
}
