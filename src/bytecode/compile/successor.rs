//! Compiles successors, with the loops and branches among their modules.

use super::Compiler;
use super::registers::Slot;
use crate::builtins::{Run, Shortcut, Symbol, SymbolInfo, Type, signature};
use crate::bytecode::{Instruction, Op, Place};
use crate::check::builtin_name;
use crate::check::tree::{Expr, ModuleKind, Piece};
use crate::source::Span;

/// What a loop goes through.
enum Source {
    Range([Slot; 2]),
    List(Vec<Place>),
}

impl Compiler<'_> {
    pub(super) fn symbol(&mut self, module: usize, types: Vec<Type>, span: Span) -> Symbol {
        let key = (module, types);
        if let Some(&symbol) = self.symbols.get(&key) {
            return symbol;
        }
        let ModuleKind { name, base, .. } = &self.checked.modules[module];
        let (name, types) = (name.clone(), key.1.clone());
        let width: usize = types.iter().map(Type::width).sum();
        let symbol = Symbol::try_from(self.out.alphabet.symbols.len());
        if symbol.is_err() || Symbol::try_from(width).is_err() {
            self.span = span;
            self.error(format!(
                "this is past the limit of {} kinds of module, or parameters of one",
                Symbol::MAX
            ));
        }
        let symbol = symbol.unwrap_or(0);
        let command = signature::module(builtin_name(base))
            .filter(|(builtin, forms)| {
                let is_spelled = self.out.habits.spells_commands;
                builtin.in_cpfg || !is_spelled && forms.iter().any(|form| form.accepts(&types))
            })
            .map(|(builtin, _)| builtin.command);
        self.out.alphabet.symbols.push(SymbolInfo { name, types, width, command, span });
        self.symbols.insert(key, symbol);
        symbol
    }

    pub(super) fn pieces(&mut self, pieces: &[Piece]) {
        let is_module = |piece: &Piece| matches!(piece, Piece::Module { .. });
        self.releasing(|this| {
            for run in pieces.chunk_by(|a, b| is_module(a) && is_module(b)) {
                match &run[0] {
                    Piece::Module { .. } => this.modules(run),
                    Piece::Let(variable, value) => {
                        this.variables[*variable] = Some(this.expr(value))
                    }
                    Piece::For { variable, over, body } => {
                        this.releasing(|this| this.each(*variable, over, body))
                    }
                    Piece::If { condition, then, otherwise } => {
                        let condition = this.number(condition);
                        this.either(
                            condition,
                            |this| this.pieces(then),
                            |this| this.pieces(otherwise),
                        );
                    }
                    Piece::Element(element) => {
                        let element = this.places([element]);
                        this.operation(Op::ListPush, "add to the list", element, &Type::Number);
                    }
                }
            }
        });
    }

    /// A range is counted through without making its list, but gives the numbers that it would.
    fn each(&mut self, variable: usize, over: &Expr, body: &[Piece]) {
        let source = match self.called(over) {
            Some((function, [from, to]))
                if let Run::Shortened(Shortcut::Range, _) = function.run =>
            {
                Source::Range([self.number(from), self.number(to)])
            }
            _ => Source::List(self.places([over])),
        };
        self.span = over.span;
        let [length, counter] = [(); 2].map(|()| self.scratch());
        match &source {
            Source::Range(ends) => {
                let [from, to] = ends.map(|end| self.register(end));
                self.op(Op::RangeLength, [length, from, to]);
            }
            Source::List(list) => self.op(Op::ListLength, [length, list[0].registers[0], 0]),
        }
        self.copy(Slot::In(counter).into(), Slot::Known(0.0).into());
        let top = self.here();
        let goes_on = self.arithmetic(Op::Less, Slot::In(counter), Slot::In(length));
        let goes_on = self.register(goes_on);
        let exit = self.jump(Op::JumpUnless, goes_on);
        self.variables[variable] = Some(match source {
            Source::Range([Slot::Known(0.0), _]) => Slot::In(counter).into(),
            Source::Range([from, _]) => self.arithmetic(Op::Add, from, Slot::In(counter)).into(),
            Source::List(mut arguments) => {
                arguments.push(self.place(Slot::In(counter).into(), &Type::Number));
                let ty = self.checked.type_of(self.checked.variables[variable].ty);
                self.operation(Op::ListElement, "element", arguments, ty)
            }
        });
        self.pieces(body);
        self.span = over.span;
        let one = self.register(Slot::Known(1.0));
        self.op(Op::Add, [counter, counter, one]);
        self.push(Instruction::wide(Op::Repeat, 0, top as usize));
        self.land(exit);
    }
}
