//! The parameters of the function or module whose arguments are being typed.

use serde_json::{Value, json};

use super::cursor::{Call, Cursor};
use super::hover::markdown;
use super::snapshot::Snapshot;
use crate::reference::parameters;

pub(super) fn help(snapshot: &Snapshot, offset: usize) -> Option<Value> {
    let cursor = Cursor::at(snapshot, offset)?;
    let call = cursor.call(snapshot)?;
    let (mut signatures, mut fitting) = (Vec::new(), None);
    for entry in &call.entries {
        for signature in entry.signatures.iter().filter(|signature| signature.contains('(')) {
            let parameters = parameters(signature);
            let active = active(&call, &parameters);
            fitting = fitting.or(active.map(|active| (signatures.len(), active)));
            let labels = parameters.iter().map(|text| json!({ "label": place(signature, text) }));
            signatures.push(json!({
                "label": signature,
                "documentation": markdown(&entry.text),
                "parameters": labels.collect::<Vec<_>>(),
                "activeParameter": active.unwrap_or(parameters.len()),
            }));
        }
    }
    let (signature, parameter) = fitting.unwrap_or((0, call.argument));
    (!signatures.is_empty()).then(|| {
        json!({ "signatures": signatures, "activeSignature": signature, "activeParameter": parameter })
    })
}

/// The parameter that the cursor's argument fills, if any can.
fn active(call: &Call, parameters: &[&str]) -> Option<usize> {
    match call.label {
        Some(label) => parameters.iter().position(|text| text.split(':').next() == Some(label)),
        None if call.argument < parameters.len() => Some(call.argument),
        None => parameters.iter().position(|text| text.ends_with("...")),
    }
}

/// Where a slice of a signature starts and ends in it, in UTF-16 units.
fn place(signature: &str, slice: &str) -> [usize; 2] {
    let start = slice.as_ptr().addr() - signature.as_ptr().addr();
    [start, start + slice.len()].map(|at| signature[..at].encode_utf16().count())
}
