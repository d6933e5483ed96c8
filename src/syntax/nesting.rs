//! Bounds the depth of a statement's tree before it is parsed, since every later stage recurses.

use chumsky::span::SimpleSpan;

use super::layout::{Heading, Statement};
use super::lexer::Token;
use crate::limits::{MAX_NESTING, MAX_OPERATORS};
use crate::source::Dialect;

/// The place where a statement goes past a limit, with the message.
pub(super) fn excess(statement: &Statement, dialect: Dialect) -> Option<(SimpleSpan, String)> {
    let mut in_modules = matches!(statement.heading, Some(Heading::Axiom));
    // In a row of modules, brackets and signs are modules; braces nest only as bodies.
    let mut braces_nest = false;
    // For each open bracket, the operators piled up outside it.
    let mut open: Vec<(usize, bool)> = Vec::new();
    let (mut operators, mut keywords) = (0, 0);
    for &(token, span) in statement.body {
        let base = open.last().map_or(0, |&(outside, _)| outside);
        match token {
            Token::Word("let" | "if" | "for") if dialect == Dialect::Lsys || !in_modules => {
                keywords += 1;
                braces_nest = true;
                in_modules &= token != Token::Word("let");
            }
            Token::Mark("-->") => (in_modules, operators, open) = (true, 0, Vec::new()),
            Token::Mark(":") if in_modules => in_modules = false,
            Token::Mark(mark @ ("(" | "[" | "{"))
                if !in_modules || mark == "(" || mark == "{" && braces_nest =>
            {
                operators += usize::from(mark == "[");
                open.push((operators, in_modules));
                in_modules &= mark == "{";
            }
            Token::Mark(mark @ (")" | "]" | "}")) if !in_modules || mark == "}" && braces_nest => {
                (operators, in_modules) = open.pop().unwrap_or((operators, in_modules));
            }
            Token::Mark("," | ";") => operators = base,
            Token::Mark(_) if !in_modules => operators += 1,
            _ => {}
        }
        if open.len() > MAX_NESTING {
            return Some((span, format!("brackets are nested past the limit of {MAX_NESTING}")));
        }
        if operators.max(keywords) > MAX_OPERATORS {
            return Some((span, format!("this is past the limit of {MAX_OPERATORS} operators")));
        }
    }
    None
}
