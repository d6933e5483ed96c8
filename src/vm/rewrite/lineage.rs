//! The keys that `random: lineage` gives modules, which their random numbers are drawn by.
//!
//! A module that stays keeps its key. So does the first module of a successor that has the name of
//! its predecessor: it is the same organ, a little older. Any other module's key is a hash of its
//! parent's, of when it was made, of its name, and of how many of that name come before it in the
//! successor. So no key depends on the rest of the string, nor on siblings of another name.

use rustc_hash::FxHashMap;

use crate::builtins::Symbol;
use crate::bytecode::Program;
use crate::stable_hash::{hash_text, mix};
use crate::vm::Word;

/// A module that rules are tried on.
#[derive(Clone, Copy, Default)]
pub(super) struct Parent {
    pub key: u64,
    /// `None` for what makes the axiom.
    pub symbol: Option<Symbol>,
    /// 0 for a production, and then each level of a decomposition or homomorphism.
    pub level: usize,
}

impl Parent {
    /// An heir may be rewritten again in the same pass, and must then draw other numbers.
    pub fn stream(self) -> u64 {
        mix(self.key, self.level as u64)
    }
}

pub(in crate::vm) struct Lineage {
    /// For each symbol, the first symbol of its name and a hash of that name.
    names: Vec<(Symbol, u64)>,
    /// By the first symbol of a name, how many of it the successor at hand has had.
    counts: Vec<u64>,
    /// The step, or 0 where the keys must be the same after any step.
    time: u64,
    /// Those of the last modules written.
    keys: Vec<u64>,
}

impl Lineage {
    /// `None` unless the grammar asks for it.
    pub(super) fn new(program: &Program, time: usize) -> Option<Self> {
        let symbols = program.uses_lineage.then_some(&program.alphabet.symbols)?;
        let mut first = FxHashMap::default();
        let names = (0..=Symbol::MAX).zip(symbols).map(|(symbol, info)| {
            (*first.entry(info.name.as_str()).or_insert(symbol), hash_text(&info.name))
        });
        let (names, counts) = (names.collect(), vec![0; symbols.len()]);
        Some(Self { names, counts, time: time as u64, keys: Vec::new() })
    }

    pub fn of_axiom(program: &Program, axiom: &Word) -> Vec<u64> {
        let Some(mut lineage) = Self::new(program, 0) else { return Vec::new() };
        lineage.add_successor(Parent::default(), &axiom.symbols);
        lineage.keys
    }

    pub(super) fn add_unchanged(&mut self, keys: &[u64]) {
        self.keys.extend_from_slice(keys);
    }

    pub(super) fn add_successor(&mut self, parent: Parent, successor: &[Symbol]) {
        let family = mix(parent.stream(), self.time);
        let heirs_name = parent.symbol.map(|symbol| self.names[usize::from(symbol)].0);
        self.keys.extend(successor.iter().map(|&symbol| {
            let (name, hash) = self.names[usize::from(symbol)];
            let count = &mut self.counts[usize::from(name)];
            *count += 1;
            let is_heir = *count == 1 && Some(name) == heirs_name;
            if is_heir { parent.key } else { mix(family ^ hash, *count) }
        }));
        for &symbol in successor {
            self.counts[usize::from(self.names[usize::from(symbol)].0)] = 0;
        }
    }

    /// Moves the last `count` keys into `keys`, in place of what that held.
    pub(super) fn move_last(&mut self, count: usize, keys: &mut Vec<u64>) {
        keys.clear();
        keys.extend(self.keys.drain(self.keys.len() - count..));
    }

    pub(super) fn take_keys(&mut self) -> Vec<u64> {
        std::mem::take(&mut self.keys)
    }

    pub(super) fn forget_keys(&mut self) {
        self.keys.clear();
    }
}
