//! The packed string.

use crate::builtins::{Alphabet, Symbol};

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
}
