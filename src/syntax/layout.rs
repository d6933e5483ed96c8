//! Cuts a file's tokens into top-level statements, by lines and indentation.
//!
//! Each statement is then parsed by itself, so a fault in one never spills into the next.

use chumsky::span::SimpleSpan;

use super::ast::{Moment, Stage};
use super::lexer::{ARROW, Token};
use crate::source::Dialect;

pub(super) type Tokens<'t> = &'t [(Token<'t>, SimpleSpan)];

/// What kind of statement some opening words announce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heading {
    Lsystem,
    EndLsystem,
    Ring,
    Seed,
    Steps,
    MaximumDepth,
    Ignore,
    Consider,
    Arrays,
    Block(Moment),
    Axiom,
    Section(Stage),
    Import,
    Param,
    Let,
    Function,
    Module,
    Assert,
    View,
    Random,
}

/// cpfg's headings, which a colon or the line's end follows. Case and spacing are free.
pub(crate) const HEADINGS: &[(&str, Heading)] = &[
    ("Lsystem", Heading::Lsystem),
    ("endlsystem", Heading::EndLsystem),
    ("ring lsystem", Heading::Ring),
    ("seed", Heading::Seed),
    ("derivation length", Heading::Steps),
    ("maximum depth", Heading::MaximumDepth),
    ("ignore", Heading::Ignore),
    ("consider", Heading::Consider),
    ("define", Heading::Arrays),
    ("Start", Heading::Block(Moment::Start)),
    ("StartEach", Heading::Block(Moment::StartEach)),
    ("EndEach", Heading::Block(Moment::EndEach)),
    ("End", Heading::Block(Moment::End)),
    ("Axiom", Heading::Axiom),
    ("decomposition", Heading::Section(Stage::Decomposition)),
    ("homomorphism", Heading::Section(Stage::Homomorphism)),
];

/// The words that open a statement of `.lsys`.
pub(crate) const DECLARATIONS: &[(&str, Heading)] = &[
    ("import", Heading::Import),
    ("param", Heading::Param),
    ("let", Heading::Let),
    ("fn", Heading::Function),
    ("module", Heading::Module),
    ("assert", Heading::Assert),
    ("view", Heading::View),
    ("random", Heading::Random),
];

/// Before a declaration, it hides that from importers.
pub(crate) const PRIVATE: &str = "private";

pub(super) struct Statement<'t> {
    /// `None` for a rule.
    pub heading: Option<Heading>,
    /// All its tokens; never empty.
    pub tokens: Tokens<'t>,
    /// Those after the heading.
    pub body: Tokens<'t>,
}

impl Statement<'_> {
    pub fn is_private(&self) -> bool {
        self.heading.is_some() && opens_with_private(self.tokens)
    }
}

fn opens_with_private(line: Tokens) -> bool {
    line[0].0.text().eq_ignore_ascii_case(PRIVATE)
}

pub(super) fn statements<'t>(
    text: &str,
    tokens: Tokens<'t>,
    dialect: Dialect,
) -> Vec<Statement<'t>> {
    let mut all: Vec<Open> = Vec::new();
    let mut start = 0;
    for line in tokens.chunk_by(|(_, a), (_, b)| !text[a.end..b.start].contains('\n')) {
        let indent = text[..line[0].1.start].chars().rev().take_while(|&c| c != '\n').count();
        let is_inside = |open: &Open| dialect == Dialect::Lsys && open.holds(line, indent);
        let heading = heading(line, dialect)
            .filter(|_| !has_arrow(line) && !all.last().is_some_and(is_inside));
        if !all.last().is_some_and(|open| open.goes_on(line, indent, heading.map(|(h, _)| h))) {
            all.push(Open { start, end: start, indent, heading, ..Open::default() });
        }
        if let Some(open) = all.last_mut() {
            open.take(line);
        }
        start += line.len();
    }
    let close = |open: Open| {
        let tokens = &tokens[open.start..open.end];
        let heading = open.heading.filter(|_| !open.has_arrow);
        let body = &tokens[heading.map_or(0, |(_, length)| length)..];
        Statement { heading: heading.map(|(heading, _)| heading), tokens, body }
    };
    all.into_iter().map(close).collect()
}

fn has_arrow(line: Tokens) -> bool {
    line.iter().any(|(token, _)| *token == ARROW)
}

/// The heading that a line opens with, and how many tokens it takes.
fn heading(line: Tokens, dialect: Dialect) -> Option<(Heading, usize)> {
    let letters = |text: &str| -> String {
        text.chars().filter(|c| !" -_".contains(*c)).map(|c| c.to_ascii_lowercase()).collect()
    };
    let length = line.iter().position(|(token, _)| *token == Token::Mark(":"));
    let words = &line[..length.unwrap_or(line.len())];
    if words.len() <= 4 && matches!(line[0].0, Token::Word(word) if word.len() > 2) {
        let written: String = words.iter().map(|(token, _)| letters(token.text())).collect();
        if let Some(&(_, heading)) = HEADINGS.iter().find(|(name, _)| letters(name) == written) {
            let stands_alone = matches!(
                heading,
                Heading::Lsystem | Heading::EndLsystem | Heading::Ring | Heading::Section(_)
            );
            let length = length.map(|colon| colon + 1).or(stands_alone.then_some(line.len()));
            return length.map(|length| (heading, length));
        }
    }
    if opens_with_private(line) && line.len() > 2 {
        use Heading::*;
        let declaration =
            (!opens_with_private(&line[1..])).then(|| heading(&line[1..], dialect))?;
        let can_hide = |(heading, _): &_| matches!(heading, Let | Param | Function | Module);
        return declaration.filter(can_hide).map(|(heading, length)| (heading, length + 1));
    }
    let opens = |(name, _): &&(&str, Heading)| line[0].0.text().eq_ignore_ascii_case(name);
    let &(_, heading) = DECLARATIONS.iter().find(opens).filter(|_| dialect == Dialect::Lsys)?;
    if heading == Heading::Random {
        // Anything longer may be the start of a rule for a module of that name.
        let is_option = matches!(line, [_, (Token::Mark(":"), _), (Token::Word(_), _)]);
        return is_option.then_some((heading, 2));
    }
    // `View(3) : ...` and `Module < A` begin rules.
    let is_rule = matches!(line.get(1), Some((Token::Mark(_), _)));
    (!is_rule || line[0].0 == Token::Word("assert")).then_some((heading, 1))
}

/// A statement to which more lines may yet be added.
#[derive(Default)]
struct Open {
    start: usize,
    end: usize,
    indent: usize,
    heading: Option<(Heading, usize)>,
    has_arrow: bool,
    unclosed: usize,
    parentheses: usize,
}

impl Open {
    fn take(&mut self, line: Tokens) {
        self.end += line.len();
        for (token, _) in line {
            // Among modules, brackets need not pair up.
            let in_modules = self.has_arrow
                || matches!(
                    self.heading,
                    Some((Heading::Axiom | Heading::Ignore | Heading::Consider, _))
                );
            match token.text() {
                "-->" => (self.has_arrow, self.unclosed) = (true, 0),
                "[" | "{" | "]" | "}" if in_modules => {}
                "[" | "{" => self.unclosed += 1,
                "]" | "}" => self.unclosed = self.unclosed.saturating_sub(1),
                "(" => self.parentheses += 1,
                ")" => self.parentheses = self.parentheses.saturating_sub(1),
                _ => {}
            }
        }
    }

    /// Whether a line that looks like a heading is a part of this statement, as `seed: 3` is among
    /// the arguments of a `grow`, or a module named `private` in an axiom.
    fn holds(&self, line: Tokens, indent: usize) -> bool {
        let is_label = matches!(line, [(Token::Word(_), _), (Token::Mark(":"), _), ..]);
        indent > self.indent && (self.parentheses > 0 && is_label || opens_with_private(line))
    }

    fn goes_on(&self, line: Tokens, indent: usize, heading: Option<Heading>) -> bool {
        let is_indented = indent > self.indent;
        let first = line[0].0;
        match (self.heading, heading) {
            (Some((Heading::Section(_) | Heading::Ring | Heading::EndLsystem, _)), _) => false,
            (None | Some((Heading::Axiom, _)), Some(Heading::Let)) => is_indented,
            (Some((Heading::Function | Heading::Let | Heading::Param, _)), Some(Heading::Let)) => {
                is_indented
            }
            (_, Some(_)) => false,
            _ if first == ARROW => !self.has_arrow,
            _ if has_arrow(line) => {
                let awaits_arrow = self.heading.is_none() && !self.has_arrow;
                awaits_arrow && (is_indented || matches!(first.text(), "}" | ")"))
            }
            _ => is_indented || self.unclosed > 0 || matches!(first.text(), "{" | "}" | "]" | ")"),
        }
    }
}
