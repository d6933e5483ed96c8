//! Lends the turtle to the VM, for queries, view settings and `grow`.

use std::sync::{PoisonError, RwLock};

use crate::builtins::{Value, signature};
use crate::geometry::Bounds;
use crate::scene::SubModel;
use crate::source::Diagnostic;
use crate::turtle::{Setup, Turtle, apply_setting};
use crate::vm::{Host, Runtime, Word};

pub(super) struct TurtleHost(pub RwLock<Setup>);

impl TurtleHost {
    pub fn with_turtle<T>(&self, runtime: &Runtime, walk: impl FnOnce(Turtle) -> T) -> T {
        walk(Turtle {
            setup: &self.0.read().unwrap_or_else(PoisonError::into_inner),
            alphabet: &runtime.program.alphabet,
            heap: &runtime.heap,
            environment: &runtime.environment,
        })
    }
}

impl Host for TurtleHost {
    fn apply_setting(&self, runtime: &Runtime, name: &str, value: &Value) -> Result<(), String> {
        let setup = &mut self.0.write().unwrap_or_else(PoisonError::into_inner);
        let (setting, _) = signature::setting(name).expect("the checker knows the setting");
        apply_setting(setup, setting.key, value, &runtime.environment)
            .map_err(|error| format!("`{name}`: {error}"))
    }

    fn has_frame(&self) -> bool {
        self.0.read().unwrap_or_else(PoisonError::into_inner).view().camera.frame.is_some()
    }

    fn answer_queries(&self, runtime: &Runtime, word: &mut Word) -> Result<(), Diagnostic> {
        self.with_turtle(runtime, |turtle| turtle.answer_queries(word))
    }

    fn bounds(&self, runtime: &Runtime, word: &Word) -> Result<Bounds, Diagnostic> {
        Ok(self.with_turtle(runtime, |turtle| turtle.measure(word))?.bounds)
    }

    fn mesh(&self, runtime: &Runtime, word: &Word) -> Result<SubModel, Diagnostic> {
        self.with_turtle(runtime, |turtle| turtle.draw(word)).map(SubModel::new)
    }
}
