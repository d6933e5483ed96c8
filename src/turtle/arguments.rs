//! The parameters of one module.

use glam::Vec3A;

use crate::builtins::{SymbolInfo, Type, Value};
use crate::geometry::Frame;
use crate::vm::Heap;

/// A `.l` file may give a module any parameters, so each is asked for by place and type.
#[derive(Clone, Copy)]
pub(super) struct Arguments<'a> {
    pub symbol: &'a SymbolInfo,
    pub values: &'a [f32],
    pub heap: &'a Heap,
}

impl Arguments<'_> {
    pub fn count(&self) -> usize {
        self.symbol.types.len()
    }

    /// The values from a parameter on, if it has this type.
    pub fn raw(&self, index: usize, wanted: &Type) -> Option<&[f32]> {
        let offset = self.symbol.types.iter().take(index).map(Type::width).sum();
        (self.symbol.types.get(index) == Some(wanted)).then(|| &self.values[offset..])
    }

    pub fn number(&self, index: usize) -> Option<f32> {
        self.raw(index, &Type::Number).map(|values| values[0])
    }

    pub fn vector(&self, index: usize) -> Option<Vec3A> {
        self.raw(index, &Type::Vec3).map(Vec3A::from_slice)
    }

    /// The `nth` vector, written as a vec3 or as three numbers. The first may lack its z.
    pub fn coordinates(&self, nth: usize) -> Option<Vec3A> {
        self.vector(nth).or_else(|| {
            let z = self.number(3 * nth + 2).or((nth == 0).then_some(0.0));
            Some(Vec3A::new(self.number(3 * nth)?, self.number(3 * nth + 1)?, z?))
        })
    }

    /// A position and the y and z axes there, written out or as one frame.
    pub fn placement(&self) -> [Option<Vec3A>; 3] {
        let Some((_, value)) = self.shared(0, &Type::Object("frame")) else {
            return [0, 1, 2].map(|index| self.vector(index));
        };
        let frame = value.object::<Frame>();
        [frame.position, frame.up, frame.heading].map(|vector| Some(vector.as_vec3().into()))
    }

    /// The handle and the value of a parameter of a type that lives in the heap.
    pub fn shared(&self, index: usize, wanted: &Type) -> Option<(u32, Value)> {
        self.raw(index, wanted).map(|values| (values[0].to_bits(), self.heap.get(values[0])))
    }

    pub fn value(&self, index: usize) -> Option<Value> {
        match self.symbol.types.get(index)? {
            Type::Number => self.number(index).map(|number| f64::from(number).into()),
            Type::Vec3 => self.vector(index).map(|vector| vector.as_dvec3().into()),
            other => self.shared(index, other).map(|(_, value)| value),
        }
    }
}
