//! The variables that each `?(n)` of a `.l` file keeps from step to step.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Machine;
use crate::bytecode::{Program, System};

/// The values of one system's globals, and then of its arrays.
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
    pub fn variables_of(&self, system: &System) -> Variables {
        let globals = system.globals.iter().map(|&register| self.registers[usize::from(register)]);
        globals.chain(self.elements[system.elements.clone()].iter().copied()).collect()
    }

    pub fn set_variables(&mut self, system: &System, variables: &[f64]) {
        let (globals, elements) = variables.split_at(system.globals.len());
        for (&register, &value) in system.globals.iter().zip(globals) {
            self.registers[usize::from(register)] = value;
        }
        Arc::make_mut(&mut self.elements)[system.elements.clone()].copy_from_slice(elements);
    }

    /// Gives a system's variables the values that they have before its `Start`.
    pub fn reset_variables(&mut self, program: &Program, system: &System) {
        system.globals.iter().for_each(|&register| self.registers[usize::from(register)] = 0.0);
        let (elements, initial) = (Arc::make_mut(&mut self.elements), &program.initial_elements);
        elements[system.elements.clone()].fill(0.0);
        let first = initial.partition_point(|(place, _)| *place < system.elements.start);
        let own = initial[first..].iter().take_while(|(place, _)| *place < system.elements.end);
        own.for_each(|&(place, value)| elements[place] = value);
    }
}
