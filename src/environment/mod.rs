//! What surrounds an open L-system, and answers its `?E` modules between steps.
//!
//! The turtle walks the string and makes a [`Query`] of each `?E`. A [`Responder`] sees all the
//! queries of a step at once, since each answer may depend on every other query, and changes their
//! values in place. Those go back into the string, where the next step's rules read them. An
//! [`Environment`] is read from cpfg's `.e` file, and makes a responder for each derivation.

mod collisions;
mod directives;
mod message;
mod program;
mod rivals;
mod specification;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;

use glam::Vec3;

use crate::source::{Diagnostic, Files, Sources};
use collisions::Collisions;
pub(crate) use message::write_following;
#[cfg(feature = "cli")]
pub(crate) use program::stop_programs;
use program::{Launch, Program};
use specification::Specification;

/// One `?E`, and where the turtle stood at it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Query {
    pub position: Vec3,
    pub heading: Vec3,
    pub left: Vec3,
    pub up: Vec3,
    pub width: f32,
    pub scale: f32,
    /// The module's parameters, which an answer replaces.
    pub values: Vec<f32>,
    /// The next module of the string as text, if the environment asks for it.
    pub following: String,
}

pub(crate) trait Responder: Send {
    /// Answers the queries of the string that `step` steps have made, and gives any warnings.
    fn answer(&mut self, queries: &mut [Query], step: usize)
    -> Result<Vec<Diagnostic>, Diagnostic>;
}

/// The caller's leave to start a program. Nothing in a model's files can give it.
#[derive(Clone, Debug)]
pub(crate) struct Permit {
    pub program: PathBuf,
    /// How long the program may take over one reply.
    pub patience: Duration,
}

#[derive(Clone, Debug)]
pub(crate) struct Environment {
    specification: Specification,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    BuiltIn(Collisions),
    Program(Launch),
    /// It needs a program that the caller has not named.
    Absent,
}

impl Environment {
    /// Reads a `.e` file, and the parameter file of a built-in environment. It starts nothing.
    pub fn load(
        path: &Path,
        permit: Option<&Permit>,
        files: &Files,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let file = files.read_path(path).map_err(Diagnostic::error)?;
        let specification = Specification::read(file, sources, diagnostics)?;
        let kind = if let Some(permit) = permit {
            Kind::Program(Launch::new(permit, path))
        } else if let Some(collisions) =
            Collisions::load(&specification, files, sources, diagnostics)?
        {
            Kind::BuiltIn(collisions)
        } else {
            diagnostics.push(unstarted(&specification));
            Kind::Absent
        };
        Ok(Self { specification, kind })
    }

    /// Whether [`Query::following`] must be filled in.
    pub fn reads_following(&self) -> bool {
        self.specification.sends_following && matches!(self.kind, Kind::Program(_))
    }

    /// A responder for one derivation. A program starts when it is first asked something.
    pub fn responder(&self) -> Option<Box<dyn Responder>> {
        match &self.kind {
            Kind::BuiltIn(collisions) => Some(Box::new(collisions.clone())),
            Kind::Program(launch) => {
                Some(Box::new(Program::new(launch.clone(), self.specification.clone())))
            }
            Kind::Absent => None,
        }
    }
}

fn unstarted(specification: &Specification) -> Diagnostic {
    let message = format!(
        "`?E` keeps its values: cpfg would start `{}`, but lsc needs --environment-program for that",
        specification.executable
    );
    Diagnostic::warning(message)
        .at(specification.executable_span)
        .hint("if you trust it, run `lsc derive` with `--environment-program PATH`")
        .hint("`honda81` and `ecosystem` are built in")
}
