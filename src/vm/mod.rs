//! The packed string, and the machine that rewrites it.

mod derivation;
mod draft;
mod heap;
mod machine;
mod memory;
mod random;
mod rewrite;
mod runtime;
mod text;
mod transition;
mod word;

pub(crate) use derivation::{Derivation, Reader};
pub(crate) use heap::Heap;
pub(crate) use machine::Parameter;
pub(crate) use rewrite::Origins;
#[cfg(test)]
pub(crate) use runtime::Manner;
pub(crate) use runtime::{Controls, Host, Printer, Runtime};
pub(crate) use text::write_string;
pub(crate) use transition::{Snapshot, Transition};
pub(crate) use word::Word;
