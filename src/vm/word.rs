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
}
