//! Compiles successors into templates, and the loops and branches among them into code.

use super::Compiler;
use super::registers::{Operand, Slot};
use crate::builtins::{Command, Symbol, SymbolInfo, Type, signature};
use crate::bytecode::{Instruction, Op, Place, Register, Site, TEMPLATE_BLOCK, Template};
use crate::check::tree::{Expr, Piece};
use crate::source::Span;

/// A longer row is cut into several templates, so that it needs few registers.
const MOST_PATCHES: usize = 256;

/// A template in the making.
#[derive(Default)]
struct Row {
    symbols: Vec<Symbol>,
    values: Vec<f32>,
    patches: Vec<(u32, Register)>,
    patch_spans: Vec<Span>,
}

fn padded<T: Copy + Default>(mut items: Vec<T>) -> Vec<T> {
    items.resize(items.len().max(TEMPLATE_BLOCK), T::default());
    items
}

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

    fn modules(&mut self, run: &[Piece]) {
        let (mut row, mark) = (Row::default(), self.registers.mark());
        for piece in run {
            let Piece::Module { module, arguments, span } = piece else { continue };
            let types = arguments.iter().map(|argument| self.type_of(argument).clone()).collect();
            let symbol = self.symbol(*module, types, *span);
            self.note_query(row.symbols.last().copied(), symbol);
            row.symbols.push(symbol);
            arguments.iter().for_each(|argument| self.argument(argument, &mut row));
            self.span = *span;
            if row.patches.len() >= MOST_PATCHES {
                self.emit(std::mem::take(&mut row));
                self.registers.release(mark);
            }
        }
        self.emit(row);
        self.registers.release(mark);
    }

    fn argument(&mut self, argument: &Expr, row: &mut Row) {
        let operand = self.expr(argument);
        for &slot in &operand.slots[..self.type_of(argument).width()] {
            match slot {
                // What is not finite is patched in, so that it is an error only if it is reached.
                Slot::Known(number) if (number as f32).is_finite() => {
                    row.values.push(number as f32)
                }
                _ => {
                    row.patches.push((row.values.len() as u32, self.register(slot)));
                    row.patch_spans.push(argument.span);
                    row.values.push(0.0);
                }
            }
        }
    }

    fn note_query(&mut self, previous: Option<Symbol>, symbol: Symbol) {
        use Command::*;
        let alphabet = &self.out.alphabet;
        let command = match previous.map(|previous| &alphabet[previous]) {
            Some(prefix) if prefix.name == "?" && prefix.width == 0 => {
                signature::module(&format!("?{}", alphabet[symbol].name))
                    .map(|(module, _)| module.command)
            }
            _ => alphabet[symbol].command,
        };
        self.out.has_queries |=
            matches!(command, Some(QueryPosition | QueryHeading | QueryLeft | QueryUp));
    }

    fn emit(&mut self, Row { symbols, values, patches, patch_spans }: Row) {
        self.push(Instruction::wide(Op::Emit, 0, self.out.templates.len()));
        self.out.templates.push(Template {
            symbol_count: symbols.len(),
            value_count: values.len(),
            symbols: padded(symbols),
            values: padded(values),
            patches,
            patch_spans,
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
