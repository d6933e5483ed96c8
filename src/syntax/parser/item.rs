//! Top-level statements, each after its heading.

use chumsky::prelude::*;

use super::expression::{expression, labelled, unescape, with};
use super::mismatch::Wanted;
use super::{Context, Part, between, comma_list, keyword, mark, modules, statement};
use crate::syntax::ast::*;
use crate::syntax::layout::Heading;
use crate::syntax::lexer::{ARROW, Token};

pub(super) struct Parsers<'t> {
    cx: Context<'t>,
    expr: Part<'t, Expr>,
    block: Part<'t, Vec<Statement>>,
    successor: Part<'t, Vec<Piece>>,
    rule: Part<'t, ItemKind>,
}

/// Parses to the statement's end. After a fault, `fallback` stands for all of it, so that the
/// names declared before it still count.
fn to_end<'t, T: 't>(
    parser: Part<'t, T>,
    fallback: impl Fn(Expr) -> T + Clone + 't,
) -> Part<'t, T> {
    let broken = move |()| fallback(Expr { kind: ExprKind::Broken, span: Default::default() });
    parser.then_ignore(end()).recover_with(via_parser(any().repeated().map(broken))).boxed()
}

impl<'t> Parsers<'t> {
    pub fn new(cx: Context<'t>) -> Self {
        let expr = recursive(|expr| {
            let expr: Part<Expr> = expr.boxed();
            expression(cx, expr.clone(), modules::body(cx, &expr))
        });
        let expr = expr.boxed();
        let block = statement::block(cx, expr.clone());
        let successor = modules::successor(cx, &expr, &modules::body(cx, &expr));
        let rule = rule(cx, &expr, &block, &successor);
        Self { cx, expr, block, successor, rule }
    }

    pub fn of(&self, heading: Option<Heading>) -> Part<'t, ItemKind> {
        let (cx, expr) = (self.cx, self.expr.clone());
        let number = |kind: fn(Expr) -> ItemKind| expr.clone().map(kind).boxed();
        let names = |kind: fn(_) -> ItemKind| modules::names(cx, &expr).map(kind).boxed();
        let value = || to_end(mark("=").ignore_then(expr.clone()).boxed(), |broken| broken);
        let parameters = || between("(", comma_list(cx.name()), ")");
        let Some(heading) = heading else { return self.rule.clone() };
        match heading {
            Heading::Lsystem => {
                // cpfg takes any words for a label.
                let words = cx.name().filter(move |_| !cx.is_lsys).repeated();
                expr.then_ignore(words).or_not().map(ItemKind::Lsystem).boxed()
            }
            Heading::EndLsystem => empty().to(ItemKind::EndLsystem).boxed(),
            Heading::Ring => just(Token::Number("1")).or_not().to(ItemKind::Ring).boxed(),
            Heading::Seed => number(ItemKind::Seed),
            Heading::Random => cx.name().map(ItemKind::Random).boxed(),
            Heading::Steps => number(ItemKind::Steps),
            Heading::MaximumDepth => number(ItemKind::MaximumDepth),
            Heading::Ignore => names(ItemKind::Ignore),
            Heading::Consider => names(ItemKind::Consider),
            Heading::Arrays => self.arrays(),
            Heading::Block(moment) => (self.block.clone().then_ignore(mark(";").or_not()))
                .map(move |block| ItemKind::Block(moment, block))
                .boxed(),
            Heading::Axiom => self.successor.clone().map(ItemKind::Axiom).boxed(),
            Heading::Section(stage) => section(stage),
            Heading::Import => self.import(),
            Heading::Param => self.param(),
            Heading::Let => {
                cx.name().then(value()).map(|(name, value)| ItemKind::Let(name, value)).boxed()
            }
            Heading::Function => (cx.name().then(parameters()).then(value()))
                .map(|((name, parameters), body)| ItemKind::Function { name, parameters, body })
                .boxed(),
            Heading::Module => {
                (cx.name().then(parameters().or_not().map(Option::unwrap_or_default)))
                    .map(|(name, parameters)| ItemKind::Module { name, parameters })
                    .boxed()
            }
            Heading::Assert => (expr.clone().then_ignore(mark(",")).then(expr))
                .map(|(condition, message)| ItemKind::Assert { condition, message })
                .boxed(),
            Heading::View => labelled(cx, expr).map(ItemKind::View).boxed(),
        }
    }

    fn import(&self) -> Part<'t, ItemKind> {
        let cx = self.cx;
        select! { Token::String(path) => unescape(path) }
            .map_with(move |text, extra| Name { text, span: cx.span(extra) })
            .labelled(Wanted::Path)
            .then(keyword("as").ignore_then(cx.name()).or_not())
            .then(to_end(with(cx, self.expr.clone()), |_| Vec::new()))
            .map(|((path, alias), params)| {
                ItemKind::Import(Box::new(Import { path, alias, params }))
            })
            .boxed()
    }

    fn param(&self) -> Part<'t, ItemKind> {
        let after = |word| keyword(word).ignore_then(self.expr.clone()).or_not();
        let rest = mark("=").ignore_then(self.expr.clone()).then(after("in")).then(after("step"));
        (self.cx.dotted_name().then(to_end(rest.boxed(), |broken| ((broken, None), None))))
            .map(|(name, ((default, allowed), step))| {
                ItemKind::Param(Box::new(Param { name, default, allowed, step }))
            })
            .boxed()
    }

    fn arrays(&self) -> Part<'t, ItemKind> {
        let (numbers, is_lsys) = (comma_list(self.expr.clone()), self.cx.is_lsys);
        let sizes = between("[", numbers.clone(), "]").repeated();
        let external = self.cx.name().then(sizes.clone().collect::<Vec<_>>());
        let external = external.map(|(name, sizes)| Array {
            name,
            dimensions: sizes.concat(),
            values: Vec::new(),
            is_external: true,
        });
        let externals = (keyword("external").filter(move |()| !is_lsys))
            .ignore_then(comma_list(external.boxed()));
        let dimensions = sizes.at_least(1).collect();
        let values = mark("=").ignore_then(between("{", numbers, "}")).or_not();
        let array = self.cx.name().then(dimensions.map(|all: Vec<_>| all.concat())).then(values);
        let array = array.map(|((name, dimensions), values)| Array {
            name,
            dimensions,
            values: values.unwrap_or_default(),
            is_external: false,
        });
        let line = keyword("array").labelled(Wanted::Array).ignore_then(comma_list(array.boxed()));
        let lines = line.or(externals).then_ignore(mark(";")).repeated().collect::<Vec<_>>();
        between("{", lines.map(|lines| ItemKind::Arrays(lines.concat())).boxed(), "}")
    }
}

fn section<'t>(stage: Stage) -> Part<'t, ItemKind> {
    (keyword("no").or_not().then_ignore(keyword("warnings")).or_not())
        .map(move |words| ItemKind::Section { stage, warns: words == Some(None) })
        .boxed()
}

fn rule<'t>(
    cx: Context<'t>,
    expr: &Part<'t, Expr>,
    block: &Part<'t, Vec<Statement>>,
    successor: &Part<'t, Vec<Piece>>,
) -> Part<'t, ItemKind> {
    let pattern = modules::pattern(cx, expr);
    let next_pattern = |sign| mark(sign).ignore_then(pattern.clone()).or_not();
    let predecessor = pattern.clone().then(next_pattern("<")).then(next_pattern(">")).boxed();

    let statements = block.clone().or_not().map(Option::unwrap_or_default).boxed();
    let condition = mark("*").to(None).or(expr.clone().or_not());
    let guard = mark(":").ignore_then(statements.clone()).then(condition).then(statements).boxed();
    let weight = mark(":").ignore_then(expr.clone()).or_not();
    let rest = guard.or_not().then_ignore(just(ARROW)).then(successor.clone()).then(weight);
    let rest = rest.map(|((guard, successor), weight)| {
        let ((before, condition), after) = guard.unwrap_or_default();
        Rule { before, condition, after, successor, weight, ..Rule::default() }
    });
    let rest = to_end(rest.boxed(), |broken| Rule { condition: Some(broken), ..Rule::default() });

    predecessor
        .then(rest)
        .map(|(((first, second), right), rest)| {
            let (left, strict) = match second {
                Some(strict) => (first, strict),
                None => (Vec::new(), first),
            };
            let right = right.unwrap_or_default();
            ItemKind::Rule(Box::new(Rule { left, strict, right, ..rest }))
        })
        .boxed()
}
