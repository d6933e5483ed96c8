//! The files that go with a cpfg model. An error gives the line and the cause; the caller names
//! the file.

pub(crate) mod animation;
pub(crate) mod background;
pub(crate) mod colors;
pub(crate) mod contour;
pub(crate) mod function;
pub(crate) mod image;
pub(crate) mod patch;
mod scanner;
pub(crate) mod specifications;
#[cfg(test)]
pub(crate) mod specimens;
pub(crate) mod surface;
#[cfg(test)]
mod tests;

pub(crate) use scanner::{Command, Scanner, commands};
