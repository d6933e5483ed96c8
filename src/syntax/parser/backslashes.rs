//! cpfg passes over a backslash in an expression. Models that continue a `#define` with two rely on
//! that, since the preprocessor takes only one.

use chumsky::span::SimpleSpan;

use crate::source::Dialect;
use crate::syntax::layout::{self, Heading, Tokens};
use crate::syntax::lexer::{ARROW, Token};

const BACKSLASH: Token<'static> = Token::Mark("\\");

/// The tokens, without the backslashes that are no modules.
pub(super) fn outside_expressions<'t>(
    text: &str,
    tokens: Tokens<'t>,
) -> Vec<(Token<'t>, SimpleSpan)> {
    let mut kept = Vec::with_capacity(tokens.len());
    for statement in layout::statements(text, tokens, Dialect::Cpfg) {
        let (heading, body) =
            statement.tokens.split_at(statement.tokens.len() - statement.body.len());
        kept.extend(heading);
        let mut in_modules = matches!(
            statement.heading,
            None | Some(Heading::Axiom | Heading::Ignore | Heading::Consider)
        );
        let mut open = 0_usize;
        for &(token, span) in body {
            match token {
                Token::Mark("(") => open += 1,
                Token::Mark(")") => open = open.saturating_sub(1),
                Token::Mark(":") if open == 0 => in_modules = false,
                ARROW => (in_modules, open) = (true, 0),
                BACKSLASH if open > 0 || !in_modules => continue,
                _ => {}
            }
            kept.push((token, span));
        }
    }
    kept
}
