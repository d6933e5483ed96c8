//! Derives the grammar again after each edit and each change on the page.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use serde_json::{Value as Json, json};

use super::packet::packet;
use super::state::{Board, Model, State, Wishes};
use crate::builtins::Value;
use crate::check::Override;
use crate::model::{Values, render_all};
use crate::source::{Files, Origin};
use crate::vm::Parameter;
use crate::{Derivation, Error, Grammar, Options};

pub(super) struct Session<'a> {
    pub path: &'a Path,
    /// From the command line. The page's changes are laid over them.
    pub options: &'a Options,
    pub board: &'a Board,
}

impl Session<'_> {
    pub fn follow(&self) -> ! {
        loop {
            let ((wishes, asked), mut options) = (self.board.wishes(), self.options.clone());
            // Any request can start a run, so no run may write.
            options.allow_write = false;
            options.controls.cancelled = Arc::default();
            let files = options.files();
            let run = Run { path: self.path, options: &options, files: &files, board: self.board };
            files.watch(asked, &options.controls.cancelled, || run.post(wishes));
        }
    }
}

struct Run<'a> {
    path: &'a Path,
    options: &'a Options,
    files: &'a Arc<Files>,
    board: &'a Board,
}

impl Run<'_> {
    fn post(&self, Wishes { mut changes, ticket }: Wishes) {
        self.board.publish(None, |state| state.busy = true);
        let derived = self.derive(&mut changes);
        if derived.is_err() && self.options.controls.cancelled.load(Ordering::Relaxed) {
            return;
        }
        let (model, report) = match derived {
            Ok((model, report)) => (Some(model), Ok(report)),
            Err(error) => (None, Err(error)),
        };
        self.board.publish(model, |state| {
            (state.busy, state.changes, state.answered) = (false, changes, ticket);
            match report {
                Ok(report) => {
                    (state.error, (state.summary, state.remarks)) = (String::new(), report)
                }
                Err(error) => state.error = error.to_string(),
            }
        });
    }

    /// Gives the model, a line about it, and the warnings.
    fn derive(&self, changes: &mut Values) -> Result<(Model, (String, String)), Error> {
        let began = Instant::now();
        let (grammar, mut derivation) = self.start_keeping(changes)?;
        while derivation.advance()? {}
        // Growth often starts from nothing.
        let scene =
            if changes.steps.is_some() { derivation.draw()? } else { derivation.scene()? };
        let parameters = derivation.parameters();
        let value_of = |name: &str| match parameters.iter().find(|known| known.name == name)?.value
        {
            Value::Number(number) => Some(number),
            _ => None,
        };
        let packet = packet(&scene.inner, value_of).map_err(Error::plain)?.into();
        let summary = format!(
            "{} modules · {} triangles · {} ms",
            grouped(derivation.modules() as u64),
            grouped(scene.triangles()),
            grouped(began.elapsed().as_millis() as u64),
        );
        let values = saved(&grammar, parameters, changes).to_file();
        let remarks = [&grammar.remarks[..], &derivation.take_remarks()].concat();
        let remarks = render_all(&remarks, &grammar.sources, false);
        Ok((Model { scene: scene.inner, packet, values }, (summary, remarks)))
    }

    /// Starts a derivation, without the changes to params that an edit has removed or retyped.
    fn start_keeping(&self, changes: &mut Values) -> Result<(Grammar, Derivation), Error> {
        self.start(changes).or_else(|error| {
            let count = changes.params.len();
            if count == 0 {
                return Err(error);
            }
            let (_, plain) = self.start(&Values { params: Default::default(), ..*changes })?;
            changes.params.retain(|name, value| {
                let declared = plain.parameters().iter().find(|known| known.name == *name);
                let declared = declared.and_then(|known| editable(&known.value));
                declared.is_some_and(|own| {
                    std::mem::discriminant(&own) == std::mem::discriminant(value)
                })
            });
            if changes.params.len() < count { self.start(changes) } else { Err(error) }
        })
    }

    fn start(&self, changes: &Values) -> Result<(Grammar, Derivation), Error> {
        let mut options = self.options.clone();
        options.overrides.extend(changes.overrides(&Origin::Untrusted));
        options.steps = changes.steps.or(options.steps);
        options.controls.seed = changes.seed.or(options.controls.seed);
        let source = self.files.read_path(self.path).map_err(Error::plain)?.into_source();
        let grammar = Grammar::from_source(source, &options, self.files.clone())?;
        let derivation = grammar.start()?;
        self.board.note(|state: &mut State| {
            state.params = derivation.parameters().iter().filter_map(control).collect();
            state.seed = grammar.options.controls.seed;
            state.steps = derivation.last_step;
            if changes.steps.is_none() {
                state.own_steps = derivation.last_step;
            }
        });
        Ok((grammar, derivation))
    }
}

/// `None` for the types that have no control.
fn editable(value: &Value) -> Option<Json> {
    match value {
        Value::Number(number) => Some(json!(number)),
        Value::Vec3(vector) => Some(json!(vector.to_array())),
        Value::String(text) => Some(json!(text.text)),
        _ => None,
    }
}

fn control(parameter: &Parameter) -> Option<Json> {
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
fn saved(grammar: &Grammar, parameters: &[Parameter], changes: &Values) -> Values {
    let (options, read) = (&grammar.options, grammar.files.dependencies());
    let entry = |Override { name, text, origin }: &Override| {
        let is_choice =
            parameters.iter().any(|known| known.name == *name && known.choices.is_some());
        // The file may be saved anywhere, so a relative path would be lost.
        let path = origin.resolve(text).ok().map(|path| Files::canonical(&path));
        let value = match path.filter(|path| !is_choice && read.contains(path)) {
            Some(path) => json!(path.to_string_lossy()),
            None => text
                .parse()
                .ok()
                .filter(|json: &Json| json.is_number() && json.to_string() == *text)
                .unwrap_or_else(|| json!(text)),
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

/// Such as `12,345`.
fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
