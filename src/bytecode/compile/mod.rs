//! Turns a checked grammar into a [`Program`], folding constants as it goes.

mod builtin;
mod cpfg_logic;
mod expression;
mod preparation;
mod registers;
mod rules;
mod statement;
mod sub_model;
mod successor;
mod template;

use rustc_hash::FxHashMap;

use super::{Address, Habits, Instruction, Op, Program, Register, Routine};
use crate::builtins::{Symbol, Type};
use crate::check::{Checked, Node};
use crate::source::{Diagnostic, Span};
use registers::{Operand, Registers};

/// The program is fit to run if no error is added to `faults`.
pub(crate) fn compile(checked: &Checked, faults: &mut Vec<Diagnostic>) -> Program {
    let mut compiler = Compiler {
        checked,
        faults,
        out: Program {
            dialect: checked.dialect,
            habits: Habits::of(checked.dialect),
            uses_lineage: checked.uses_lineage,
            settings: checked.settings.iter().map(|setting| setting.entry).collect(),
            ..Program::default()
        },
        registers: Registers::default(),
        variables: vec![None; checked.variables.len()],
        constants: vec![None; checked.constants.len()],
        arrays: vec![(0, 0); checked.arrays.len()],
        symbols: FxHashMap::default(),
        routines: Vec::new(),
        varying: FxHashMap::default(),
        sub_models: Vec::new(),
        is_preparing: false,
        is_in_expression: false,
        span: Span::default(),
    };
    compiler.preparation();
    compiler.updates();
    compiler.systems();
    compiler.routines();
    compiler.sub_model_inputs();
    compiler.mark_ignored_symbols();
    compiler.locate_globals();
    compiler.out
}

struct Compiler<'a> {
    checked: &'a Checked,
    faults: &'a mut Vec<Diagnostic>,
    out: Program,
    registers: Registers,
    variables: Vec<Option<Operand>>,
    constants: Vec<Option<Operand>>,
    /// For each array, the place of its first element and the index of its first dimension.
    arrays: Vec<(usize, usize)>,
    symbols: FxHashMap<(usize, Vec<Type>), Symbol>,
    /// The grammar's functions that are called, in the order of `Program::functions`.
    routines: Vec<usize>,
    /// The index in `Program::updates` of each task that varies, and where its result is.
    varying: FxHashMap<Node, (usize, Option<Operand>)>,
    /// The `grow` of each of `Program::sub_models`.
    sub_models: Vec<usize>,
    /// The code runs only before any `grow … with`, so what varies there can still be folded.
    is_preparing: bool,
    is_in_expression: bool,
    /// What the next instructions are blamed on.
    span: Span,
}

impl Compiler<'_> {
    fn error(&mut self, message: String) {
        if !self.faults.iter().any(|fault| fault.message == message) {
            self.faults.push(Diagnostic::error(message).at(self.span));
        }
    }

    fn here(&self) -> Address {
        self.out.code.len() as Address
    }

    fn push(&mut self, instruction: Instruction) {
        self.out.code.push(instruction);
        self.out.spans.push(self.span);
    }

    fn op(&mut self, op: Op, operands: [Register; 3]) {
        self.push(Instruction::new(op, operands));
    }

    /// A jump whose target [`Self::land`] fills in.
    fn jump(&mut self, op: Op, condition: Register) -> usize {
        self.op(op, [condition, 0, 0]);
        self.out.code.len() - 1
    }

    fn land(&mut self, jump: usize) {
        let Instruction { op, a, .. } = self.out.code[jump];
        self.out.code[jump] = Instruction::wide(op, a, self.out.code.len());
    }

    /// Compiles code that is run by itself, and gives its address.
    fn chunk(&mut self, body: impl FnOnce(&mut Self)) -> Address {
        let entry = self.here();
        self.releasing(body);
        // The `Done` stays, since a jump may land on it.
        if let Some(last) =
            self.out.code[entry as usize..].last_mut().filter(|last| last.op == Op::Emit)
        {
            last.op = Op::EmitAndDone;
        }
        self.op(Op::Done, [0; 3]);
        entry
    }

    /// The index in `Program::functions` of one of the grammar's functions.
    fn routine(&mut self, function: usize) -> usize {
        let known = self.routines.iter().position(|&routine| routine == function);
        known.unwrap_or_else(|| {
            self.routines.push(function);
            self.routines.len() - 1
        })
    }

    /// Compiles the functions that are called.
    fn routines(&mut self) {
        while let Some(&index) = self.routines.get(self.out.functions.len()) {
            let (function, entry) = (&self.checked.functions[index], self.here());
            self.span = function.name.span;
            // Its temporaries are its own, so that a call leaves those of the caller alone.
            self.registers.begin_pool();
            let mut parameters = Vec::new();
            for &parameter in &function.parameters {
                let operand =
                    self.temporary(self.checked.type_of(self.checked.variables[parameter].ty));
                parameters.extend(self.in_registers(operand));
                self.variables[parameter] = Some(operand);
            }
            let result = function.body.as_ref().map(|body| self.expr(body));
            let result = result.map_or_else(Vec::new, |result| self.in_registers(result));
            self.push(Instruction::wide(Op::Return, 0, self.out.functions.len()));
            let (name, registers) = (function.name.text.clone(), self.registers.begin_pool());
            self.out.functions.push(Routine { name, entry, parameters, result, registers });
        }
    }
}
