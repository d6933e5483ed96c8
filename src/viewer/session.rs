//! Derives the grammar again after each edit and each change on the page.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::packet::{MAX_PACKET_BYTES, packet};
use super::params::{bring_into_range, control, drop_undeclared, saved};
use super::state::{Mailbox, Model, State, Submission};
use crate::builtins::Value;
use crate::model::{Values, render_all};
use crate::source::watch;
use crate::source::{Files, Origin};
use crate::vm::Parameter;
use crate::{Derivation, Error, Grammar, Options};

pub(super) struct Session<'a> {
    pub path: &'a Path,
    /// From the command line. The page's changes are laid over them.
    pub options: &'a Options,
    pub mailbox: &'a Mailbox,
}

impl Session<'_> {
    pub fn follow(&self) -> ! {
        loop {
            let ((submission, asked), mut options) =
                (self.mailbox.submission(), self.options.clone());
            // Any request can start a run, so no run may write.
            options.allow_write = false;
            options.controls.cancelled = Arc::default();
            let files = options.files();
            let run =
                Run { path: self.path, options: &options, files: &files, mailbox: self.mailbox };
            watch(&files, asked, &options.controls.cancelled, || run.post(submission));
        }
    }
}

struct Run<'a> {
    path: &'a Path,
    options: &'a Options,
    files: &'a Arc<Files>,
    mailbox: &'a Mailbox,
}

impl Run<'_> {
    fn post(&self, Submission { mut changes, ticket }: Submission) {
        self.mailbox.publish(None, |state| state.busy = true);
        let derived = self.derive(&mut changes);
        if derived.is_err() && self.options.controls.cancelled.load(Ordering::Relaxed) {
            return;
        }
        let (model, report) = match derived {
            Ok((model, report)) => (Some(model), Ok(report)),
            Err(error) => (None, Err(error)),
        };
        self.mailbox.publish(model, |state| {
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
        let (grammar, mut derivation) = self.start_with_repairs(changes)?;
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
        let packet = packet(&scene.inner, value_of, MAX_PACKET_BYTES).map_err(Error::plain)?.into();
        let summary = format!(
            "{} · {} · {} ms",
            counted(derivation.modules() as u64, "module"),
            counted(scene.triangles(), "triangle"),
            grouped(began.elapsed().as_millis() as u64),
        );
        let values = saved(&grammar, parameters, changes).to_file();
        let remarks = [&grammar.remarks[..], &derivation.take_remarks()].concat();
        let remarks = render_all(&remarks, &grammar.sources, false);
        Ok((Model { scene: scene.inner, packet, values }, (summary, remarks)))
    }

    /// Starts a derivation, mending the changes that an edit or another change has outdated.
    fn start_with_repairs(&self, changes: &mut Values) -> Result<(Grammar, Derivation), Error> {
        loop {
            let (before, refused) = (changes.clone(), Arc::default());
            let error = match self.start(changes, Arc::clone(&refused)) {
                Err(error) if !changes.params.is_empty() => error,
                result => return result,
            };
            if let Some(parameter) = refused.get() {
                bring_into_range(parameter, changes);
            }
            if *changes == before {
                let no_params = Values { params: Default::default(), ..before };
                drop_undeclared(self.start(&no_params, Arc::default())?.1.parameters(), changes);
            }
            if *changes == before {
                return Err(error);
            }
        }
    }

    fn start(
        &self,
        changes: &Values,
        refused: Arc<OnceLock<Parameter>>,
    ) -> Result<(Grammar, Derivation), Error> {
        let mut options = self.options.clone();
        options.overrides.extend(changes.overrides(&Origin::Untrusted));
        options.steps = changes.steps.or(options.steps);
        options.controls.seed = changes.seed.or(options.controls.seed);
        options.controls.refused = refused;
        let source = self.files.read_path(self.path).map_err(Error::plain)?.into_source();
        let grammar = Grammar::from_source(source, &options, self.files.clone())?;
        let derivation = grammar.start()?;
        self.mailbox.note(|state: &mut State| {
            state.params = derivation.parameters().iter().filter_map(control).collect();
            state.seed = grammar.options.controls.seed;
            state.steps = derivation.last_age();
            if changes.steps.is_none() {
                state.own_steps = derivation.last_age();
            }
        });
        Ok((grammar, derivation))
    }
}

fn counted(count: u64, thing: &str) -> String {
    format!("{} {thing}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Such as `12,345`.
fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
