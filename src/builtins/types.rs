//! The types of the language.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Number,
    Vec3,
    String,
    Curve,
    Polygon,
    Mesh,
    List(Box<Type>),
    /// A value that only built-ins look into, such as a `skeleton`.
    Object(&'static str),
}

impl Type {
    /// How many registers, or values in the string, it takes.
    pub fn width(&self) -> usize {
        if *self == Self::Vec3 { 3 } else { 1 }
    }

    /// Whether it lives in the heap, behind a handle.
    pub fn is_handle(&self) -> bool {
        !matches!(self, Self::Number | Self::Vec3)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Number => "number",
            Self::Vec3 => "vec3",
            Self::String => "string",
            Self::Curve => "curve",
            Self::Polygon => "polygon",
            Self::Mesh => "mesh",
            Self::Object(name) => name,
            Self::List(element) => return write!(out, "[{element}]"),
        })
    }
}
