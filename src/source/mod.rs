//! Text as the user wrote it: decoding, files, spans and diagnostics.

pub(crate) mod bundled;
pub(crate) mod decode;
mod diagnostic;
mod dialect;
pub(crate) mod encode;
mod files;
mod preprocess;
mod span;
mod watch;

pub(crate) use diagnostic::{Diagnostic, Severity, closest};
pub(crate) use dialect::Dialect;
pub(crate) use files::{File, Files, Origin};
pub(crate) use preprocess::{DIRECTIVES, Defines, Expanded, MacroInfo, preprocess, typed};
pub(crate) use span::{FileId, Source, Sources, Span};
