//! What ends a walk. The walker adds the module's place.

use std::fmt;

use crate::limits::{MAX_SIDES, MAX_SOLID_TRIANGLES, MAX_STRIPS};

pub(super) type Outcome<T = ()> = Result<T, Fault>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Fault {
    ParameterNotFinite {
        module: Box<str>,
        value: f32,
    },
    CornerNotFinite,
    StrayBracket,
    ShellCommand,
    ScaleDividedByZero,
    NoHeading,
    /// The module lacks a parameter, which is described.
    Missing(&'static str),
    TooManySides(f32),
    TooManyStrips(f32),
    SweepTooLarge,
    TooManyTriangles {
        limit: u64,
    },
    OutOfMemory {
        limit: usize,
    },
    /// A colour or an image cannot be read, and its reader says why.
    Unreadable(Box<str>),
    /// A walk of one stretch has met a module whose effect outlasts its branch.
    NeedsWholeString,
}

impl Fault {
    pub fn unreadable(cause: impl fmt::Display) -> Self {
        Self::Unreadable(cause.to_string().into())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::ParameterNotFinite { module, value } => {
                write!(out, "`{module}` has the parameter {value}, which is not finite")
            }
            Self::CornerNotFinite => write!(out, "a corner of this polygon is not finite"),
            Self::StrayBracket => write!(out, "this `]` ends a branch that no `[` began"),
            Self::ShellCommand => {
                write!(out, "`@S` would run a command, which a grammar may never do")
            }
            Self::ScaleDividedByZero => write!(out, "`@Dd` divides the scale by zero"),
            Self::NoHeading => write!(out, "the heading to aim at has no length"),
            Self::Missing(what) => write!(out, "this module needs {what}"),
            Self::TooManySides(sides) => {
                write!(out, "`@!` asks for {sides} sides, over the limit of {MAX_SIDES}")
            }
            Self::TooManyStrips(strips) => {
                write!(out, "{strips} strips are over the limit of {MAX_STRIPS}")
            }
            Self::SweepTooLarge => {
                write!(out, "this sweep is over the limit of {MAX_SOLID_TRIANGLES} triangles")
            }
            Self::TooManyTriangles { limit } => {
                write!(out, "the model is over the limit of {limit} triangles")
            }
            Self::OutOfMemory { limit } => {
                write!(out, "the scene is over the memory limit of {} MiB", limit >> 20)
            }
            Self::Unreadable(cause) => out.write_str(cause),
            Self::NeedsWholeString => write!(out, "this needs one walk over the whole string"),
        }
    }
}
