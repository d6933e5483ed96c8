//! Ties the queries of an interpreted string to the derived string that they stand in.

use crate::builtins::Symbol;
use crate::vm::Word;
use crate::vm::word::Cursor;

/// Modules that the homomorphism has left as they are.
pub(in crate::vm) struct Trace {
    pub start: Cursor,
    pub end: Cursor,
    pub new_start: Cursor,
}

impl Trace {
    fn new_end(&self) -> Cursor {
        self.new_start + (self.end - self.start)
    }

    pub fn copy_back(&self, interpreted: &Word, derived: &mut Word) {
        let answer = &interpreted.values[self.new_start.value..self.new_end().value];
        derived.values[self.start.value..self.end.value].copy_from_slice(answer);
    }
}

/// Where the queries of an interpreted string came from.
#[derive(Clone, Copy)]
pub(crate) struct Origins<'a> {
    pub(in crate::vm) derived: &'a Word,
    pub(in crate::vm) traced: &'a [Trace],
}

impl<'a> Origins<'a> {
    /// The rest of the derived string after the query that ends before symbol `end`, unless the
    /// homomorphism made that query.
    pub fn after(self, end: usize) -> Option<(&'a [Symbol], &'a [f32])> {
        let found = self.traced.binary_search_by_key(&end, |trace| trace.new_end().symbol);
        let Cursor { symbol, value } = self.traced[found.ok()?].end;
        Some((&self.derived.symbols[symbol..], &self.derived.values[value..]))
    }
}
