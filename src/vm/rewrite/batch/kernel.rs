//! Arithmetic without branches or effects, worked out for many modules at once.
//!
//! Each node has a column of numbers, so the cost of choosing an operation is paid once for a whole
//! strip of modules, and the compiler vectorises the sums. They are the sums of `Machine::run`, in
//! the same order, so the results have the same bits.

use super::lanes::{Lane, PerLane};
use crate::bytecode::{Op, Program, Register};
use crate::vm::machine::Machine;

/// The lanes that are worked out together. One bit for each fits in `Strip::faults`.
pub(super) const STRIP: usize = u32::BITS as usize;

pub(super) type Column = [f64; STRIP];
/// The place of a node, which comes after those that it reads.
pub(super) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Node {
    /// A value of one of the modules that the rule matches.
    Parameter {
        pattern: usize,
        offset: usize,
    },
    /// A register that nothing changes during the pass.
    Steady(Register),
    /// The rule's first random number, or its second, and so on.
    Draw(usize),
    Arithmetic(Op, [Id; 2]),
    Math(u8, [Id; 2]),
    /// A condition, and then what it gives if it holds and if it fails.
    Select([Id; 3]),
    /// The place of an index along one of `Program::dimensions`.
    Subscript(usize, Id),
    Element(Id),
}

impl Node {
    fn operands(&mut self) -> &mut [Id] {
        match self {
            Self::Parameter { .. } | Self::Steady(_) | Self::Draw(_) => &mut [],
            Self::Arithmetic(_, operands) | Self::Math(_, operands) => operands,
            Self::Select(operands) => operands,
            Self::Subscript(_, operand) | Self::Element(operand) => std::slice::from_mut(operand),
        }
    }
}

/// Where the numbers that differ from lane to lane come from.
pub(super) struct Inputs<'a> {
    pub program: &'a Program,
    pub values: &'a [f32],
    /// For each pattern, where its values start.
    pub starts: &'a [PerLane<u32>],
    pub draws: &'a [PerLane<f64>],
}

/// The results for some lanes.
pub(super) struct Strip<'a> {
    pub lanes: &'a [Lane],
    pub columns: &'a [Column],
    /// A bit for each lane that met with an error or a warning, and must be run on its own.
    pub faults: u32,
}

impl Strip<'_> {
    /// A bit for each lane.
    #[inline(always)]
    pub fn all(&self) -> u32 {
        u32::MAX >> (STRIP - self.lanes.len())
    }
}

#[derive(Debug)]
pub(super) struct Kernel {
    nodes: Vec<Node>,
}

impl Kernel {
    /// The part of `nodes` that the results and the `risks` depend on. `results` get their new places.
    pub fn new(nodes: &[Node], risks: &[Id], results: &mut [&mut Id]) -> Self {
        let (mut nodes, mut is_needed) = (nodes.to_vec(), vec![false; nodes.len()]);
        risks.iter().chain(results.iter().map(|id| &**id)).for_each(|&id| is_needed[id] = true);
        for (id, node) in nodes.iter_mut().enumerate().rev() {
            if is_needed[id] {
                node.operands().iter().for_each(|&operand| is_needed[operand] = true);
            }
        }
        let (mut kept, mut places) = (Vec::new(), Vec::new());
        for (mut node, is_needed) in nodes.into_iter().zip(is_needed) {
            places.push(kept.len());
            if is_needed {
                node.operands().iter_mut().for_each(|operand| *operand = places[*operand]);
                kept.push(node);
            }
        }
        results.iter_mut().for_each(|id| **id = places[**id]);
        Self { nodes: kept }
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Hands each strip's results to `take`. `columns` is only a buffer.
    #[inline(always)]
    pub fn run(
        &self,
        (inputs, machine): (&Inputs, &mut Machine),
        lanes: &[Lane],
        columns: &mut Vec<Column>,
        mut take: impl FnMut(Strip),
    ) {
        columns.resize(columns.len().max(self.nodes.len()), [0.0; STRIP]);
        for (column, node) in columns.iter_mut().zip(&self.nodes) {
            if let &Node::Steady(register) = node {
                column.fill(machine.registers[usize::from(register)]);
            }
        }
        for lanes in lanes.chunks(STRIP) {
            let faults = self.run_strip(inputs, machine, lanes, columns);
            take(Strip { lanes, columns, faults });
        }
    }

    /// What lies in a column past the last lane is worked on too where that is quicker, and ignored.
    #[inline(never)]
    fn run_strip(
        &self,
        inputs: &Inputs,
        machine: &mut Machine,
        lanes: &[Lane],
        columns: &mut [Column],
    ) -> u32 {
        let mut faults = 0;
        for (id, node) in self.nodes.iter().enumerate() {
            let (earlier, later) = columns.split_at_mut(id);
            let out = &mut later[0];
            let used = |operand: Id| &earlier[operand][..lanes.len()];
            let mut or_fault = |place: usize, result: Option<f64>| {
                faults |= u32::from(result.is_none()) << place;
                result.unwrap_or(0.0)
            };
            match *node {
                Node::Steady(_) => {}
                Node::Parameter { pattern, offset } => {
                    let (starts, values) = (&inputs.starts[pattern], &inputs.values[offset..]);
                    let mut narrow = [0.0; STRIP];
                    for (narrow, &lane) in narrow.iter_mut().zip(lanes) {
                        *narrow = values[starts[lane] as usize];
                    }
                    *out = narrow.map(f64::from);
                }
                Node::Draw(nth) => {
                    let draws = &inputs.draws[nth];
                    out.iter_mut().zip(lanes).for_each(|(out, &lane)| *out = draws[lane]);
                }
                Node::Arithmetic(Op::Power, [x, y]) => {
                    pairs(out, used(x), used(y), |_, x, y| machine.power(x, y));
                }
                Node::Math(index, [x, y]) => {
                    pairs(out, used(x), used(y), |_, x, y| {
                        machine.math(inputs.program, index, x, y)
                    });
                }
                Node::Arithmetic(Op::Remainder, [x, y]) => {
                    pairs(out, used(x), used(y), |at, x, y| {
                        or_fault(at, Op::Remainder.arithmetic(x, y))
                    });
                }
                Node::Arithmetic(Op::Divide, [x, y]) => {
                    pairs(out, &earlier[x], &earlier[y], |_, x, y| x / y);
                    faults |= bits_where(&earlier[y], |divisor| divisor == 0.0);
                }
                Node::Arithmetic(op, [x, y]) => arithmetic(op, out, &earlier[x], &earlier[y]),
                Node::Select([condition, then, otherwise]) => {
                    let condition = &earlier[condition];
                    pairs(out, &earlier[then], &earlier[otherwise], |at, then, otherwise| {
                        if condition[at] != 0.0 { then } else { otherwise }
                    });
                }
                Node::Subscript(dimension, index) => {
                    let dimension = &inputs.program.dimensions[dimension];
                    pairs(out, used(index), used(index), |at, index, _| {
                        let is_inside = (0.0..dimension.size as f64).contains(&index);
                        let is_plain = is_inside && index as usize as f64 == index;
                        or_fault(at, is_plain.then_some(index * dimension.stride as f64))
                    });
                }
                Node::Element(place) => {
                    pairs(out, used(place), used(place), |at, place, _| {
                        or_fault(at, machine.element(place as usize))
                    });
                }
            }
        }
        faults
    }
}

#[inline(always)]
fn pairs(out: &mut Column, x: &[f64], y: &[f64], mut result: impl FnMut(usize, f64, f64) -> f64) {
    for (at, (out, (&x, &y))) in out.iter_mut().zip(x.iter().zip(y)).enumerate() {
        *out = result(at, x, y);
    }
}

/// A bit for each number that passes a test, which nearly none does.
#[inline(always)]
pub(super) fn bits_where(numbers: &Column, test: impl Fn(f64) -> bool) -> u32 {
    if numbers.iter().fold(0u64, |any, &number| any | u64::from(test(number)).wrapping_neg()) == 0 {
        return 0;
    }
    numbers.iter().enumerate().map(|(at, &number)| u32::from(test(number)) << at).sum()
}

/// The operations that cannot fail. Each gets a loop of its own.
fn arithmetic(op: Op, out: &mut Column, x: &Column, y: &Column) {
    macro_rules! loops {
        ($($name:ident)*) => {
            match op {
                $(Op::$name => pairs(out, x, y, |_, x, y| Op::$name.arithmetic(x, y).unwrap_or(0.0)),)*
                _ => unreachable!("the kernel handles the other opcodes"),
            }
        };
    }
    loops!(Add Subtract Multiply Less LessOrEqual Equal Unequal And Or)
}
