//! Lends the turtle to the VM, for queries, the environment, view settings and `grow`.

use std::sync::{PoisonError, RwLock};

use super::surroundings::Surroundings;
use crate::builtins::{Setting, Value};
use crate::environment::Environment;
use crate::geometry::Bounds;
use crate::scene::SubModel;
use crate::source::Diagnostic;
use crate::turtle::{Setup, Turtle, apply_setting};
use crate::vm::{Host, Origins, Runtime, Word};

pub(super) struct TurtleHost {
    setup: RwLock<Setup>,
    surroundings: Option<Surroundings>,
}

impl TurtleHost {
    pub fn new(setup: &Setup, environment: Option<&Environment>) -> Self {
        Self { setup: setup.clone().into(), surroundings: environment.and_then(Surroundings::new) }
    }

    pub fn with_turtle<T>(&self, runtime: &Runtime, walk: impl FnOnce(Turtle) -> T) -> T {
        walk(Turtle {
            setup: &self.setup.read().unwrap_or_else(PoisonError::into_inner),
            alphabet: &runtime.program.alphabet,
            heap: &runtime.heap,
            environment: &runtime.environment,
        })
    }
}

impl Host for TurtleHost {
    fn apply_setting(
        &self,
        runtime: &Runtime,
        setting: &Setting,
        value: &Value,
    ) -> Result<(), Diagnostic> {
        let setup = &mut self.setup.write().unwrap_or_else(PoisonError::into_inner);
        apply_setting(setup, setting.key, value, &runtime.environment)
            .map_err(|error| Diagnostic::error(format!("`{}`: {error}", setting.name)))
    }

    fn has_frame(&self) -> bool {
        self.setup.read().unwrap_or_else(PoisonError::into_inner).view().camera.frame.is_some()
    }

    fn answer_queries(&self, runtime: &Runtime, word: &mut Word) -> Result<(), Diagnostic> {
        self.with_turtle(runtime, |turtle| turtle.answer_queries(word))
    }

    fn stops_at_cut(&self) -> bool {
        self.setup.read().unwrap_or_else(PoisonError::into_inner).stops_at_cut
    }

    fn ask_environment(
        &self,
        runtime: &Runtime,
        word: &mut Word,
        origins: Option<Origins>,
        step: usize,
    ) -> Result<(), Diagnostic> {
        let Some(surroundings) = &self.surroundings else { return Ok(()) };
        self.with_turtle(runtime, |turtle| surroundings.ask(turtle, word, origins, step))
    }

    fn bounds(&self, runtime: &Runtime, word: &Word) -> Result<Bounds, Diagnostic> {
        Ok(self.with_turtle(runtime, |turtle| turtle.measure(word))?.bounds)
    }

    fn mesh(&self, runtime: &Runtime, word: &Word) -> Result<SubModel, Diagnostic> {
        self.with_turtle(runtime, |turtle| turtle.draw(word)).map(SubModel::new)
    }
}
