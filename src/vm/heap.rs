//! The values that are too heavy for the string, behind handles, and the memory of pure calls.
//!
//! Equal strings, and the results of equal calls, get the same handle. So a call's arguments can
//! be compared by their bits, however heavy they are.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::FxHashMap;

use crate::builtins::{Text, Value};

/// The string keeps a handle in an `f32`, which counts exactly up to here.
const MAX_HANDLES: usize = 1 << 24;
/// Less garbage than this is not worth collecting.
const MIN_COLLECTED: usize = 64 << 20;

/// Who was called, and the bits of the arguments.
pub(super) type CallKey = (usize, Vec<u64>);

#[derive(Debug, Default)]
pub(crate) struct Heap(RwLock<Store>);

#[derive(Debug, Default)]
struct Store {
    /// Each with its size in bytes.
    values: Vec<Option<(Value, usize)>>,
    free: Vec<usize>,
    handles: FxHashMap<Identity, usize>,
    calls: FxHashMap<CallKey, Remembered>,
    bytes: usize,
    bytes_after_collection: usize,
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Identity {
    Text(Arc<Text>),
    Address(usize),
}

#[derive(Debug)]
struct Remembered {
    result: [f64; 3],
    /// The handles among its arguments and its result.
    handles: Vec<usize>,
    /// It was asked for since the last collection.
    is_wanted: AtomicBool,
}

impl Remembered {
    fn bytes(&self, key: &CallKey) -> usize {
        size_of::<(CallKey, Self)>() + 8 * (key.1.len() + self.handles.len())
    }
}

fn identity(value: &Value) -> Identity {
    Identity::Address(match value {
        Value::String(text) => return Identity::Text(text.clone()),
        Value::Curve(curve) => Arc::as_ptr(curve).addr(),
        Value::Polygon(polygon) => Arc::as_ptr(polygon).addr(),
        Value::Mesh(mesh) => Arc::as_ptr(mesh).addr(),
        Value::List(list) => Arc::as_ptr(list).addr(),
        Value::Object(object) => Arc::as_ptr(object).addr(),
        Value::Number(_) | Value::Vec3(_) => 0,
    })
}

/// About how much memory a value adds. What is shared has been counted already.
fn bytes(value: &Value) -> usize {
    fn unshared<T: ?Sized>(shared: &Arc<T>, bytes: impl FnOnce(&T) -> usize) -> usize {
        if Arc::strong_count(shared) == 1 { 64 + bytes(shared) } else { 0 }
    }
    size_of::<Value>()
        + match value {
            Value::Number(_) | Value::Vec3(_) => 0,
            Value::String(text) => unshared(text, |text| text.text.len()),
            Value::Curve(curve) => unshared(curve, |curve| 32 * curve.points().len()),
            Value::Polygon(polygon) => unshared(polygon, |polygon| {
                16 * (polygon.outline.len() + polygon.holes.iter().map(Vec::len).sum::<usize>())
            }),
            Value::Mesh(mesh) => unshared(mesh, |mesh| mesh.bytes()),
            Value::List(list) => unshared(list, |list| list.iter().map(bytes).sum()),
            Value::Object(object) => unshared(object, |object| object.bytes()),
        }
}

impl Heap {
    fn read(&self) -> RwLockReadGuard<'_, Store> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Store> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value behind a handle in the string.
    pub fn get(&self, handle: f32) -> Value {
        let store = self.read();
        store.values[handle as usize]
            .as_ref()
            .expect("a handle in use is never collected")
            .0
            .clone()
    }

    /// The handle of a value, which is new unless the heap holds that very value.
    pub fn intern(&self, value: Value, memory: usize) -> Result<f64, String> {
        let size = bytes(&value);
        let (identity, mut store) = (identity(&value), self.write());
        if let Some(&handle) = store.handles.get(&identity) {
            return Ok(handle as f64);
        }
        store.charge(size, memory)?;
        let handle = store.free.pop().unwrap_or(store.values.len());
        if handle >= MAX_HANDLES {
            return Err(format!("the run holds more than the limit of {MAX_HANDLES} heavy values"));
        }
        if handle == store.values.len() {
            store.values.push(None);
        }
        store.values[handle] = Some((value, size));
        store.handles.insert(identity, handle);
        Ok(handle as f64)
    }

    pub(super) fn recall(&self, key: &CallKey) -> Option<[f64; 3]> {
        let store = self.read();
        let call = store.calls.get(key)?;
        call.is_wanted.store(true, Ordering::Relaxed);
        Some(call.result)
    }

    /// Gives the result to use: that of another thread, if it got there first.
    pub(super) fn remember(
        &self,
        key: CallKey,
        result: [f64; 3],
        handles: Vec<usize>,
        memory: usize,
    ) -> Result<[f64; 3], String> {
        let (call, mut store) =
            (Remembered { result, handles, is_wanted: true.into() }, self.write());
        store.charge(call.bytes(&key), memory)?;
        Ok(store.calls.entry(key).or_insert(call).result)
    }

    /// If enough has piled up, frees what neither `roots` nor a recent call leads to.
    pub(super) fn collect(&self, memory: usize, roots: impl FnOnce() -> Vec<usize>) {
        let store = &mut *self.write();
        let grown = store.bytes - store.bytes_after_collection;
        if grown < MIN_COLLECTED.max(store.bytes_after_collection / 2).min(memory / 8) {
            return;
        }
        store.calls.retain(|_, call| std::mem::take(call.is_wanted.get_mut()));
        let mut is_live = vec![false; store.values.len()];
        for &handle in roots().iter().chain(store.calls.values().flat_map(|call| &call.handles)) {
            is_live[handle] = true;
        }
        store.handles.retain(|_, handle| is_live[*handle]);
        store.bytes = store.calls.iter().map(|(key, call)| call.bytes(key)).sum();
        store.free.clear();
        for (handle, slot) in store.values.iter_mut().enumerate().rev() {
            match slot {
                Some((_, size)) if is_live[handle] => store.bytes += *size,
                _ => {
                    *slot = None;
                    store.free.push(handle);
                }
            }
        }
        store.bytes_after_collection = store.bytes;
    }
}

impl Store {
    fn charge(&mut self, bytes: usize, memory: usize) -> Result<(), String> {
        self.bytes += bytes;
        if self.bytes > memory {
            let limit = memory >> 20;
            return Err(format!(
                "the run's values are past the limit of {limit} MB; --max-memory raises it"
            ));
        }
        Ok(())
    }
}
