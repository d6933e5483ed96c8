//! A string that is being written.
//!
//! Its last modules wait in a buffer of fixed size, which stays in the cache. A short row goes in
//! as one whole block, whose excess is overwritten later: no `memcpy`, and one check of the room.

use super::Word;
use super::runtime::Outcome;
use super::word::{Cursor, check_size};
use crate::builtins::Symbol;
use crate::bytecode::{TEMPLATE_BLOCK, Template};
use crate::limits::Limits;

const BUFFERED: usize = 2048;
/// The block in which runs of unchanged modules are copied.
const RUN_BLOCK: usize = 8;

pub(super) struct Draft {
    /// How much of the buffer is in use.
    used: Cursor,
    symbols: [Symbol; BUFFERED + TEMPLATE_BLOCK],
    values: [f32; BUFFERED + TEMPLATE_BLOCK],
    /// What comes before the buffer.
    word: Word,
    limits: Limits,
}

impl Draft {
    /// An empty draft that takes over the memory of `word`.
    pub fn new(mut word: Word, limits: Limits) -> Self {
        word.clear();
        let (symbols, values) = ([0; BUFFERED + TEMPLATE_BLOCK], [0.0; BUFFERED + TEMPLATE_BLOCK]);
        Self { used: Cursor::default(), symbols, values, word, limits }
    }

    pub fn finish(mut self) -> Outcome<Word> {
        self.spill().map(|()| self.word)
    }

    #[inline]
    pub fn end(&self) -> Cursor {
        self.word.end() + self.used
    }

    /// Empties the buffer into the string.
    #[inline(never)]
    fn spill(&mut self) -> Outcome<()> {
        check_size(self.end(), &self.limits)?;
        let used = std::mem::take(&mut self.used);
        self.word.append(&self.symbols[..used.symbol], &self.values[..used.value])
    }

    /// The next `N` places of the buffer, of which `size` are then in use.
    #[inline(always)]
    fn blocks<const N: usize>(
        &mut self,
        size: Cursor,
    ) -> Outcome<(&mut [Symbol; N], &mut [f32; N])> {
        let mut at = self.used;
        if (at.symbol | at.value) >= BUFFERED {
            self.spill()?;
            at = Cursor::default();
        }
        self.used = at + size;
        // The remainders change nothing, but show the compiler that the blocks are in bounds.
        let symbols = self.symbols[at.symbol % BUFFERED..].first_chunk_mut();
        Ok(symbols.zip(self.values[at.value % BUFFERED..].first_chunk_mut()).expect("a block fits"))
    }

    /// Appends a template as it stands, and gives its values to be patched.
    #[inline(always)]
    pub fn push_template(&mut self, template: &Template) -> Outcome<&mut [f32; TEMPLATE_BLOCK]> {
        let (symbols, values) =
            self.blocks(Cursor { symbol: template.symbol_count, value: template.value_count })?;
        (*symbols, *values) = (template.symbols, template.values);
        Ok(values)
    }

    /// Appends the modules of `source` that lie between two places.
    #[inline(always)]
    pub fn push_range(&mut self, source: &Word, from: Cursor, to: Cursor) -> Outcome<()> {
        let size = to - from;
        let symbols = source.symbols.get(from.symbol..from.symbol + RUN_BLOCK);
        let values = if size.value == 0 {
            Some(&[0.0; RUN_BLOCK][..])
        } else {
            source.values.get(from.value..from.value + RUN_BLOCK)
        };
        match symbols.zip(values) {
            Some((symbols, values)) if size.symbol <= RUN_BLOCK && size.value <= RUN_BLOCK => {
                let blocks = self.blocks::<RUN_BLOCK>(size)?;
                blocks.0.copy_from_slice(symbols);
                blocks.1.copy_from_slice(values);
                Ok(())
            }
            _ => self.push_slices(
                &source.symbols[from.symbol..to.symbol],
                &source.values[from.value..to.value],
            ),
        }
    }

    #[inline(never)]
    fn push_slices(&mut self, symbols: &[Symbol], values: &[f32]) -> Outcome<()> {
        let end = self.used + Cursor { symbol: symbols.len(), value: values.len() };
        if end.symbol.max(end.value) > BUFFERED {
            self.spill()?;
            return self.word.append(symbols, values);
        }
        self.symbols[self.used.symbol..end.symbol].copy_from_slice(symbols);
        self.values[self.used.value..end.value].copy_from_slice(values);
        self.used = end;
        Ok(())
    }

    fn is_buffered(&self, at: Cursor) -> bool {
        at.symbol >= self.word.symbols.len() && at.value >= self.word.values.len()
    }

    /// All from `start` on.
    #[inline]
    pub fn tail(&mut self, start: Cursor) -> Outcome<(&[Symbol], &[f32])> {
        if self.is_buffered(start) {
            let start = start - self.word.end();
            return Ok((
                &self.symbols[start.symbol..self.used.symbol],
                &self.values[start.value..self.used.value],
            ));
        }
        self.spill()?;
        Ok((&self.word.symbols[start.symbol..], &self.word.values[start.value..]))
    }

    pub fn truncate(&mut self, end: Cursor) {
        self.word.symbols.truncate(end.symbol);
        self.word.values.truncate(end.value);
        self.used = end - self.word.end();
    }

    /// Moves all from `start` on into `word`, in place of what that held.
    pub fn move_tail(&mut self, start: Cursor, word: &mut Word) -> Outcome<()> {
        let (symbols, values) = self.tail(start)?;
        word.clear();
        word.append(symbols, values)?;
        self.truncate(start);
        Ok(())
    }
}
