//! Numbers things in the order that they are first met.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub(super) struct Interner<K, V> {
    entries: Vec<(K, V)>,
    indices: FxHashMap<K, u32>,
}

impl<K, V> Default for Interner<K, V> {
    fn default() -> Self {
        Self { entries: Vec::new(), indices: FxHashMap::default() }
    }
}

impl<K: Clone + Eq + Hash, V> Interner<K, V> {
    pub fn index(&mut self, key: K, make: impl FnOnce() -> V) -> u32 {
        *self.indices.entry(key).or_insert_with_key(|key| {
            self.entries.push((key.clone(), make()));
            self.entries.len() as u32 - 1
        })
    }

    /// Gives the new index of each of the other's entries.
    pub fn append(&mut self, later: Self) -> Vec<u32> {
        later.entries.into_iter().map(|(key, value)| self.index(key, || value)).collect()
    }

    pub fn into_keys(self) -> Vec<K> {
        self.entries.into_iter().map(|(key, _)| key).collect()
    }

    pub fn into_values(self) -> Vec<V> {
        self.entries.into_iter().map(|(_, value)| value).collect()
    }
}
