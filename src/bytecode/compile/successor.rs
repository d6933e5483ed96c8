//! Compiles successors, with the loops and branches among their modules.

use super::Compiler;
use super::registers::{Operand, Slot};
use crate::builtins::{Symbol, SymbolInfo, Type, signature};
use crate::bytecode::{Instruction, Op, Place, Site};
use crate::check::tree::{Expr, Piece};
use crate::source::Span;

impl Compiler<'_> {
    pub(super) fn symbol(&mut self, module: usize, types: Vec<Type>, span: Span) -> Symbol {
        let key = (module, types);
        if let Some(&symbol) = self.symbols.get(&key) {
            return symbol;
        }
        let (name, types) = (self.checked.modules[module].name.clone(), key.1.clone());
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
        let command = signature::module(if name.starts_with('~') { "~" } else { &name })
            .filter(|(builtin, forms)| {
                builtin.in_cpfg || !self.is_cpfg() && forms.iter().any(|form| form.accepts(&types))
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

    /// A range is counted through without making its list.
    fn each(&mut self, variable: usize, over: &Expr, body: &[Piece]) {
        let (start, end, list) = match self.called(over) {
            Some((function, [from, to])) if function.name() == ".." => {
                (self.number(from), self.number(to), None)
            }
            _ => {
                let list = self.places([over]);
                (
                    Slot::Known(0.0),
                    self.helper("count", list.clone(), &Type::Number).slots[0],
                    Some(list),
                )
            }
        };
        self.span = over.span;
        let counter = self.temporary(&Type::Number);
        self.copy(counter, start.into());
        let (top, count) = (self.here(), self.register(counter.slots[0]));
        let goes_on = self.arithmetic(Op::Less, counter.slots[0], end);
        let goes_on = self.register(goes_on);
        let exit = self.jump(Op::JumpUnless, goes_on);
        self.variables[variable] = Some(list.map_or(counter, |mut arguments| {
            arguments.push(self.place(counter, &Type::Number));
            self.helper("[]", arguments, self.checked.type_of(self.checked.variables[variable].ty))
        }));
        self.pieces(body);
        self.span = over.span;
        let one = self.register(Slot::Known(1.0));
        self.op(Op::Add, [count, count, one]);
        self.push(Instruction::wide(Op::Repeat, 0, top as usize));
        self.land(exit);
    }

    fn helper(&mut self, name: &str, arguments: Vec<Place>, ty: &Type) -> Operand {
        let builtin = signature::function(name).and_then(|overloads| overloads[0].function);
        let (site, result) = self.site(name, arguments, ty);
        self.at_site(Op::Builtin, Site { builtin, ..site });
        result
    }
}
