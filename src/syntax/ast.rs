//! The syntax tree.

use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    /// `self.member`
    pub fn dot(self, member: Self) -> Self {
        Self { text: format!("{}.{}", self.text, member.text), span: self.span.join(member.span) }
    }
}

/// One top-level statement.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub kind: ItemKind,
    /// It opens with `private`.
    pub is_private: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ItemKind {
    Lsystem(Option<Expr>),
    EndLsystem,
    Ring,
    Seed(Expr),
    /// `random: lineage`
    Random(Name),
    Steps(Expr),
    MaximumDepth(Expr),
    Ignore(Vec<Spelling>),
    Consider(Vec<Spelling>),
    Arrays(Vec<Array>),
    Block(Moment, Vec<Statement>),
    Axiom(Vec<Piece>),
    Section {
        stage: Stage,
        warns: bool,
    },
    Rule(Box<Rule>),
    Import(Box<Import>),
    Param(Box<Param>),
    Let(Name, Expr),
    Function {
        name: Name,
        parameters: Vec<Name>,
        body: Expr,
    },
    /// Declares a module that has no rule.
    Module {
        name: Name,
        parameters: Vec<Name>,
    },
    Assert {
        condition: Expr,
        message: Expr,
    },
    View(Vec<(Name, Expr)>),
    /// What could not be parsed.
    Broken,
}

/// When a control block runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moment {
    Start,
    StartEach,
    EndEach,
    End,
}

/// When a rule applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Production,
    Decomposition,
    Homomorphism,
}

/// `import "path" as alias with (params)`
#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub path: Name,
    pub alias: Option<Name>,
    pub params: Vec<(Name, Expr)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub name: Name,
    pub default: Expr,
    /// A range or a list of choices.
    pub allowed: Option<Expr>,
    pub step: Option<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) struct Array {
    pub name: Name,
    /// An external variable has none.
    pub dimensions: Vec<Expr>,
    pub values: Vec<Expr>,
    /// It is that of another L-system.
    pub is_external: bool,
}

/// `left < strict > right : {before} condition {after} --> successor : weight`
#[derive(Clone, Debug, Default)]
pub(crate) struct Rule {
    pub left: Vec<Spelling>,
    pub strict: Vec<Spelling>,
    pub right: Vec<Spelling>,
    pub before: Vec<Statement>,
    pub condition: Option<Expr>,
    pub after: Vec<Statement>,
    pub successor: Vec<Piece>,
    pub weight: Option<Expr>,
}

/// One token in a row of modules. The checker cuts it into names: `gSym(1)` may be two.
#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    pub name: Name,
    /// They belong to the last of its modules.
    pub arguments: Vec<Expr>,
}

/// A part of a successor.
#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Modules(Spelling),
    For { variable: Name, over: Expr, body: Vec<Piece> },
    If { condition: Expr, then: Vec<Piece>, otherwise: Vec<Piece> },
    Let(Name, Expr),
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Assign {
        target: Expr,
        value: Expr,
    },
    Evaluate(Expr),
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// With `body_first`, a `do` loop.
    While {
        condition: Expr,
        body: Vec<Statement>,
        body_first: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Number(f64),
    String(String),
    Name(String),
    /// In parentheses.
    Group(Box<Expr>),
    /// `-`, `!`, or the `&` that hands a variable to `fscanf`.
    Unary(&'static str, Box<Expr>),
    Binary(&'static str, Box<Expr>, Box<Expr>),
    Choose {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Call(Name, Vec<Argument>),
    Index(Box<Expr>, Vec<Expr>),
    Field(Box<Expr>, Name),
    List(Vec<Expr>),
    Comprehension(Box<Expr>, Vec<Clause>),
    Let {
        name: Name,
        value: Box<Expr>,
        body: Box<Expr>,
    },
    Grow(Box<Grow>),
    /// What could not be parsed.
    Broken,
}

/// `grow(steps, options) with (params) { axiom }`
#[derive(Clone, Debug)]
pub(crate) struct Grow {
    pub steps: Expr,
    pub options: Vec<(Name, Expr)>,
    pub params: Vec<(Name, Expr)>,
    pub axiom: Vec<Piece>,
}

#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub label: Option<Name>,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub(crate) enum Clause {
    For(Name, Expr),
    If(Expr),
}
