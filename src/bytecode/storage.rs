//! Where a system keeps its globals and arrays.

use std::ops::Range;

use super::Register;
use crate::source::Span;

#[derive(Clone, Debug)]
pub(crate) enum Storage {
    Global(Register),
    /// The places of its elements.
    Array(Range<usize>),
}

/// A global or an array of one system.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub name: String,
    pub storage: Storage,
    /// Where it is declared `external`, if it is.
    pub external: Option<Span>,
}

impl Member {
    /// Whether the one can stand for the other.
    pub fn matches(&self, other: &Self) -> bool {
        self.name == other.name
            && match (&self.storage, &other.storage) {
                (Storage::Global(_), Storage::Global(_)) => true,
                (Storage::Array(own), Storage::Array(its)) => own.len() == its.len(),
                _ => false,
            }
    }
}
