//! Operands, and the registers that hold them.

use rustc_hash::FxHashMap;

use super::Compiler;
use crate::builtins::{Type, Value};
use crate::bytecode::{Op, Place, REGISTERS, Register};

/// One number: known now, or in a register when the code runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slot {
    Known(f64),
    In(Register),
}

/// A value of any type. A vec3 is three numbers, so its arithmetic needs no opcodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operand {
    /// A single number fills all three, so it pairs with each coordinate of a vector.
    pub slots: [Slot; 3],
    pub width: usize,
}

impl From<Slot> for Operand {
    fn from(slot: Slot) -> Self {
        Self { slots: [slot; 3], width: 1 }
    }
}

impl Operand {
    pub fn build(width: usize, mut slot: impl FnMut(usize) -> Slot) -> Self {
        if width == 1 { slot(0).into() } else { Self { slots: [0, 1, 2].map(slot), width } }
    }

    pub fn used(&self) -> &[Slot] {
        &self.slots[..self.width]
    }

    /// The number or vector, if it is known now.
    pub fn known(&self) -> Option<Value> {
        match *self.used() {
            [Slot::Known(number)] => Some(number.into()),
            [Slot::Known(x), Slot::Known(y), Slot::Known(z)] => Some(glam::dvec3(x, y, z).into()),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Registers {
    constants: FxHashMap<u64, Register>,
    /// The registers for temporaries; the first `taken` are in use.
    pool: Vec<Register>,
    taken: usize,
}

impl Registers {
    /// Starts a new pool of temporaries, and gives the old.
    pub fn begin_pool(&mut self) -> Vec<Register> {
        self.taken = 0;
        std::mem::take(&mut self.pool)
    }

    pub fn mark(&self) -> usize {
        self.taken
    }

    pub fn release(&mut self, mark: usize) {
        self.taken = mark;
    }
}

impl Compiler<'_> {
    /// Consecutive calls give consecutive registers.
    pub(super) fn new_register(&mut self, name: String, initial: f64) -> Register {
        let Ok(register) = Register::try_from(self.out.registers.len()) else {
            self.error(format!(
                "the grammar is past the limit of {REGISTERS} variables and constants"
            ));
            return 0;
        };
        self.out.registers.push(initial);
        self.out.register_names.push(name);
        register
    }

    /// Runs `inside`, then frees the temporaries that it took.
    pub(super) fn releasing<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.registers.mark();
        let result = inside(self);
        self.registers.release(mark);
        result
    }

    pub(super) fn scratch(&mut self) -> Register {
        if self.registers.taken == self.registers.pool.len() {
            let register = self.new_register(format!("t{}", self.out.registers.len()), 0.0);
            self.registers.pool.push(register);
        }
        self.registers.taken += 1;
        self.registers.pool[self.registers.taken - 1]
    }

    pub(super) fn temporary(&mut self, ty: &Type) -> Operand {
        Operand::build(ty.width(), |_| Slot::In(self.scratch()))
    }

    /// Registers that nothing else uses. With `is_root`, a handle in them keeps its value alive.
    pub(super) fn named(&mut self, name: &str, ty: &Type, is_root: bool) -> Operand {
        Operand::build(ty.width(), |axis| {
            let suffix = if *ty == Type::Vec3 { [".x", ".y", ".z"][axis] } else { "" };
            let register = self.new_register(format!("{name}{suffix}"), 0.0);
            self.out.roots.extend((is_root && ty.is_handle()).then_some(register));
            Slot::In(register)
        })
    }

    pub(super) fn variable(&mut self, index: usize) -> Operand {
        if let Some(operand) = self.variables[index] {
            return operand;
        }
        let variable = &self.checked.variables[index];
        let operand =
            self.named(&variable.name.text, self.checked.type_of(variable.ty), variable.is_lasting);
        if variable.is_lasting {
            let registers = self.in_registers(operand);
            self.out.lasting.extend(registers);
        }
        *self.variables[index].insert(operand)
    }

    pub(super) fn literal(&mut self, value: &Value) -> Operand {
        match value {
            Value::Number(number) => Slot::Known(*number).into(),
            Value::Vec3(vector) => Operand::build(3, |axis| Slot::Known(vector[axis])),
            _ => {
                let register = self.new_register(value.to_string(), 0.0);
                self.out.roots.push(register);
                self.out.literals.push((register, value.clone()));
                Slot::In(register).into()
            }
        }
    }

    pub(super) fn register(&mut self, slot: Slot) -> Register {
        let number = match slot {
            Slot::In(register) => return register,
            Slot::Known(number) => number,
        };
        if let Some(&register) = self.registers.constants.get(&number.to_bits()) {
            return register;
        }
        let register = self.new_register(Value::Number(number).to_string(), number);
        self.registers.constants.insert(number.to_bits(), register);
        register
    }

    pub(super) fn in_registers(&mut self, operand: Operand) -> Vec<Register> {
        operand.used().iter().map(|&slot| self.register(slot)).collect()
    }

    pub(super) fn place(&mut self, operand: Operand, ty: &Type) -> Place {
        Place { ty: ty.clone(), registers: operand.slots.map(|slot| self.register(slot)) }
    }

    pub(super) fn copy(&mut self, to: Operand, mut from: Operand) {
        // `v = vec3(v.y, v.x, 0)` must not overwrite what it has yet to read.
        if to.width > 1 && from.used().iter().any(|slot| to.used().contains(slot)) {
            let held = self.temporary(&Type::Vec3);
            self.copy(held, from);
            from = held;
        }
        for axis in 0..to.width {
            let operands = [self.register(to.slots[axis]), self.register(from.slots[axis]), 0];
            self.op(Op::Move, operands);
        }
    }
}
