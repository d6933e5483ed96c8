//! The built-in functions, a file a topic.

mod arranging;
mod buildings;
mod cpfg;
mod curves;
mod displacement;
mod erosion;
mod files;
mod frames;
mod index_cache;
pub(crate) mod lists;
mod looks;
mod maths;
mod morph;
mod operators;
mod polygons;
mod random;
mod running;
mod shapes;
mod solids;
mod vectors;

use super::{Call, CallError, Effects, Value};
pub(crate) use maths::ATAN;
pub(super) use operators::OPERATORS;

/// One built-in function. Several may share a name if their parameters' types or counts differ.
#[derive(Debug)]
pub(crate) struct Function {
    /// Such as `roof(outline: polygon, pitch: number = 35, shape: string = "hip") -> mesh`.
    ///
    /// `[T]` is a list, `T` is any one type, and `values: number...` repeats. A default is a
    /// number, a string, `vec3(x, y, z)` or `[]`. Callers may pass any argument by its name.
    pub signature: &'static str,
    pub text: &'static str,
    /// A whole grammar, which the tests run.
    pub example: &'static str,
    pub run: Run,
}

impl Function {
    pub fn name(&self) -> &'static str {
        self.signature.split('(').next().unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Run {
    /// Depends on its arguments alone, and may run on any thread. An error names the cause; the
    /// VM adds the place. Unless it only takes a number or a point from light values, its result
    /// is remembered, so equal arguments give the same shared value without running it again.
    Pure(fn(&Call) -> Result<Value, CallError>),
    /// As `Pure`, but quicker to run again than to remember.
    Cheap(fn(&Call) -> Result<Value, CallError>),
    /// As `Pure`, but the compiler can often do without the call.
    Shortened(Shortcut, fn(&Call) -> Result<Value, CallError>),
    /// Reads or does more than its arguments say, so its result is never remembered.
    Impure(Effects, fn(&Call) -> Result<Value, CallError>),
    /// Runs straight on a register.
    Math(fn(f64) -> f64),
    Math2(fn(f64, f64) -> f64),
    Intrinsic(Intrinsic),
}

impl Run {
    pub fn effects(self) -> Effects {
        use Intrinsic::*;
        match self {
            Self::Impure(effects, _) => effects,
            Self::Intrinsic(Uniform | Normal | Beta | Binomial) => Effects::DRAWS,
            Self::Intrinsic(Reseed) => Effects::RESEEDS,
            Self::Intrinsic(Stop) => Effects::STOPS,
            Self::Intrinsic(Scan) => Effects::INPUT_OUTPUT | Effects::ASSIGNS,
            Self::Intrinsic(Print | Open | Write | Flush | Close) => Effects::INPUT_OUTPUT,
            _ => Effects::empty(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortcut {
    /// A loop counts through the range without making its list.
    Range,
    /// A list of known numbers is made once, before the run.
    List,
}

/// A function that the compiler turns into instructions, or that needs the VM's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Intrinsic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Negate,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unequal,
    And,
    Or,
    Not,
    Vec3,
    Coordinate(usize),
    Mix,
    Uniform,
    Normal,
    Beta,
    Binomial,
    Reseed,
    Step,
    Stop,
    /// The least x, y and z of the model, then the greatest.
    Extent(usize),
    Print,
    Open,
    Scan,
    Write,
    Flush,
    Close,
}

/// The functions, by topic.
pub(crate) const FUNCTIONS: &[(&str, &[Function])] = &[
    ("Numbers", maths::FUNCTIONS),
    ("Random numbers", random::FUNCTIONS),
    ("Vectors", vectors::FUNCTIONS),
    ("Lists", lists::FUNCTIONS),
    ("Steps, text and files", running::FUNCTIONS),
    ("Curves", curves::FUNCTIONS),
    ("Points and frames", frames::FUNCTIONS),
    ("Solids and surfaces", solids::FUNCTIONS),
    ("Arranging shapes", arranging::FUNCTIONS),
    ("Mesh files", files::FUNCTIONS),
    ("Polygons", polygons::FUNCTIONS),
    ("Roofs and maps", buildings::FUNCTIONS),
    ("Displacement maps", displacement::FUNCTIONS),
    ("Erosion", erosion::FUNCTIONS),
    ("Shape interpolation", morph::FUNCTIONS),
    ("Colours, materials and lights", looks::FUNCTIONS),
    ("Graphs, contours and tropisms", cpfg::FUNCTIONS),
];
