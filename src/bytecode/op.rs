//! The one table of opcodes.
//!
//! Every register holds an `f64`: a number, a coordinate or a handle. Constants have registers of
//! their own, so nothing is ever loaded.

pub(crate) type Register = u16;
pub(crate) type Address = u32;

/// Any `Register` is in bounds, so the VM checks none.
pub(crate) const REGISTERS: usize = 1 << Register::BITS;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub op: Op,
    /// An index into `Program::maths`.
    pub math: u8,
    pub a: Register,
    pub b: Register,
    pub c: Register,
}

impl Instruction {
    pub fn new(op: Op, [a, b, c]: [Register; 3]) -> Self {
        Self { op, math: 0, a, b, c }
    }

    /// An instruction whose `b` and `c` together are an address or an index.
    pub fn wide(op: Op, a: Register, index: usize) -> Self {
        Self::new(op, [a, index as u16, (index >> 16) as u16])
    }

    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.b) | usize::from(self.c) << 16
    }
}

macro_rules! opcodes {
    ($($name:ident $meaning:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Op {
            $(#[doc = $meaning] $name,)*
        }

        impl Op {
            /// What it does, with its operands in braces, as the disassembler shows it.
            pub fn meaning(self) -> &'static str {
                match self {
                    $(Self::$name => $meaning,)*
                }
            }
        }
    };
}

opcodes! {
    Move "{a} = {b}",
    Add "{a} = {b} + {c}",
    Subtract "{a} = {b} - {c}",
    Multiply "{a} = {b} * {c}",
    Divide "{a} = {b} / {c}",
    Remainder "{a} = {b} % {c}",
    Power "{a} = {b} ^ {c}",
    Less "{a} = {b} < {c}",
    LessOrEqual "{a} = {b} <= {c}",
    Equal "{a} = {b} == {c}",
    Unequal "{a} = {b} != {c}",
    And "{a} = {b} && {c}",
    Or "{a} = {b} || {c}",
    Math "{a} = {math}({b})",
    Math2 "{a} = {math}({b}, {c})",
    Uniform "{a} = ran({b})",
    DrawSite "the next draws belong to site {address}",
    Jump "to {address}",
    JumpUnless "to {address} unless {a}",
    Repeat "back to {address}, counting against the limit",
    Require "fail unless {a}",
    RequireLess "fail unless {b} < {c}",
    RequireLessOrEqual "fail unless {b} <= {c}",
    RequireEqual "fail unless {b} == {c}",
    Done "succeed",
    Emit "{template}",
    EmitAndDone "{template}, then succeed",
    Subscript "{a} = the place of {b} along {dimension}",
    Clamp "{a} = the place of {b}, clamped, along {dimension}",
    Load "{a} = element {b}",
    Store "element {b} = {a}",
    Push "push {a}",
    Pop "{a} = pop",
    Peek "{a} = what lies {address} below the top",
    PopAll "{a} = pop, and empty the stack",
    OwnSequence "draw from the homomorphism's own random numbers",
    Builtin "{site}",
    Call "{site}",
    Return "the result of {function}",
    RangeLength "{a} = the length of {b}..{c}",
    ListLength "{a} = the length of {b}",
    ListElement "{site}",
    ListBegin "begin a list",
    ListPush "{site}",
    ListEnd "{site}",
    GrowBegin "{site}",
    Grow "{site}",
    KeepRandom "keep the random numbers for update {address}",
    Param "{site}",
    CheckParam "{site}",
    Assert "{site}",
    Setting "{site}",
}

impl Op {
    /// The result of an arithmetic opcode, shared by the VM and constant folding.
    /// `None` for a division by zero, and for any other opcode.
    #[inline(always)]
    pub fn arithmetic(self, x: f64, y: f64) -> Option<f64> {
        Some(match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide if y != 0.0 => x / y,
            Self::Remainder => return remainder(x, y),
            Self::Power if y == 2.0 => x * x,
            Self::Power => libm::pow(x, y),
            Self::Less => (x < y).into(),
            Self::LessOrEqual => (x <= y).into(),
            Self::Equal => (x == y).into(),
            Self::Unequal => (x != y).into(),
            Self::And => (x != 0.0 && y != 0.0).into(),
            Self::Or => (x != 0.0 || y != 0.0).into(),
            _ => return None,
        })
    }
}

/// As in cpfg, both sides are truncated.
#[inline]
fn remainder(x: f64, y: f64) -> Option<f64> {
    // Whole numbers are divided many times as fast.
    if x.abs() < f64::from(i32::MAX) && y.abs() < f64::from(i32::MAX) {
        return (x as i32).checked_rem(y as i32).map(f64::from);
    }
    wide_remainder(x, y)
}

#[cold]
fn wide_remainder(x: f64, y: f64) -> Option<f64> {
    // Adding 0 turns -0 into 0.
    (y.trunc() != 0.0).then(|| x.trunc() % y.trunc() + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_remainder_is_that_of_any_size() {
        let sizes = [0.0, 0.4, 1.0, 2.9, 3.0, 7.5, 2147483646.5, 2147483647.0, 2147483648.0, 1e30];
        let numbers = || sizes.into_iter().flat_map(|size| [size, -size]);
        for (x, y) in numbers().flat_map(|x| numbers().map(move |y| (x, y))) {
            let [quick, wide] =
                [remainder(x, y), wide_remainder(x, y)].map(|it| it.map(f64::to_bits));
            assert_eq!(quick, wide, "{x} % {y}");
        }
    }
}
