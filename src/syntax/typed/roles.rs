//! Tells the role of each token in one pass: `+` is a module in a successor, but not in `F(a + b)`.

use super::{Heading, Passage};
use crate::source::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Part of the words that open a statement.
    Heading,
    Keyword,
    /// `for`, `if` or `let` among modules.
    Control,
    Module,
    Name,
    /// The name of a view setting.
    Setting,
    Literal,
    Open,
    Close,
    /// The `{` before statements.
    OpenBlock,
    /// The `{` before modules.
    OpenBody,
    /// The `}` after either.
    CloseBraces,
    /// An operator, an arrow, or a sign between the parts of a rule.
    Infix,
    /// `^`, `..` or `.`
    TightInfix,
    Prefix,
    /// `,`, `;`, or the `:` after a name.
    Separator,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Pattern,
    Modules,
    Value,
    Statements,
}

/// A statement, or what stands between two of its brackets.
struct Frame {
    content: Content,
    closer: &'static str,
    /// The next `{` opens a body of modules.
    awaits_body: bool,
    /// Each `?` that has no `:` yet, or among modules each polygon that is open.
    unpaired: usize,
}

impl Frame {
    fn new(content: Content, closer: &'static str) -> Self {
        Self { content, closer, awaits_body: false, unpaired: 0 }
    }

    /// Pairs up one of those that are unpaired, if there is one.
    fn pairs(&mut self) -> bool {
        let pairs = self.unpaired > 0;
        self.unpaired -= usize::from(pairs);
        pairs
    }
}

struct Reader {
    heading: Option<Heading>,
    is_lsys: bool,
    frame: Frame,
    outer: Vec<Frame>,
    previous: Role,
    follows_comma: bool,
}

pub(super) fn assign(passage: &mut Passage, dialect: Dialect) {
    let content = match passage.heading {
        None => Content::Pattern,
        Some(Heading::Axiom | Heading::Ignore | Heading::Consider | Heading::Section(_)) => {
            Content::Modules
        }
        Some(_) => Content::Value,
    };
    let mut reader = Reader {
        heading: passage.heading,
        is_lsys: dialect == Dialect::Lsys,
        frame: Frame::new(content, ""),
        outer: Vec::new(),
        previous: Role::Heading,
        follows_comma: false,
    };
    for lexeme in passage.lexemes.iter_mut().filter(|lexeme| lexeme.role != Role::Heading) {
        lexeme.role = reader.read(&lexeme.text);
        (reader.previous, reader.follows_comma) = (lexeme.role, lexeme.text == ",");
    }
}

impl Reader {
    fn read(&mut self, text: &str) -> Role {
        match text {
            "-->" => {
                self.outer.clear();
                self.frame = Frame::new(Content::Modules, "");
                Role::Infix
            }
            "(" => self.enter(Content::Value, ")", Role::Open),
            _ if matches!(self.frame.content, Content::Pattern | Content::Modules) => {
                self.among_modules(text)
            }
            _ if text == self.frame.closer => self.leave(),
            _ if text.starts_with(|c: char| c.is_alphabetic() || c == '_') => self.word(text),
            _ => self.mark(text),
        }
    }

    fn enter(&mut self, content: Content, closer: &'static str, role: Role) -> Role {
        self.outer.push(std::mem::replace(&mut self.frame, Frame::new(content, closer)));
        role
    }

    fn enter_body(&mut self) -> Role {
        self.frame.awaits_body = false;
        self.enter(Content::Modules, "}", Role::OpenBody)
    }

    fn leave(&mut self) -> Role {
        let role = match self.frame.closer {
            ";" => Role::Separator,
            "}" if self.frame.content != Content::Value => Role::CloseBraces,
            _ => Role::Close,
        };
        if let Some(outer) = self.outer.pop() {
            self.frame = outer;
        }
        role
    }

    fn among_modules(&mut self, text: &str) -> Role {
        match text {
            ":" if self.outer.is_empty() => {
                self.frame = Frame::new(Content::Value, "");
                Role::Infix
            }
            "<" | ">" if self.frame.content == Content::Pattern => Role::Infix,
            "let" if self.is_lsys => self.enter(Content::Value, ";", Role::Control),
            "for" | "if" | "else" if self.is_lsys => {
                self.frame.awaits_body = true;
                if text == "else" { Role::Keyword } else { Role::Control }
            }
            "{" if self.frame.awaits_body => self.enter_body(),
            "{" => {
                self.frame.unpaired += 1;
                Role::Module
            }
            "}" if !self.frame.pairs() && self.frame.closer == "}" => self.leave(),
            _ => Role::Module,
        }
    }

    fn follows_value(&self) -> bool {
        matches!(self.previous, Role::Name | Role::Literal | Role::Close)
    }

    fn word(&mut self, text: &str) -> Role {
        let is_any = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        let starts_setting = self.previous == Role::Heading || self.follows_comma;
        if self.heading == Some(Heading::View) && self.outer.is_empty() && starts_setting {
            return Role::Setting;
        }
        self.frame.awaits_body |= self.is_lsys && text == "grow";
        let in_block = self.frame.content == Content::Statements;
        let ends_value = self.follows_value() || self.previous == Role::CloseBraces && !in_block;
        let is_keyword = in_block && is_any(&["if", "else", "while", "do"])
            || self.heading == Some(Heading::Arrays) && is_any(&["array"])
            || self.is_lsys
                && (text == "let" || ends_value && is_any(&["for", "in", "if", "with"]))
            || self.heading == Some(Heading::Import) && ends_value && is_any(&["as"])
            || self.heading == Some(Heading::Param) && ends_value && is_any(&["step"]);
        if is_keyword { Role::Keyword } else { Role::Name }
    }

    fn mark(&mut self, text: &str) -> Role {
        match text {
            "[" => self.enter(Content::Value, "]", Role::Open),
            "{" if self.frame.awaits_body => self.enter_body(),
            "{" if self.heading == Some(Heading::Arrays) && !self.outer.is_empty() => {
                self.enter(Content::Value, "}", Role::Open)
            }
            "{" => self.enter(Content::Statements, "}", Role::OpenBlock),
            "?" => {
                self.frame.unpaired += 1;
                Role::Infix
            }
            ":" if self.frame.pairs() => Role::Infix,
            "," | ";" | ":" => Role::Separator,
            "^" | ".." | "." => Role::TightInfix,
            "-" | "!" | "&" if !self.follows_value() => Role::Prefix,
            _ if text.contains(|c: char| c == '"' || c.is_ascii_digit()) => Role::Literal,
            _ => Role::Infix,
        }
    }
}
