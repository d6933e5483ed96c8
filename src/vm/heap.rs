//! The values that are too heavy for the string, behind handles.

use std::sync::{PoisonError, RwLock};

use crate::builtins::Value;

#[derive(Debug, Default)]
pub(crate) struct Heap {
    values: RwLock<Vec<Value>>,
}

impl Heap {
    /// The value behind a handle in the string.
    pub fn get(&self, handle: f32) -> Value {
        self.values.read().unwrap_or_else(PoisonError::into_inner)[handle as usize].clone()
    }
}
