//! Between a run's params and the page's controls.

use std::mem::discriminant;

use serde_json::{Value as Json, json};

use crate::Grammar;
use crate::builtins::Value;
use crate::check::Override;
use crate::model::Values;
use crate::source::{Files, Origin};
use crate::vm::Parameter;

/// `None` for the types that have no control.
fn editable(value: &Value) -> Option<Json> {
    match value {
        Value::Number(number) => Some(json!(number)),
        Value::Vec3(vector) => Some(json!(vector.to_array())),
        Value::String(text) => Some(json!(text.text)),
        _ => None,
    }
}

pub(super) fn control(parameter: &Parameter) -> Option<Json> {
    let choices: Vec<Json> = parameter.choices.iter().flatten().filter_map(editable).collect();
    Some(json!({
        "name": parameter.name,
        "doc": parameter.doc,
        "value": editable(&parameter.value)?,
        "range": parameter.range,
        "step": parameter.step,
        "choices": choices,
    }))
}

/// Every value that is not the grammar's own, from the command line as well as from the page.
pub(super) fn saved(grammar: &Grammar, parameters: &[Parameter], changes: &Values) -> Values {
    let (options, read) = (&grammar.options, grammar.files.dependencies());
    let entry = |Override { name, text, origin }: &Override| {
        let is_choice =
            parameters.iter().any(|known| known.name == *name && known.choices.is_some());
        // The file may be saved anywhere, so a relative path would be lost.
        let path = origin.resolve(text).ok().map(|path| Files::canonical(&path));
        let value = match path.filter(|path| !is_choice && read.contains(path)) {
            Some(path) => json!(path.to_string_lossy()),
            None => number(text).unwrap_or_else(|| json!(text)),
        };
        (name.clone(), value)
    };
    let given = options.overrides.iter().filter(|given| given.origin != Origin::Untrusted);
    let is_declared = |(name, _): &(String, _)| parameters.iter().any(|known| known.name == *name);
    let changed = changes.params.clone().into_iter().filter(is_declared);
    Values {
        params: given.map(entry).chain(changed).collect(),
        seed: options.controls.seed,
        steps: options.steps,
    }
}

/// The number that is written just so. A string param may be `1e3`, and must stay that.
fn number(text: &str) -> Option<Json> {
    let number: serde_json::Number = text.parse().ok()?;
    let written = number.to_string();
    (written == text).then(|| number.into())
}

/// A range may follow other params, and move from under a value that was set earlier.
pub(super) fn bring_into_range(parameter: &Parameter, changes: &mut Values) {
    let (Value::Number(value), Some(changed)) =
        (&parameter.value, changes.params.get_mut(&parameter.name))
    else {
        return;
    };
    let [least, most] = parameter.range.unwrap_or([f64::MIN, f64::MAX]);
    let mut value = value.max(least).min(most);
    if let Some(step) = parameter.step.filter(|&step| step >= 1.0) {
        let start = parameter.range.map_or(0.0, |[least, _]| least);
        let steps = ((value - start) / step).round().min(((most - start) / step).floor());
        value = start + steps * step;
    }
    *changed = json!(value);
}

/// Forgets the changes to params that an edit has removed, or given another type.
pub(super) fn drop_undeclared(parameters: &[Parameter], changes: &mut Values) {
    changes.params.retain(|name, value| {
        let declared = parameters.iter().find(|known| known.name == *name);
        let own = declared.and_then(|known| editable(&known.value));
        own.is_some_and(|own| discriminant(&own) == discriminant(value))
    });
}
