//! Text as the user wrote it: decoding, files, spans and diagnostics.

pub(crate) mod bundled;
pub(crate) mod decode;
mod diagnostic;
mod dialect;
pub(crate) mod encode;
mod error;
mod files;
mod origin;
mod preprocess;
mod span;
#[cfg(feature = "cli")]
mod watch;

pub(crate) use diagnostic::{Diagnostic, Severity, closest};
pub(crate) use dialect::Dialect;
pub(crate) use error::FileError;
pub(crate) use files::{File, Files};
pub(crate) use origin::Origin;
pub(crate) use preprocess::{DIRECTIVES, Defines, Expanded, MacroInfo, preprocess, typed};
pub(crate) use span::{FileId, Source, Sources, Span};
#[cfg(feature = "cli")]
pub(crate) use watch::watch;
