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
pub(super) const RUN_BLOCK: usize = 16;

const IMAGE_BLOCK: usize = 32;

/// What a symbol always becomes: a short row of modules with no parameters.
#[derive(Debug)]
pub(super) struct Image {
    symbols: [Symbol; IMAGE_BLOCK],
    length: usize,
}

impl Image {
    /// `None` if the row is too long.
    pub fn new(row: &[Symbol]) -> Option<Self> {
        let mut symbols = [0; IMAGE_BLOCK];
        symbols.get_mut(..row.len())?.copy_from_slice(row);
        Some(Self { symbols, length: row.len() })
    }
}

struct Buffer<T> {
    used: usize,
    items: [T; BUFFERED + TEMPLATE_BLOCK],
}

impl<T: Copy + Default> Buffer<T> {
    fn new() -> Self {
        Self { used: 0, items: [T::default(); BUFFERED + TEMPLATE_BLOCK] }
    }

    fn contents(&self) -> &[T] {
        &self.items[..self.used]
    }

    /// Copies a whole block, of which `count` items stay. Fewer than `BUFFERED` must be in use.
    #[inline(always)]
    fn push_block<const N: usize>(&mut self, block: &[T; N], count: usize) -> &mut [T; N] {
        // The remainder changes nothing, but shows the compiler that the block is in bounds.
        let target = self.items[self.used % BUFFERED..].first_chunk_mut().expect("a block fits");
        *target = *block;
        self.used += count;
        target
    }

    fn push_slice(&mut self, items: &[T]) {
        self.items[self.used..][..items.len()].copy_from_slice(items);
        self.used += items.len();
    }
}

pub(super) struct Draft {
    symbols: Buffer<Symbol>,
    values: Buffer<f32>,
    /// What comes before the buffers.
    word: Word,
    limits: Limits,
}

impl Draft {
    /// An empty draft that takes over the memory of `word`.
    pub fn new(mut word: Word, limits: Limits) -> Self {
        word.clear();
        Self { symbols: Buffer::new(), values: Buffer::new(), word, limits }
    }

    pub fn finish(mut self) -> Outcome<Word> {
        self.spill().map(|()| self.word)
    }

    #[inline]
    pub fn end(&self) -> Cursor {
        self.word.end() + Cursor { symbol: self.symbols.used, value: self.values.used }
    }

    /// Empties the buffers into the string.
    #[cold]
    fn spill(&mut self) -> Outcome<()> {
        check_size(self.end(), &self.limits)?;
        self.word.append(self.symbols.contents(), self.values.contents())?;
        (self.symbols.used, self.values.used) = (0, 0);
        Ok(())
    }

    #[inline(always)]
    fn make_room_for_a_block(&mut self) -> Outcome<()> {
        if (self.symbols.used | self.values.used) >= BUFFERED { self.spill() } else { Ok(()) }
    }

    /// Appends a template as it stands, and gives its values to be patched.
    #[inline(always)]
    pub fn push_template(&mut self, template: &Template) -> Outcome<&mut [f32; TEMPLATE_BLOCK]> {
        self.make_room_for_a_block()?;
        self.symbols.push_block(&template.symbols, template.symbol_count);
        Ok(self.values.push_block(&template.values, template.value_count))
    }

    /// Appends the image of each symbol.
    pub fn push_images(&mut self, symbols: &[Symbol], images: &[Image]) -> Outcome<()> {
        // A local count stays in a register.
        let mut used = self.symbols.used;
        for &symbol in symbols {
            if used > BUFFERED - IMAGE_BLOCK {
                self.symbols.used = std::mem::take(&mut used);
                self.spill()?;
            }
            let image = &images[usize::from(symbol)];
            self.symbols.items[used..][..IMAGE_BLOCK].copy_from_slice(&image.symbols);
            used += image.length;
        }
        self.symbols.used = used;
        Ok(())
    }

    /// Appends the modules of `source` that lie between two places.
    #[inline(always)]
    pub fn push_range(&mut self, source: &Word, from: Cursor, to: Cursor) -> Outcome<()> {
        self.push_rows(&source.symbols[from.symbol..], &source.values[from.value..], to - from)
    }

    /// Appends the first of some symbols and values.
    #[inline(always)]
    pub fn push_rows(&mut self, symbols: &[Symbol], values: &[f32], size: Cursor) -> Outcome<()> {
        match (symbols.first_chunk::<RUN_BLOCK>(), values.first_chunk::<RUN_BLOCK>()) {
            (Some(symbols), values)
                if (size.symbol | size.value) < RUN_BLOCK
                    && (values.is_some() || size.value == 0) =>
            {
                self.make_room_for_a_block()?;
                self.symbols.push_block(symbols, size.symbol);
                if let Some(values) = values {
                    self.values.push_block(values, size.value);
                }
                Ok(())
            }
            _ => self.push_slices(&symbols[..size.symbol], &values[..size.value]),
        }
    }

    #[inline(never)]
    fn push_slices(&mut self, symbols: &[Symbol], values: &[f32]) -> Outcome<()> {
        if (self.symbols.used + symbols.len()).max(self.values.used + values.len()) > BUFFERED {
            self.spill()?;
            return self.word.append(symbols, values);
        }
        self.symbols.push_slice(symbols);
        self.values.push_slice(values);
        Ok(())
    }

    /// All from `start` on.
    #[inline]
    pub fn tail(&mut self, start: Cursor) -> Outcome<(&[Symbol], &[f32])> {
        if start.symbol >= self.word.symbols.len() && start.value >= self.word.values.len() {
            let start = start - self.word.end();
            return Ok((
                &self.symbols.contents()[start.symbol..],
                &self.values.contents()[start.value..],
            ));
        }
        self.spill()?;
        Ok((&self.word.symbols[start.symbol..], &self.word.values[start.value..]))
    }

    pub fn truncate(&mut self, end: Cursor) {
        self.word.symbols.truncate(end.symbol);
        self.word.values.truncate(end.value);
        Cursor { symbol: self.symbols.used, value: self.values.used } = end - self.word.end();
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
