//! Remembers the latest results of `^`, `sin` and their kin.
//!
//! A model is made of like parts, so the same few arguments come up again and again, and looking
//! one up takes a tenth of the time that working it out does.

use super::Machine;
use crate::builtins::Run;
use crate::bytecode::{Op, Program};

const SLOT_BITS: u32 = 10;
/// The functions are told apart by their index in `Program::maths`, which is a byte.
const POWER: u64 = 256;
const EMPTY: u64 = 257;

#[derive(Default)]
pub(super) struct Memo {
    /// The function, the bits of its arguments, and the result. It is empty until it is needed.
    slots: Vec<([u64; 3], f64)>,
}

impl Memo {
    #[inline(always)]
    fn get(&mut self, function: u64, [x, y]: [f64; 2], work_out: impl FnOnce() -> f64) -> f64 {
        let key = [function, x.to_bits(), y.to_bits()];
        let mixed = key[0] ^ key[1] ^ key[1] >> 32 ^ key[2].rotate_left(21);
        let place = (mixed.wrapping_mul(crate::stable_hash::GOLDEN) >> (64 - SLOT_BITS)) as usize;
        if self.slots.is_empty() {
            self.slots = vec![([EMPTY; 3], 0.0); 1 << SLOT_BITS];
        }
        let (known, result) = &mut self.slots[place];
        if (known[0] ^ key[0]) | (known[1] ^ key[1]) | (known[2] ^ key[2]) != 0 {
            (*known, *result) = (key, work_out());
        }
        *result
    }
}

impl Machine {
    #[inline]
    pub fn power(&mut self, x: f64, y: f64) -> f64 {
        let work_out = || Op::Power.arithmetic(x, y).unwrap_or(f64::NAN);
        if y == 2.0 { work_out() } else { self.memo.get(POWER, [x, y], work_out) }
    }

    /// The result of one of `Program::maths`. One that takes a single argument ignores `y`.
    #[inline]
    pub fn math(&mut self, program: &Program, index: u8, x: f64, y: f64) -> f64 {
        self.memo.get(index.into(), [x, y], || match program.maths[usize::from(index)].run {
            Run::Math(function) => function(x),
            Run::Math2(function) => function(x, y),
            _ => unreachable!("only functions of numbers are listed"),
        })
    }
}
