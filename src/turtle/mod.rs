//! The turtle, which turns a string into a scene.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::builtins::{Alphabet, Environment, Tables, Value};
use crate::geometry::Bounds;
use crate::scene::Scene;
use crate::source::{Diagnostic, Files, Sources};
use crate::vm::{Heap, Word};

/// Everything that view files, colour files and `view` statements say.
#[derive(Clone, Debug)]
pub(crate) struct Setup {}

impl Setup {
    pub fn new<Dialect>(_dialect: Dialect) -> Self {
        Self {}
    }

    pub fn load_view(&mut self, _: &Path, _: &Files, _: &mut Sources, _: &mut Vec<Diagnostic>) {}

    pub fn load_colors(&mut self, _: &Path, _: &Files) -> Result<(), Diagnostic> {
        Ok(())
    }

    /// The macros that name the view file's functions.
    pub fn defines(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    pub fn tables(&self) -> Arc<Tables> {
        Arc::default()
    }

    /// Takes one setting of a `view` statement.
    pub fn apply(&mut self, _name: &str, _: &Value, _: &Environment) -> Result<(), String> {
        Ok(())
    }
}

/// The files that go with a lone `.l` file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Companions {
    pub view: Option<PathBuf>,
    pub colors: Vec<PathBuf>,
    pub animation: Option<PathBuf>,
}

pub(crate) fn companions(_model: &Path, _: &Files) -> Companions {
    Companions::default()
}

/// The size of a model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measure {
    pub bounds: Bounds,
    pub triangles: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Turtle<'a> {
    pub setup: &'a Setup,
    pub alphabet: &'a Alphabet,
    pub heap: &'a Heap,
    pub environment: &'a Environment,
}

impl Turtle<'_> {
    pub fn draw(&self, _: &Word) -> Result<Scene, Diagnostic> {
        Ok(Scene::default())
    }

    pub fn measure(&self, _: &Word) -> Result<Measure, Diagnostic> {
        Ok(Measure { bounds: Bounds::EMPTY, triangles: 0 })
    }

    pub fn answer_queries(&self, _: &mut Word) -> Result<(), Diagnostic> {
        Ok(())
    }
}
