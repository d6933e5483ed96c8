//! The compiled form of a grammar: register code, successor templates and rule tables.

mod compile;
mod disassemble;
mod habits;
mod op;
mod program;
mod storage;

pub(crate) use compile::compile;
pub(crate) use disassemble::disassemble;
pub(crate) use habits::Habits;
pub(crate) use op::{Address, Instruction, Op, REGISTERS, Register};
pub(crate) use program::*;
pub(crate) use storage::{Member, Storage};
