//! How cpfg reads the names and statements of a `.l` file, where that is not as one would expect.

use super::Checker;
use super::spelling::Written;
use super::tree::{Counters, Expr, ExprKind, Statement, System, Ty, Variable};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{self, ExprKind as Syntax, Item, ItemKind, Name};
use crate::syntax::visit::expressions_in;

const STEP: &str = "Q";
const LENGTH: &str = "Z";
const GET_LENGTH: &str = "GetDerivationLength";
const SET_LENGTH: &str = "SetDerivationLength";

fn number(value: f64, span: Span) -> Expr {
    Expr { kind: ExprKind::Literal(value.into()), ty: Ty::NUMBER, span }
}

/// Whether a later statement takes the place of an earlier one.
fn replaces(later: &ItemKind, earlier: &ItemKind) -> bool {
    use ItemKind::*;
    match (later, earlier) {
        (Block(a, _), Block(b, _)) => a == b,
        (Ignore(_) | Consider(_), Ignore(_) | Consider(_)) => true,
        _ => false,
    }
}

impl Checker<'_> {
    /// Begins a system with none of the names of the one before, but for the counters: `Q` is the
    /// step and `Z` the derivation length, unless a block above that length has used the name.
    pub(super) fn begin_cpfg_system(&mut self, items: &[Item]) {
        self.scope.globals.clear();
        self.scope.arrays.clear();
        let length = items.iter().position(|item| matches!(item.kind, ItemKind::Steps(_)));
        if self.out.systems.is_empty() {
            let Some(length) = length else { return };
            let [step, length_read, length] =
                [STEP, LENGTH, GET_LENGTH].map(|name| self.counter(name, items[length].span));
            self.out.counters = Some(Counters { step, lengths: [length_read, length] });
        }
        let Some(Counters { step, lengths }) = self.out.counters else { return };
        let above = &items[..length.filter(|_| self.out.systems.is_empty()).unwrap_or(0)];
        for (name, variable) in [(STEP, step), (LENGTH, lengths[0])] {
            let is_name = |expr: &&ast::Expr| matches!(&expr.kind, Syntax::Name(it) if it == name);
            let mentions = |item: &Item| match &item.kind {
                ItemKind::Block(_, block) => expressions_in(block).iter().any(is_name),
                _ => false,
            };
            if !above.iter().any(mentions) {
                self.scope.globals.insert(name.to_owned(), variable);
            }
        }
    }

    fn counter(&mut self, name: &str, span: Span) -> usize {
        let name = Name { text: name.to_owned(), span };
        self.out.variables.push(Variable {
            name,
            ty: Ty::NUMBER,
            is_lasting: true,
            is_global: true,
        });
        self.out.variables.len() - 1
    }

    /// With no `derivation length`, cpfg takes no step.
    pub(super) fn end_cpfg_system(&mut self, items: &[Item], system: &mut System) {
        let header = items.iter().find(|item| matches!(item.kind, ItemKind::Lsystem(_)));
        let is_main = self.out.systems.is_empty() && !self.is_broken;
        if let Some(header) = header.filter(|_| is_main && system.steps.is_none()) {
            let message = "there is no `derivation length`, so as in cpfg no step is taken";
            self.report(Diagnostic::warning(message).at(header.span).hint("add one, or --steps"));
            system.steps = Some(number(0.0, header.span));
        }
    }

    /// Of two blocks of one kind, or two lists of modules to ignore or consider, the last counts.
    pub(super) fn is_replaced_in_cpfg(&mut self, items: &[Item], at: usize) -> bool {
        let item = &items[at];
        let may_be = !self.is_lsys() && replaces(&item.kind, &item.kind);
        let is_replaced = may_be && items[at + 1..].iter().any(|it| replaces(&it.kind, &item.kind));
        if is_replaced {
            let message = "as in cpfg, a later statement of this kind takes this one's place";
            self.report(Diagnostic::warning(message).at(item.span).hint("join them into one"));
        }
        is_replaced
    }

    /// A label that is a name counts as 0.
    pub(super) fn cpfg_label(&mut self, label: &ast::Expr) -> Option<Expr> {
        (!self.is_lsys() && matches!(label.kind, Syntax::Name(_))).then(|| number(0.0, label.span))
    }

    pub(super) fn warn_of_quaternions(&mut self, row: &[Written]) {
        for pair in row.windows(2).filter(|pair| pair[0].arguments.is_empty()) {
            if pair[0].name.text == "?" && pair[1].name.text == "Q" {
                let message =
                    "cpfg fills `?Q` with part of a quaternion, but lsc leaves it as it is";
                let hint = "`?H`, `?L` and `?U` give the turtle's orientation";
                self.report(Diagnostic::warning(message).at(pair[1].name.span).hint(hint));
            }
        }
    }

    /// The calls that mean something else in cpfg: its `trunc` rounds.
    pub(super) fn cpfg_call(
        &mut self,
        name: &Name,
        arguments: &[ast::Argument],
    ) -> Option<(ExprKind, Ty)> {
        let ([argument], false) = (arguments, self.is_lsys()) else { return None };
        let named = |text: &str| Name { text: text.to_owned(), span: name.span };
        match name.text.as_str() {
            "trunc" => {
                let terms = vec![self.number(&argument.value, "this"), number(0.5, name.span)];
                let (kind, ty) = self.builtin(&named("+"), terms, &[]);
                Some(self.builtin(&named("floor"), vec![Expr { kind, ty, span: name.span }], &[]))
            }
            GET_LENGTH => Some((ExprKind::Variable(self.out.counters?.lengths[1]), Ty::NUMBER)),
            _ => None,
        }
    }

    /// The statements that mean something else in cpfg.
    pub(super) fn cpfg_statement(&mut self, statement: &ast::Statement) -> Option<Statement> {
        match statement {
            _ if self.is_lsys() => None,
            ast::Statement::Evaluate(ast::Expr { kind: Syntax::Call(name, arguments), .. })
                if name.text == SET_LENGTH && arguments.len() == 1 =>
            {
                let length = self.out.counters?.lengths[1];
                let message = format!("as in cpfg, this changes only what `{GET_LENGTH}` gives");
                self.report(Diagnostic::warning(message).at(name.span));
                Some(Statement::Assign(length, self.number(&arguments[0].value, "a length")))
            }
            ast::Statement::Assign { target, value } => self.misdirected_store(target, value),
            _ => None,
        }
    }

    /// cpfg takes `a[floor(x)] = y` and `a[-x] = y` for `x = y`.
    fn misdirected_store(&mut self, target: &ast::Expr, value: &ast::Expr) -> Option<Statement> {
        let mut first = None;
        let mut base = target;
        while let Syntax::Index(inner, indices) = &base.kind {
            (base, first) = (inner, indices.first());
        }
        let victim = operand_of_leading_function(first?)?;
        let message = "as in cpfg, this sets not the element, but what its index starts from";
        let hint = "work the index out first: `i = floor(x); a[i] = y;`";
        self.report(Diagnostic::warning(message).at(victim.span).hint(hint));
        Some(match victim.kind {
            Syntax::Name(_) => self.assignment(victim, value),
            _ => Statement::Evaluate(self.expr(value)),
        })
    }
}

/// The number or variable that an expression starts from, if the first thing done to it takes no
/// other operand.
fn operand_of_leading_function(mut expr: &ast::Expr) -> Option<&ast::Expr> {
    let mut is_lone_operand = false;
    loop {
        (expr, is_lone_operand) = match &expr.kind {
            Syntax::Name(_) | Syntax::Number(_) => return is_lone_operand.then_some(expr),
            Syntax::Group(inside) => (&**inside, is_lone_operand),
            Syntax::Unary(_, operand) => (&**operand, true),
            Syntax::Call(_, arguments) => (&arguments.first()?.value, arguments.len() == 1),
            Syntax::Binary(_, first, _) | Syntax::Choose { condition: first, .. } => {
                (&**first, false)
            }
            Syntax::Index(base, indices) if matches!(base.kind, Syntax::Name(_)) => {
                (indices.first()?, false)
            }
            Syntax::Index(base, _) => (&**base, false),
            _ => return None,
        };
    }
}
