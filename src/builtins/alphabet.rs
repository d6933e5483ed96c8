//! The kinds of module that a grammar uses.

use std::ops::Index;

use super::{Command, Type};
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

#[derive(Clone, Debug, Default)]
pub(crate) struct Alphabet {
    pub symbols: Vec<SymbolInfo>,
}

impl Index<Symbol> for Alphabet {
    type Output = SymbolInfo;

    fn index(&self, symbol: Symbol) -> &SymbolInfo {
        &self.symbols[usize::from(symbol)]
    }
}
