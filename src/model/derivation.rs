//! One run of a grammar.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::{fmt, io};

use super::host::TurtleHost;
use super::{Error, Grammar, Scene, Steps};
use crate::builtins::Environment;
use crate::formats::Outputs;
use crate::source::{Diagnostic, Sources};
use crate::turtle::{Measure, Reading, Turtle};
use crate::vm::{self, Controls, Heap, Parameter, Reader, Runtime, Word};

/// A string on its way from the axiom to the last step.
pub struct Derivation {
    state: vm::Derivation,
    runtime: Runtime,
    host: Arc<TurtleHost>,
    pub(crate) sources: Arc<Sources>,
    /// The step it is to end at.
    pub(crate) last_step: usize,
    /// If this lies within a step, the model is drawn only so far into that step.
    pub(crate) shown: Option<Steps>,
    is_finished: bool,
    /// A step that failed may have been half taken, so nothing is built on it.
    failure: Option<Error>,
}

impl Derivation {
    pub(super) fn start(grammar: &Grammar, controls: Controls) -> Result<Self, Error> {
        let Grammar { options, setup, sources, .. } = grammar;
        let host = Arc::new(TurtleHost::new(setup, grammar.environment.as_ref()));
        let runtime = Runtime {
            program: grammar.program.clone(),
            heap: Heap::default(),
            environment: Environment::new(grammar.files.clone(), options.limits, setup.tables()),
            controls,
            host: host.clone(),
        };
        let fail = |fault| failure(&runtime, sources, fault);
        let steps = options.steps.map(Steps::checked).transpose();
        let shown = steps.map_err(|error| fail(Diagnostic::error(error.to_string())))?;
        let steps = shown.map(Steps::taken);
        let state = vm::Derivation::start(&runtime, steps).map_err(fail)?;
        let last_step = steps.map_or_else(|| state.stated_steps(&runtime), Ok).map_err(fail)?;
        let sources = sources.clone();
        Ok(Self {
            state,
            runtime,
            host,
            sources,
            last_step,
            shown,
            is_finished: false,
            failure: None,
        })
    }

    /// Takes the next step. When none is left it runs the `End` block, once, saves the files that
    /// the grammar has written, and gives false.
    pub fn advance(&mut self) -> Result<bool, Error> {
        self.attempt(|this| {
            if this.is_finished {
                return Ok(false);
            }
            this.is_finished = this.state.step() >= this.last_step || this.state.is_stopped();
            if !this.is_finished {
                let is_last = this.state.step() + 1 == this.last_step;
                let is_partial = this.share_of(this.state.step() + 1).is_some();
                this.state.keep_next_step(&this.runtime, is_partial)?;
                return this.state.advance(&this.runtime, is_last).map(|()| true);
            }
            this.state.finish(&this.runtime)?;
            this.save_files().map(|()| false)
        })
    }

    /// How many steps have been taken.
    pub fn step(&self) -> usize {
        self.state.step()
    }

    fn share_of(&self, step: usize) -> Option<f32> {
        self.shown?.share_of(step)
    }

    /// The steps that a model has grown, with their fraction, once `step` is taken.
    fn age_at(&self, step: usize) -> Steps {
        self.shown.filter(|shown| shown.taken() == step).unwrap_or(step.into())
    }

    pub(crate) fn age(&self) -> Steps {
        self.age_at(self.step())
    }

    pub(crate) fn last_age(&self) -> Steps {
        self.age_at(self.last_step)
    }

    /// How many modules the string has.
    pub fn modules(&self) -> usize {
        self.state.word().symbols.len()
    }

    /// The string, as cpfg prints it: `F(2)[-(30)A(0.5)]`.
    pub fn string(&self) -> String {
        self.text_of(self.state.word())
    }

    /// The string after the homomorphism.
    pub fn interpreted_string(&mut self) -> Result<String, Error> {
        self.interpret(Reader::Text)?;
        Ok(self.text_of(self.state.interpreted()))
    }

    /// What the turtle draws of the string as it stands. It is an error if that is nothing.
    pub fn scene(&mut self) -> Result<Scene, Error> {
        let scene = self.draw()?;
        if scene.is_empty() {
            return Err(failure(&self.runtime, &self.sources, self.why_nothing_is_drawn()));
        }
        Ok(scene)
    }

    /// The warnings of the run since the last call, each as the command line shows it.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.take_remarks().iter().map(|remark| remark.render(&self.sources, false)).collect()
    }

    pub(crate) fn take_remarks(&self) -> Vec<Diagnostic> {
        self.runtime.environment.take_remarks()
    }

    pub(crate) fn parameters(&self) -> &[Parameter] {
        self.state.parameters()
    }

    /// As [`Self::scene`], but the scene may be empty, as an animation's first frames are.
    pub(crate) fn draw(&mut self) -> Result<Scene, Error> {
        let inner = self.walk(|turtle, reading| turtle.draw(reading))?;
        let environment = &self.runtime.environment;
        Ok(Scene { inner, files: environment.files.clone(), limits: environment.limits })
    }

    /// The scene's size, without making it.
    pub(crate) fn measure(&mut self) -> Result<Measure, Error> {
        self.walk(|turtle, reading| turtle.measure(reading))
    }

    /// Applies the homomorphism, unless that has been done in this step.
    pub(crate) fn interpret(&mut self, reader: Reader) -> Result<(), Error> {
        self.attempt(|this| {
            this.state.interpret(&this.runtime, reader)?;
            // A homomorphism may write to a file too.
            if this.is_finished { this.save_files() } else { Ok(()) }
        })
    }

    /// Adds the files that the grammar has written to the caller's own.
    pub(crate) fn stage_files(&self, outputs: &mut Outputs) -> Result<(), String> {
        self.runtime.environment.written.stage(outputs)
    }

    fn save_files(&self) -> Result<(), Diagnostic> {
        if self.runtime.controls.holds_files {
            return Ok(());
        }
        let mut outputs = Outputs::new(&self.runtime.environment.files);
        self.stage_files(&mut outputs)
            .and_then(|()| Ok(outputs.commit()?))
            .map_err(Diagnostic::error)
    }

    /// With `interpreted`, [`Self::interpret`] must have been called.
    pub(crate) fn write_string(
        &self,
        interpreted: bool,
        out: &mut dyn io::Write,
    ) -> io::Result<()> {
        let word = if interpreted { self.state.interpreted() } else { self.state.word() };
        vm::write_string(word, &self.runtime, out)
    }

    fn text_of(&self, word: &Word) -> String {
        let mut bytes = Vec::new();
        vm::write_string(word, &self.runtime, &mut bytes).expect("writing to memory cannot fail");
        String::from_utf8_lossy(bytes.trim_ascii_end()).into_owned()
    }

    fn walk<T>(
        &mut self,
        walk: impl FnOnce(Turtle, Reading) -> Result<T, Diagnostic>,
    ) -> Result<T, Error> {
        self.interpret(Reader::Turtle)?;
        let walked = self.host.with_turtle(&self.runtime, |turtle| {
            match self.state.transition().zip(self.share_of(self.step())) {
                Some((transition, share)) => walk(turtle, turtle.between(&transition, share)),
                None => walk(turtle, self.state.interpreted().into()),
            }
        });
        walked.map_err(|fault| failure(&self.runtime, &self.sources, fault))
    }

    fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        work(self).map_err(|fault| {
            self.failure.insert(failure(&self.runtime, &self.sources, fault)).clone()
        })
    }

    fn why_nothing_is_drawn(&self) -> Diagnostic {
        let (word, program, step) = (self.state.interpreted(), &self.runtime.program, self.step());
        let fault = Diagnostic::error(format!("nothing is drawn after step {step}"));
        if word.symbols.is_empty() {
            return fault.hint("the string is empty: a `*` or a `%` has removed every module");
        }
        let symbols: BTreeSet<_> = word.symbols.iter().copied().collect();
        let names: BTreeSet<_> =
            symbols.iter().map(|&symbol| program.alphabet[symbol].name.as_str()).collect();
        let names: Vec<_> = names.into_iter().take(20).collect();
        let fault = fault.hint(format!("the string holds only these modules: {}", names.join(" ")));
        match program.rules.iter().any(|rule| symbols.contains(&rule.strict[0].symbol)) {
            true => fault
                .hint("some have rules, so try more steps, with --steps or `derivation length:`"),
            false => fault.hint(
                "`F`, `@O` and `Mesh` draw; a `homomorphism` can turn your modules into them",
            ),
        }
    }
}

/// An error, with the warnings that led up to it.
fn failure(runtime: &Runtime, sources: &Arc<Sources>, fault: Diagnostic) -> Error {
    let mut diagnostics = runtime.environment.take_remarks();
    diagnostics.push(fault);
    Error::new(diagnostics, sources)
}

impl fmt::Debug for Derivation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = out.debug_struct("Derivation");
        fields.field("step", &self.step()).field("modules", &self.modules()).finish_non_exhaustive()
    }
}
