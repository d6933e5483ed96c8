//! The variables that each `?(n)` of a `.l` file keeps from step to step.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Machine;
use crate::bytecode::{Program, Storage, System};

/// The values of one system's members, end to end.
pub(in crate::vm) type Variables = Box<[f64]>;

/// The variables of the `?(n)` that have started, by their places in a string.
#[derive(Default)]
pub(in crate::vm) struct Instances {
    by_place: FxHashMap<usize, Variables>,
    bytes: usize,
}

impl Instances {
    pub fn take(&mut self, place: usize) -> Option<Variables> {
        self.by_place.remove(&place).inspect(|variables| self.bytes -= size_of_val(&**variables))
    }

    /// Gives how many bytes are now held.
    pub fn put(&mut self, place: usize, variables: Variables) -> usize {
        self.bytes += size_of_val(&*variables);
        self.by_place.insert(place, variables);
        self.bytes
    }
}

impl Machine {
    fn values(&self, storage: &Storage) -> &[f64] {
        match storage {
            Storage::Global(register) => {
                std::slice::from_ref(&self.registers[usize::from(*register)])
            }
            Storage::Array(places) => &self.elements[places.clone()],
        }
    }

    fn values_mut(&mut self, storage: &Storage) -> &mut [f64] {
        match storage {
            Storage::Global(register) => {
                std::slice::from_mut(&mut self.registers[usize::from(*register)])
            }
            Storage::Array(places) => &mut Arc::make_mut(&mut self.elements)[places.clone()],
        }
    }

    /// The two are of one size.
    pub fn copy_values(&mut self, from: &Storage, to: &Storage) {
        match (from, to) {
            (Storage::Array(from), Storage::Array(to)) => {
                Arc::make_mut(&mut self.elements).copy_within(from.clone(), to.start)
            }
            _ => self.values_mut(to)[0] = self.values(from)[0],
        }
    }

    pub fn variables_of(&self, system: &System) -> Variables {
        system.members.iter().flat_map(|member| self.values(&member.storage)).copied().collect()
    }

    pub fn set_variables(&mut self, system: &System, mut variables: &[f64]) {
        for member in &system.members {
            let (values, own) = (self.values_mut(&member.storage), variables);
            variables = &own[values.len()..];
            values.copy_from_slice(&own[..values.len()]);
        }
    }

    /// Gives a system's variables the values that they have before its `Start`.
    pub fn reset_variables(&mut self, program: &Program, system: &System) {
        for member in &system.members {
            let values = self.values_mut(&member.storage);
            values.fill(0.0);
            if let Storage::Array(places) = &member.storage {
                let initial = &program.initial_elements;
                let first = initial.partition_point(|(place, _)| *place < places.start);
                let own = initial[first..].iter().take_while(|(place, _)| *place < places.end);
                own.for_each(|&(place, value)| values[place - places.start] = value);
            }
        }
    }
}
