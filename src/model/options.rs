//! What a caller decides about a grammar.

use std::fmt::Display;
use std::path::PathBuf;

use super::Steps;
use crate::check::Override;
use crate::limits::Limits;
use crate::source::Origin;
use crate::vm::Controls;

/// How to compile and run a grammar. What is not set is left to the grammar.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) overrides: Vec<Override>,
    pub(crate) steps: Option<Steps>,
    /// A parameter file, for what the other fields leave open.
    pub(crate) params: Option<PathBuf>,
    pub(crate) view: Option<PathBuf>,
    pub(crate) colors: Vec<PathBuf>,
    pub(crate) environment: Option<PathBuf>,
    pub(crate) environment_program: Option<PathBuf>,
    pub(crate) allow_write: bool,
    pub(crate) limits: Limits,
    pub(crate) controls: Controls,
}

impl Options {
    /// Options that change nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a `param` or overrides a `#define`, as `-D` does. A vector is written `x,y,z`.
    pub fn define(mut self, name: &str, value: impl Display) -> Self {
        let origin = Origin::working_folder();
        self.overrides.push(Override { name: name.to_owned(), text: value.to_string(), origin });
        self
    }

    /// Takes the place of `derivation length`.
    pub fn steps(mut self, steps: usize) -> Self {
        self.steps = Some(steps.into());
        self
    }

    /// As [`Self::steps`], with a fraction: at 7.5 the scene is halfway from step 7 to step 8. The
    /// string is that of step 8.
    pub fn fractional_steps(mut self, steps: f64) -> Self {
        self.steps = Some(Steps::new(steps));
        self
    }

    /// Seeds the random numbers.
    pub fn seed(mut self, seed: u64) -> Self {
        self.controls.seed = Some(seed);
        self
    }

    /// Reads a cpfg view file (`.v`).
    pub fn view(mut self, path: impl Into<PathBuf>) -> Self {
        self.view = Some(path.into());
        self
    }

    /// Adds a cpfg colour map (`.map`) or material file (`.mat`).
    pub fn colors(mut self, path: impl Into<PathBuf>) -> Self {
        self.colors.push(path.into());
        self
    }

    /// Reads a cpfg communication file (`.e`), which names the environment that answers `?E`.
    pub fn environment(mut self, path: impl Into<PathBuf>) -> Self {
        self.environment = Some(path.into());
        self
    }

    /// Starts this program as the environment. Nothing else makes lsc start one.
    pub fn environment_program(mut self, path: impl Into<PathBuf>) -> Self {
        self.environment_program = Some(path.into());
        self
    }

    /// The most modules that the string may have.
    pub fn max_modules(mut self, modules: usize) -> Self {
        self.limits.modules = modules;
        self
    }

    /// The most bytes that the string may take, and likewise a run's meshes and lists.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// The most loop iterations and calls in one rule or block.
    pub fn max_iterations(mut self, iterations: u64) -> Self {
        self.limits.iterations = iterations;
        self
    }

    /// The most triangles in a scene or a mesh.
    pub fn max_triangles(mut self, triangles: u64) -> Self {
        self.limits.triangles = triangles;
        self
    }

    /// Lets the grammar write files.
    pub fn allow_write(mut self) -> Self {
        self.allow_write = true;
        self
    }
}
