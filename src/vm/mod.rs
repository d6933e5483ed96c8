//! The packed string, and its rewriting.

mod heap;
mod word;

pub(crate) use heap::Heap;
pub(crate) use word::Word;
