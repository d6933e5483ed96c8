//! The built-in functions, a file a topic.

mod arranging;
mod buildings;
mod cpfg;
mod curves;
mod displacement;
mod erosion;
mod files;
mod frames;
mod looks;
mod morph;
mod polygons;
mod shapes;
mod solids;

use super::{Call, Value};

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

#[derive(Debug)]
pub(crate) enum Run {
    /// Depends on its arguments alone, and may run on any thread. An error names the cause; the
    /// VM adds the place. A result that is no number or vec3 is remembered, so equal arguments
    /// give the same shared value without running it again.
    Pure(fn(&Call) -> Result<Value, String>),
}

/// The functions, by topic.
pub(crate) const FUNCTIONS: &[(&str, &[Function])] = &[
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
