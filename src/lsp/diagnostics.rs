//! The compiler's diagnostics in the protocol's shape.

use serde_json::{Value, json};

use super::files::OWN;
use super::snapshot::Snapshot;
use crate::source::{Diagnostic, FileId, Severity, Span};

/// More would only slow the editor down.
const MAX_DIAGNOSTICS: usize = 200;

/// Each with the URI of its file. An error in another file also shows in this one.
pub(super) fn of(snapshot: &Snapshot) -> Vec<(String, Value)> {
    let all = &snapshot.analysis.diagnostics;
    let is_news = |fault: &&Diagnostic| fault.span.is_some() || fault.severity != Severity::Note;
    let (errors, others): (Vec<_>, Vec<_>) = all.iter().filter(is_news).partition(|d| d.is_error());
    let (mut shown, mut blamed) = (Vec::new(), Vec::new());
    for fault in errors.into_iter().chain(others).take(MAX_DIAGNOSTICS) {
        let span = fault.span.unwrap_or_default();
        if span.file == OWN || !snapshot.is_library(span.file) {
            shown.push((snapshot.uri(span.file).to_owned(), convert(snapshot, fault)));
        }
        if span.file != OWN && fault.is_error() && !blamed.contains(&span.file) {
            blamed.push(span.file);
            shown.push((
                snapshot.uri(OWN).to_owned(),
                convert(snapshot, &at_import(snapshot, fault, span)),
            ));
        }
    }
    shown
}

pub(super) fn convert(snapshot: &Snapshot, fault: &Diagnostic) -> Value {
    let severity = match fault.severity {
        Severity::Error => 1,
        Severity::Warning => 2,
        Severity::Note => 3,
    };
    let hints: String = fault.hints.iter().map(|hint| format!("\nhelp: {hint}")).collect();
    let related = fault.related.iter().filter_map(|(span, words)| {
        Some(json!({ "location": snapshot.location(*span)?, "message": format!("{words} here") }))
    });
    json!({
        "range": snapshot.range(fault.span.unwrap_or_default()),
        "severity": severity,
        "source": "lsc",
        "message": format!("{}{hints}", fault.message),
        "relatedInformation": related.collect::<Vec<_>>(),
    })
}

/// Says at the `import` that leads to a fault that it is there.
fn at_import(snapshot: &Snapshot, fault: &Diagnostic, span: Span) -> Diagnostic {
    let import = snapshot.imports().find(|&(_, unit)| leads_to(snapshot, unit, span.file));
    let place = import.map(|(path, _)| path).filter(|path| path.file == OWN);
    let name = snapshot.path(span.file).and_then(|path| path.file_name()).unwrap_or_default();
    let mut shown =
        Diagnostic::error(format!("in {}: {}", name.display(), fault.message)).at(place);
    shown.related.push((span, "the error is".to_owned()));
    shown
}

fn leads_to(snapshot: &Snapshot, unit: usize, file: FileId) -> bool {
    let units = &snapshot.analysis.units;
    // Each unit comes after those that it imports.
    let mut leads = Vec::new();
    for unit in &units[..=unit] {
        leads.push(unit.file == file || unit.imports().any(|(_, import)| leads[import]));
    }
    leads[unit]
}
