//! Text as the user wrote it: decoding, files, spans and diagnostics.

pub(crate) mod bundled;
pub(crate) mod decode;
mod diagnostic;
mod files;
mod span;

pub(crate) use diagnostic::{Diagnostic, Severity, closest};
pub(crate) use files::{File, Files, Origin};
pub(crate) use span::{FileId, Source, Sources, Span};
