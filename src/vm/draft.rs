//! The buffer that successors are written into.
//!
//! It always has room to spare, so a short row is copied as one fixed block and the excess is
//! overwritten later. That is several times quicker than a call of `memcpy`.

use super::Word;
use super::runtime::Outcome;
use super::word::{Cursor, check_size, reserve};
use crate::builtins::Symbol;
use crate::bytecode::{TEMPLATE_BLOCK, Template};
use crate::limits::Limits;

/// The block in which runs of unchanged modules are copied.
const RUN_BLOCK: usize = 8;

#[derive(Default)]
pub(super) struct Draft {
    /// Meaningful only up to `end`.
    symbols: Vec<Symbol>,
    values: Vec<f32>,
    pub end: Cursor,
}

impl Draft {
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols[..self.end.symbol]
    }

    /// Appends a template as it stands, and gives its values to be patched.
    #[inline(always)]
    pub fn push_template(&mut self, template: &Template, limits: &Limits) -> Outcome<&mut [f32]> {
        let (start, size) =
            (self.end.value, Cursor { symbol: template.symbol_count, value: template.value_count });
        self.push::<TEMPLATE_BLOCK>(&template.symbols, &template.values, size, limits)?;
        Ok(&mut self.values[start..])
    }

    /// Appends the modules of `source` that lie between two places.
    #[inline(always)]
    pub fn push_range(
        &mut self,
        source: &Word,
        from: Cursor,
        to: Cursor,
        limits: &Limits,
    ) -> Outcome<()> {
        let size = Cursor { symbol: to.symbol - from.symbol, value: to.value - from.value };
        self.push::<RUN_BLOCK>(
            &source.symbols[from.symbol..],
            &source.values[from.value..],
            size,
            limits,
        )
    }

    #[inline(always)]
    fn push<const N: usize>(
        &mut self,
        symbols: &[Symbol],
        values: &[f32],
        size: Cursor,
        limits: &Limits,
    ) -> Outcome<()> {
        let is_copied =
            copy_block::<_, N>(&mut self.symbols, self.end.symbol, symbols, size.symbol)
                && (size.value == 0
                    || copy_block::<_, N>(&mut self.values, self.end.value, values, size.value));
        if !is_copied {
            return self.push_long(&symbols[..size.symbol], &values[..size.value], limits);
        }
        self.end = self.end + size;
        Ok(())
    }

    #[inline(never)]
    fn push_long(&mut self, symbols: &[Symbol], values: &[f32], limits: &Limits) -> Outcome<()> {
        let end = self.end + Cursor { symbol: symbols.len(), value: values.len() };
        if end.symbol + TEMPLATE_BLOCK > self.symbols.len()
            || end.value + TEMPLATE_BLOCK > self.values.len()
        {
            check_size(end, limits)?;
            lengthen(&mut self.symbols, end.symbol)?;
            lengthen(&mut self.values, end.value)?;
        }
        self.symbols[self.end.symbol..end.symbol].copy_from_slice(symbols);
        self.values[self.end.value..end.value].copy_from_slice(values);
        self.end = end;
        Ok(())
    }

    /// Moves all from `start` on into `tail`, in place of what that held.
    pub fn move_tail(&mut self, start: Cursor, tail: &mut Word) {
        tail.clear();
        tail.symbols.extend_from_slice(&self.symbols[start.symbol..self.end.symbol]);
        tail.values.extend_from_slice(&self.values[start.value..self.end.value]);
        self.end = start;
    }

    /// Moves all of it to the end of `word`.
    pub fn flush(&mut self, word: &mut Word, limits: &Limits) -> Outcome<()> {
        let size = std::mem::take(&mut self.end);
        check_size(word.end() + size, limits)?;
        // One module may decompose into the whole model, which is then not held twice.
        if word.symbols.is_empty() && size.symbol > word.symbols.capacity().max(1 << 20) {
            let Self { mut symbols, mut values, .. } = std::mem::take(self);
            symbols.truncate(size.symbol);
            values.truncate(size.value);
            *word = Word { symbols, values };
            return Ok(());
        }
        word.append(&self.symbols[..size.symbol], &self.values[..size.value])
    }
}

/// Copies the first `count` items of `source`, if one block holds them and both sides have one.
#[inline(always)]
fn copy_block<T: Copy, const N: usize>(
    target: &mut [T],
    at: usize,
    source: &[T],
    count: usize,
) -> bool {
    match (target.get_mut(at..).and_then(<[T]>::first_chunk_mut::<N>), source.first_chunk()) {
        (Some(target), Some(source)) if count <= N => {
            *target = *source;
            true
        }
        _ => false,
    }
}

/// Makes `items` longer than `used`, with some blocks to spare.
fn lengthen<T: Copy + Default>(items: &mut Vec<T>, used: usize) -> Outcome<()> {
    let length = used + TEMPLATE_BLOCK + (used / 4).clamp(64, 1 << 16);
    if length > items.len() {
        reserve(items, length)?;
        items.resize(length, T::default());
    }
    Ok(())
}
