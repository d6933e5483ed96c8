//! The values that are too heavy for the string, behind handles, and the memory of pure calls.
//!
//! Equal strings, and the results of equal calls, get the same handle. So a call's arguments can
//! be compared by their bits, however heavy they are.
//!
//! The heap is swept between steps, when all handles are in the string or in variables. A
//! sub-model's steps come in the midst of a rule, whose handles may be anywhere. So each value
//! and each remembered call has a *depth*: that of the outermost machine that was handed it. A
//! sub-model's sweep leaves alone whatever is shallower than the sub-model.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::FxHashMap;

use super::runtime::Outcome;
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
    values: Vec<Option<Held>>,
    free: Vec<usize>,
    handles: FxHashMap<Identity, usize>,
    calls: FxHashMap<CallKey, Remembered>,
    bytes: usize,
    bytes_after_collection: usize,
}

#[derive(Debug)]
struct Held {
    value: Value,
    bytes: usize,
    depth: AtomicU8,
}

/// Who asks the heap for something.
#[derive(Clone, Copy)]
pub(super) struct Holder {
    /// How many `grow`s its machine runs inside.
    pub depth: u8,
    /// The most bytes that the heap may hold.
    pub memory: usize,
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Identity {
    Text(Arc<Text>),
    Address(usize),
}

#[derive(Debug)]
struct Remembered {
    result: [f64; 3],
    /// The handles among its arguments, and then that of its result.
    handles: Vec<usize>,
    gives_handle: bool,
    depth: AtomicU8,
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
        store.held(handle as usize).value.clone()
    }

    /// A value as registers hold it. A heavy one gets a new handle, unless the heap has it already.
    pub(super) fn hold(&self, value: Value, holder: Holder) -> Outcome<[f64; 3]> {
        match light(&value) {
            Some(numbers) => Ok(numbers),
            None => {
                let size = bytes(&value);
                Ok([self.write().intern(value, size, holder)? as f64; 3])
            }
        }
    }

    pub(super) fn recall(&self, key: &CallKey, holder: Holder) -> Option<[f64; 3]> {
        self.read().recall(key, holder)
    }

    /// Gives the result to use: that of another thread, if it got there first. Then nothing is
    /// stored, so that the heap's size, and so the time of its sweeps, is the same on any threads.
    ///
    /// `handles` are those among the arguments.
    pub(super) fn remember(
        &self,
        key: CallKey,
        value: Value,
        mut handles: Vec<usize>,
        holder: Holder,
    ) -> Outcome<[f64; 3]> {
        let (size, numbers, mut store) = (bytes(&value), light(&value), self.write());
        if let Some(result) = store.recall(&key, holder) {
            return Ok(result);
        }
        let handle = numbers.is_none().then(|| store.intern(value, size, holder)).transpose()?;
        handles.extend(handle);
        let result = numbers.unwrap_or([handle.unwrap_or(0) as f64; 3]);
        let (gives_handle, depth) = (handle.is_some(), holder.depth.into());
        let call = Remembered { result, handles, gives_handle, depth, is_wanted: true.into() };
        store.charge(call.bytes(&key), holder.memory)?;
        store.calls.insert(key, call);
        Ok(result)
    }

    /// If enough has piled up, frees what neither `roots` nor a recent call leads to.
    pub(super) fn collect(&self, holder: Holder, roots: impl FnOnce() -> Vec<usize>) {
        let store = &mut *self.write();
        let grown = store.bytes - store.bytes_after_collection;
        if grown < MIN_COLLECTED.max(store.bytes_after_collection / 2).min(holder.memory / 8) {
            return;
        }
        let is_outer = |depth: &AtomicU8| depth.load(Ordering::Relaxed) < holder.depth;
        store
            .calls
            .retain(|_, call| is_outer(&call.depth) || std::mem::take(call.is_wanted.get_mut()));
        let is_held = |slot: &Option<Held>| slot.as_ref().is_some_and(|held| is_outer(&held.depth));
        let mut is_live: Vec<_> = store.values.iter().map(is_held).collect();
        for &handle in roots().iter().chain(store.calls.values().flat_map(|call| &call.handles)) {
            // A variable that is not yet set holds 0, which may be no handle.
            is_live.get_mut(handle).into_iter().for_each(|is_live| *is_live = true);
        }
        store.handles.retain(|_, handle| is_live[*handle]);
        store.bytes = store.calls.iter().map(|(key, call)| call.bytes(key)).sum();
        store.free.clear();
        for (handle, slot) in store.values.iter_mut().enumerate().rev() {
            match slot {
                Some(held) if is_live[handle] => store.bytes += held.bytes,
                _ => {
                    *slot = None;
                    store.free.push(handle);
                }
            }
        }
        store.bytes_after_collection = store.bytes;
    }
}

/// A number or a vector, as registers hold it.
fn light(value: &Value) -> Option<[f64; 3]> {
    match value {
        Value::Number(number) => Some([*number; 3]),
        Value::Vec3(vector) => Some(vector.to_array()),
        _ => None,
    }
}

/// It reads first, since threads that write to one place slow each other down.
fn hand_to(depth: &AtomicU8, holder: Holder) {
    if depth.load(Ordering::Relaxed) > holder.depth {
        depth.fetch_min(holder.depth, Ordering::Relaxed);
    }
}

impl Store {
    fn held(&self, handle: usize) -> &Held {
        self.values[handle].as_ref().expect("a handle in use is never collected")
    }

    fn recall(&self, key: &CallKey, holder: Holder) -> Option<[f64; 3]> {
        let call = self.calls.get(key)?;
        call.is_wanted.store(true, Ordering::Relaxed);
        hand_to(&call.depth, holder);
        if call.gives_handle {
            hand_to(&self.held(call.result[0] as usize).depth, holder);
        }
        Some(call.result)
    }

    fn intern(&mut self, value: Value, bytes: usize, holder: Holder) -> Outcome<usize> {
        let identity = identity(&value);
        if let Some(&handle) = self.handles.get(&identity) {
            hand_to(&self.held(handle).depth, holder);
            return Ok(handle);
        }
        self.charge(bytes, holder.memory)?;
        let handle = self.free.pop().unwrap_or(self.values.len());
        check_handle(handle)?;
        if handle == self.values.len() {
            self.values.push(None);
        }
        self.values[handle] = Some(Held { value, bytes, depth: holder.depth.into() });
        self.handles.insert(identity, handle);
        Ok(handle)
    }

    fn charge(&mut self, bytes: usize, memory: usize) -> Outcome<()> {
        self.bytes += bytes;
        if self.bytes > memory {
            let limit = memory >> 20;
            let message = format!(
                "the run's values are past the limit of {limit} MB; --max-memory raises it"
            );
            return Err(message.into());
        }
        Ok(())
    }
}

fn check_handle(handle: usize) -> Outcome<()> {
    if handle >= MAX_HANDLES {
        return Err(
            format!("the run holds more than the limit of {MAX_HANDLES} heavy values").into()
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_handle_is_one_that_the_string_keeps_exactly() {
        let holder = Holder { depth: 0, memory: usize::MAX };
        // A heap that is all but full, without the memory that this would take.
        let intern_at = |handle| {
            let mut store = Store { free: vec![handle], ..Store::default() };
            store.intern("a".to_owned().into(), 0, holder).map_err(|fault| fault.diagnostic.message)
        };
        assert_eq!(intern_at(0), Ok(0));
        assert!(intern_at(MAX_HANDLES).unwrap_err().contains("limit of 16777216 heavy values"));
        assert!(check_handle(MAX_HANDLES - 1).is_ok());
        assert_eq!((MAX_HANDLES - 1) as f32 as usize, MAX_HANDLES - 1);
        assert_ne!((MAX_HANDLES + 1) as f32 as usize, MAX_HANDLES + 1);
    }
}
