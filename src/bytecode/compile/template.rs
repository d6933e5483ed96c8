//! Compiles a row of modules into templates.

use super::Compiler;
use super::registers::Slot;
use crate::builtins::{Command, Symbol, signature};
use crate::bytecode::{Instruction, Op, Patch, Register, TEMPLATE_BLOCK, Template};
use crate::check::tree::{Expr, Piece};

impl Compiler<'_> {
    pub(super) fn modules(&mut self, run: &[Piece]) {
        let (mut template, mark) = (Template::default(), self.registers.mark());
        let mut symbols = Vec::new();
        for piece in run {
            let Piece::Module { module, arguments, span } = piece else { continue };
            let types = arguments.iter().map(|argument| self.type_of(argument).clone()).collect();
            let symbol = self.symbol(*module, types, *span);
            self.span = *span;
            self.note_query(symbols.last().copied(), symbol);
            symbols.push(symbol);
            let values = template.value_count + self.out.alphabet[symbol].width;
            if template.symbol_count == TEMPLATE_BLOCK || values > TEMPLATE_BLOCK {
                self.emit(&mut template);
                self.registers.release(mark);
            }
            template.symbols[template.symbol_count] = symbol;
            template.symbol_count += 1;
            arguments.iter().for_each(|argument| self.argument(argument, &mut template));
        }
        self.emit(&mut template);
        self.registers.release(mark);
        if self.out.habits.spells_commands {
            self.note_command_letters(&symbols);
        }
    }

    fn note_command_letters(&mut self, row: &[Symbol]) {
        for at in 0..row.len() {
            for letter in &row[at + 1..at + self.out.alphabet.spelled_length(&row[at..])] {
                let known = &mut self.out.command_letters;
                known.extend((!known.contains(letter)).then_some(*letter));
            }
        }
    }

    fn argument(&mut self, argument: &Expr, template: &mut Template) {
        let (start, operand) = (self.here(), self.expr(argument));
        for &slot in &operand.slots[..self.type_of(argument).width()] {
            let is_own =
                operand.width == 1 && self.here() > start && template.value_count < TEMPLATE_BLOCK;
            if template.value_count == TEMPLATE_BLOCK {
                self.emit(template);
            }
            match slot {
                // What is not finite is patched in, so that it is an error only if it is reached.
                Slot::Known(number) if (number as f32).is_finite() => {
                    template.values[template.value_count] = number as f32;
                }
                _ => {
                    let [x, y, z] = self.patch_terms(slot, is_own);
                    template.patches.push(Patch { at: template.value_count as u16, x, y, z });
                    template.patch_spans.push(argument.span);
                }
            }
            template.value_count += 1;
        }
    }

    /// If the last instruction `is_own` to this value, a product or a sum moves into the patch.
    fn patch_terms(&mut self, slot: Slot, is_own: bool) -> [Register; 3] {
        // Adding -0 changes no number, not even the sign of a zero.
        let [value, one, nothing] =
            [slot, Slot::Known(1.0), Slot::Known(-0.0)].map(|slot| self.register(slot));
        let is_fusible = |last: &mut Instruction| {
            is_own && last.a == value && matches!(last.op, Op::Multiply | Op::Add)
        };
        let Some(Instruction { op, b, c, .. }) = self.out.code.pop_if(is_fusible) else {
            return [value, one, nothing];
        };
        self.out.spans.pop();
        if op == Op::Multiply { [b, c, nothing] } else { [b, one, c] }
    }

    fn emit(&mut self, template: &mut Template) {
        self.push(Instruction::wide(Op::Emit, 0, self.out.templates.len()));
        self.out.templates.push(std::mem::take(template));
    }

    fn note_query(&mut self, previous: Option<Symbol>, symbol: Symbol) {
        use Command::*;
        let alphabet = &self.out.alphabet;
        let command = match previous.map(|previous| &alphabet[previous]) {
            Some(prefix) if prefix.command == Some(EnterSystem) && prefix.width == 0 => {
                signature::module(&format!("?{}", alphabet[symbol].name))
                    .map(|(module, _)| module.command)
            }
            _ => alphabet[symbol].command,
        };
        let (name, width, span) = (&alphabet[symbol].name, alphabet[symbol].width, self.span);
        let is_old_query = name == "s" && (2..=3).contains(&width) && self.out.mentions_queries;
        self.out.has_old_queries |= is_old_query;
        if command == Some(QueryEnvironment) {
            self.out.environment_query.get_or_insert(span);
        }
        self.out.has_queries |= is_old_query
            || matches!(command, Some(QueryPosition | QueryHeading | QueryLeft | QueryUp));
    }
}
