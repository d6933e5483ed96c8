//! Appending to a string: quickly, and within the limits.
//!
//! Short rows are copied in whole blocks and the excess is cut off again, which is much quicker
//! than a call of `memcpy`. Limits are looked at only when the string has to grow.

use super::Word;
use super::runtime::{Fault, Outcome};
use crate::builtins::Symbol;
use crate::bytecode::{SYMBOL_BLOCK, Template, VALUE_BLOCK};
use crate::limits::Limits;
use crate::source::Diagnostic;

/// A place in a string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Cursor {
    pub symbol: usize,
    pub value: usize,
}

impl Word {
    pub(super) fn end(&self) -> Cursor {
        Cursor { symbol: self.symbols.len(), value: self.values.len() }
    }

    pub(super) fn truncate(&mut self, end: Cursor) {
        self.symbols.truncate(end.symbol);
        self.values.truncate(end.value);
    }

    /// Moves all from `start` on into `tail`.
    pub(super) fn move_tail(&mut self, start: Cursor, tail: &mut Word) {
        tail.truncate(Cursor::default());
        tail.symbols.extend_from_slice(&self.symbols[start.symbol..]);
        tail.values.extend_from_slice(&self.values[start.value..]);
        self.truncate(start);
    }

    /// Appends a template as it stands, unpatched.
    #[inline(always)]
    pub(super) fn push_template(&mut self, template: &Template, limits: &Limits) -> Outcome<()> {
        self.make_room(template.symbol_count, template.value_count, limits)?;
        push_blocks(&mut self.symbols, &template.symbols, template.symbol_count);
        push_blocks(&mut self.values, &template.values, template.value_count);
        Ok(())
    }

    /// Appends the modules of `source` that lie between two places.
    #[inline(always)]
    pub(super) fn push_range(
        &mut self,
        source: &Word,
        from: Cursor,
        to: Cursor,
        limits: &Limits,
    ) -> Outcome<()> {
        let (symbols, values) = (to.symbol - from.symbol, to.value - from.value);
        self.make_room(symbols, values, limits)?;
        push_start::<_, SYMBOL_BLOCK>(&mut self.symbols, &source.symbols[from.symbol..], symbols);
        push_start::<_, VALUE_BLOCK>(&mut self.values, &source.values[from.value..], values);
        Ok(())
    }

    #[inline(always)]
    fn make_room(&mut self, symbols: usize, values: usize, limits: &Limits) -> Outcome<()> {
        let fits = self.symbols.capacity() - self.symbols.len() >= symbols + SYMBOL_BLOCK
            && self.values.capacity() - self.values.len() >= values + VALUE_BLOCK;
        if fits { Ok(()) } else { self.grow(symbols, values, limits) }
    }

    #[cold]
    fn grow(&mut self, symbols: usize, values: usize, limits: &Limits) -> Outcome<()> {
        let needed =
            Cursor { symbol: self.symbols.len() + symbols, value: self.values.len() + values };
        check_size(needed, limits)?;
        let has_room = reserve(&mut self.symbols, needed.symbol + SYMBOL_BLOCK)
            && reserve(&mut self.values, needed.value + VALUE_BLOCK);
        if has_room {
            Ok(())
        } else {
            Err(overflow("the string is past the limit of this machine's memory".into()))
        }
    }
}

/// A context index counts modules and values in 32 bits.
const MAX_INDEX: usize = u32::MAX as usize - 1;

pub(super) fn check_size(size: Cursor, limits: &Limits) -> Outcome<()> {
    let modules = limits.modules.min(MAX_INDEX);
    if size.symbol > modules {
        return Err(too_many_modules(modules));
    }
    let bytes = size.symbol * size_of::<Symbol>() + size.value * size_of::<f32>();
    if bytes > limits.memory || size.value > MAX_INDEX {
        let mut fault =
            overflow(format!("the string is past the limit of {} MB", limits.memory >> 20));
        fault.diagnostic.hints.push("if that is meant, raise it with --max-memory".into());
        return Err(fault);
    }
    Ok(())
}

pub(super) fn too_many_modules(limit: usize) -> Box<Fault> {
    let mut fault = overflow(format!("the string is past the limit of {limit} modules"));
    fault.diagnostic.hints.push("if that is meant, raise it with --max-modules".into());
    fault
}

fn overflow(message: String) -> Box<Fault> {
    Box::new(Fault { diagnostic: Diagnostic::error(message), is_overflow: true })
}

/// Grows by a quarter, not by doubling, so that a limit is never overshot by much.
fn reserve<T>(items: &mut Vec<T>, needed: usize) -> bool {
    needed <= items.capacity()
        || items.try_reserve_exact(needed + needed / 4 + 64 - items.len()).is_ok()
}

#[inline(always)]
fn push_blocks<T: Copy, const N: usize>(items: &mut Vec<T>, blocks: &[[T; N]], count: usize) {
    let end = items.len() + count;
    for block in blocks {
        items.extend_from_slice(block);
    }
    items.truncate(end);
}

/// Appends the first `count` of `source`.
#[inline(always)]
fn push_start<T: Copy, const N: usize>(items: &mut Vec<T>, source: &[T], count: usize) {
    match source.first_chunk::<N>() {
        Some(block) if count <= N => push_blocks(items, std::slice::from_ref(block), count),
        _ if count == 0 => {}
        _ => items.extend_from_slice(&source[..count]),
    }
}
