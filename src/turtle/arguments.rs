//! The parameters of one module.

use glam::Vec3A;

use super::look::HandleBits;
use crate::builtins::{SymbolInfo, Type};

/// A `.l` file may give a module any parameters, so each is asked for by place and type.
#[derive(Clone, Copy)]
pub(super) struct Arguments<'a> {
    symbol: &'a SymbolInfo,
    values: &'a [f32],
}

impl<'a> Arguments<'a> {
    pub fn new(symbol: &'a SymbolInfo, values: &'a [f32]) -> Self {
        Self { symbol, values }
    }

    /// The symbol that has the parameters, which is the last of those that spell the module.
    pub fn symbol(&self) -> &'a SymbolInfo {
        self.symbol
    }

    pub fn values(&self) -> &'a [f32] {
        self.values
    }

    pub fn count(&self) -> usize {
        self.symbol.types.len()
    }

    /// The values from a parameter on, if it has this type.
    #[inline]
    fn raw(&self, index: usize, wanted: &Type) -> Option<&[f32]> {
        let offset = || self.symbol.types.iter().take(index).map(Type::width).sum::<usize>();
        (self.symbol.types.get(index) == Some(wanted)).then(|| &self.values[offset()..])
    }

    #[inline]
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

    /// A parameter of a type that lives in the heap.
    pub fn handle(&self, index: usize, wanted: &Type) -> Option<HandleBits> {
        self.raw(index, wanted).map(|values| values[0].to_bits())
    }
}
