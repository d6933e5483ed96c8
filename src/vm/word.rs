//! The packed string.

use std::ops::{Add, Sub};

use super::memory::reserve;
use super::runtime::{Fault, Outcome};
use crate::builtins::{Alphabet, Symbol};
use crate::limits::Limits;
use crate::source::Diagnostic;

/// The index of contexts counts modules and values in 32 bits.
const MAX_INDEX: usize = u32::MAX as usize - 1;

/// A place in a string, or the size of one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Cursor {
    pub symbol: usize,
    pub value: usize,
}

impl Add for Cursor {
    type Output = Self;

    #[inline(always)]
    fn add(self, size: Self) -> Self {
        Self { symbol: self.symbol + size.symbol, value: self.value + size.value }
    }
}

impl Sub for Cursor {
    type Output = Self;

    #[inline(always)]
    fn sub(self, start: Self) -> Self {
        Self { symbol: self.symbol - start.symbol, value: self.value - start.value }
    }
}

impl Cursor {
    /// The place after the module that starts here.
    #[inline(always)]
    pub fn past(self, width: u16) -> Self {
        self + Self { symbol: 1, value: width.into() }
    }
}

/// A string of modules: their symbols, and all their parameters end to end.
///
/// A symbol fixes how many values its module has: one for a number, three for a vec3, and for
/// anything else one handle into the [`Heap`](super::Heap).
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Word {
    pub symbols: Vec<Symbol>,
    pub values: Vec<f32>,
}

impl Word {
    pub fn modules<'a>(
        &'a self,
        alphabet: &'a Alphabet,
    ) -> impl Iterator<Item = (Symbol, &'a [f32])> {
        let mut rest = &self.values[..];
        self.symbols.iter().map(move |&symbol| {
            let (values, later) = rest.split_at(alphabet[symbol].width);
            rest = later;
            (symbol, values)
        })
    }

    /// Gives the modules of one name the values that they have in `earlier`.
    pub(super) fn restore(&mut self, name: &str, earlier: &[f32], alphabet: &Alphabet) {
        let mut start = 0;
        for info in self.symbols.iter().map(|&symbol| &alphabet[symbol]) {
            let own = start..start + info.width;
            start = own.end;
            if info.name == name {
                self.values[own.clone()].copy_from_slice(&earlier[own]);
            }
        }
    }

    /// The handles among its values.
    pub(super) fn handles(&self, alphabet: &Alphabet) -> Vec<usize> {
        let mut handles = Vec::new();
        for (symbol, mut values) in self.modules(alphabet) {
            for ty in &alphabet[symbol].types {
                handles.extend(ty.is_handle().then_some(values[0] as usize));
                values = &values[ty.width()..];
            }
        }
        handles
    }

    #[inline]
    pub(super) fn end(&self) -> Cursor {
        Cursor { symbol: self.symbols.len(), value: self.values.len() }
    }

    pub(super) fn clear(&mut self) {
        self.symbols.clear();
        self.values.clear();
    }

    /// Gives false if the memory is not to be had.
    pub(super) fn reserve(&mut self, size: Cursor) -> bool {
        reserve(&mut self.symbols, size.symbol) && reserve(&mut self.values, size.value)
    }

    pub(super) fn append(&mut self, symbols: &[Symbol], values: &[f32]) -> Outcome<()> {
        let end = self.end() + Cursor { symbol: symbols.len(), value: values.len() };
        if !self.reserve(end) {
            return Err(overflow(
                "the string is past the limit of this machine's memory".into(),
                None,
            ));
        }
        self.symbols.extend_from_slice(symbols);
        self.values.extend_from_slice(values);
        Ok(())
    }
}

pub(super) fn check_size(size: Cursor, limits: &Limits) -> Outcome<()> {
    let modules = limits.modules.min(MAX_INDEX);
    if size.symbol > modules {
        return Err(too_many_modules(modules));
    }
    let bytes = size.symbol * size_of::<Symbol>() + size.value * size_of::<f32>();
    if bytes > limits.memory || size.value > MAX_INDEX {
        let message = format!("the string is past the limit of {} MB", limits.memory >> 20);
        return Err(overflow(message, Some("--max-memory")));
    }
    Ok(())
}

fn too_many_modules(limit: usize) -> Box<Fault> {
    overflow(format!("the string is past the limit of {limit} modules"), Some("--max-modules"))
}

fn overflow(message: String, flag: Option<&str>) -> Box<Fault> {
    let mut diagnostic = Diagnostic::error(message);
    diagnostic.hints.extend(flag.map(|flag| format!("if that is meant, raise it with {flag}")));
    Box::new(Fault { diagnostic, is_overflow: true })
}
