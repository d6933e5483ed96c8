//! The kinds of module that a grammar uses.

use std::ops::Index;

use super::{Command, Type, signature};
use crate::source::Span;

/// An index into an [`Alphabet`].
pub(crate) type Symbol = u16;

/// One name with one list of parameter types: `F`, `F(1)` and `F(1,2)` are three symbols.
#[derive(Clone, Debug)]
pub(crate) struct SymbolInfo {
    /// In a `.l` file always one character, so `@Gc(4)` is `@`, `G` and `c(4)`, as in cpfg, and
    /// the turtle reads them together. In a `.lsys` file `@Gc`, `?P` and `~l` are whole names.
    pub name: String,
    pub types: Vec<Type>,
    /// How many values it has in the string.
    pub width: usize,
    /// What the built-in module of this name does, if there is one in the dialect.
    pub command: Option<Command>,
    /// A place where the grammar writes it, for messages.
    pub span: Span,
}

impl SymbolInfo {
    /// Whether, in a `.l` file, the modules after it are letters of its command.
    pub fn is_prefix(&self) -> bool {
        self.width == 0 && matches!(self.name.as_str(), "@" | "~" | "?")
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Alphabet {
    pub symbols: Vec<SymbolInfo>,
}

impl Alphabet {
    /// How many modules at the start of a row of a `.l` file, which is not empty, are one command.
    pub fn spelled_length(&self, row: &[Symbol]) -> usize {
        match *row {
            [first, ..] if !self[first].is_prefix() => 1,
            [a, b, c, ..] if self[b].width == 0 => {
                let name = [a, b, c].map(|symbol| self[symbol].name.as_str()).concat();
                if signature::module(&name).is_some() { 3 } else { 2 }
            }
            _ => row.len().min(2),
        }
    }
}

impl Index<Symbol> for Alphabet {
    type Output = SymbolInfo;

    fn index(&self, symbol: Symbol) -> &SymbolInfo {
        &self.symbols[usize::from(symbol)]
    }
}
