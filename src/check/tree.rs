//! A grammar with its names resolved and its types known: what the compiler reads.

pub(crate) use super::types::Ty;
use super::{References, Summary, Visible};
use crate::builtins::signature::Signature;
use crate::builtins::{self, Type, Value};
use crate::source::{Dialect, Span};
use crate::syntax::ast::Name;
pub(crate) use crate::syntax::ast::{Moment, Stage};

/// In a right context, it stands for the rest of a branch.
pub(crate) const REST_OF_BRANCH: &str = "=";

/// Whatever is named by a `usize` here is an index into the list of that name.
#[derive(Debug, Default)]
pub(crate) struct Checked {
    pub dialect: Dialect,
    pub systems: Vec<System>,
    pub rules: Vec<Rule>,
    pub modules: Vec<ModuleKind>,
    pub variables: Vec<Variable>,
    pub constants: Vec<Constant>,
    pub functions: Vec<Function>,
    pub arrays: Vec<Array>,
    /// The overload that each call of a built-in settled on.
    pub calls: Vec<Overload>,
    /// Each copy of a library, as the grammar names it, with the place of the name after `as`.
    pub copies: Vec<Name>,
    pub asserts: Vec<Assert>,
    pub settings: Vec<Setting>,
    /// It says `random: lineage`.
    pub uses_lineage: bool,
    pub counters: Option<Counters>,
    pub summary: Summary,
    pub references: References,
    pub visible: Visible,
    pub(super) types: Vec<Type>,
}

impl Checked {
    pub fn type_of(&self, ty: Ty) -> &Type {
        &self.types[ty.index()]
    }
}

/// The variables that a `.l` file finds the step and the derivation length in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counters {
    pub step: usize,
    pub lengths: [usize; 2],
}

/// The main L-system, or one that it calls.
#[derive(Debug, Default)]
pub(crate) struct System {
    pub label: Option<Expr>,
    pub steps: Option<Expr>,
    pub seed: Option<Expr>,
    pub homomorphism_seed: Option<Expr>,
    pub is_ring: bool,
    /// Families of modules.
    pub ignored: Vec<usize>,
    pub considered: Option<Vec<usize>>,
    pub blocks: Vec<(Moment, Vec<Statement>)>,
    /// The globals and the arrays that it declares.
    pub globals: Vec<usize>,
    pub arrays: std::ops::Range<usize>,
    /// Those of them that stand for a caller's.
    pub externals: Vec<Name>,
    pub axiom: Option<(Vec<Piece>, Span)>,
    /// In the order they are tried.
    pub rules: Vec<usize>,
    pub depths: Vec<(Stage, Expr)>,
    /// The homomorphism asks to be told when it runs out of depth.
    pub warns_of_depth: bool,
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub stage: Stage,
    pub span: Span,
    pub left: Vec<Pattern>,
    pub strict: Vec<Pattern>,
    pub right: Vec<Pattern>,
    pub before: Vec<Statement>,
    pub condition: Option<Expr>,
    pub after: Vec<Statement>,
    pub successor: Vec<Piece>,
    pub weight: Option<Expr>,
}

/// A module's name with a count of parameters.
#[derive(Debug)]
pub(crate) struct ModuleKind {
    /// As the string shows it: `hex.Cap`.
    pub name: String,
    /// Without its library's name: `Cap`.
    pub base: String,
    /// The same for the kinds that differ only in their count of parameters.
    pub family: usize,
    /// The types of its parameters, unless it is built in.
    pub parameters: Vec<Ty>,
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub module: usize,
    pub variables: Vec<usize>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Variable {
    pub name: Name,
    pub ty: Ty,
    /// It keeps its value from one rule's application to the next.
    pub is_lasting: bool,
    /// A control block assigns to it.
    pub is_global: bool,
}

/// A `let` or a `param`.
#[derive(Debug)]
pub(crate) struct Constant {
    pub name: Name,
    pub ty: Ty,
    pub value: Option<Expr>,
    pub param: Option<Param>,
}

#[derive(Debug, Default)]
pub(crate) struct Param {
    pub doc: String,
    pub range: Option<[Expr; 2]>,
    pub choices: Option<Expr>,
    pub step: Option<Expr>,
    /// The default, if `-D` took its place. What it needs still runs, so other draws stay the same.
    pub replaced: Option<Expr>,
    /// Where the `with` of an import gives it its value.
    pub set_at: Option<Span>,
    /// `-D` and the preview can set it: it is not private, and no other has taken its name.
    pub is_exposed: bool,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub name: Name,
    pub parameters: Vec<usize>,
    pub result: Ty,
    pub body: Option<Expr>,
}

#[derive(Debug)]
pub(crate) struct Array {
    pub name: Name,
    pub dimensions: Vec<Expr>,
    pub values: Vec<Expr>,
}

#[derive(Debug)]
pub(crate) struct Assert {
    pub condition: Expr,
    pub message: Expr,
}

/// One setting of a `view` statement.
#[derive(Debug)]
pub(crate) struct Setting {
    pub name: Name,
    pub entry: &'static builtins::Setting,
    pub value: Expr,
}

#[derive(Debug)]
pub(crate) struct Grow {
    /// Its place among all of the grammar's.
    pub index: usize,
    pub steps: Expr,
    pub seed: Option<Expr>,
    pub params: Vec<GivenParam>,
    pub axiom: Vec<Piece>,
}

/// One entry of a `with`.
#[derive(Debug)]
pub(crate) struct GivenParam {
    /// An index into the constants.
    pub param: usize,
    pub value: Expr,
    /// Of the name.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Overload {
    pub signature: &'static Signature,
    /// For each value it takes, the parameter and which argument of the call fills it, if any.
    pub fillers: Vec<(usize, Option<usize>)>,
}

#[derive(Debug)]
pub(crate) enum Piece {
    Module {
        module: usize,
        arguments: Vec<Expr>,
        span: Span,
    },
    For {
        variable: usize,
        over: Expr,
        body: Vec<Piece>,
    },
    If {
        condition: Expr,
        then: Vec<Piece>,
        otherwise: Vec<Piece>,
    },
    Let(usize, Expr),
    /// Adds an element to the list that a comprehension builds.
    Element(Expr),
}

#[derive(Debug)]
pub(crate) enum Statement {
    Assign(usize, Expr),
    Store(Element, Expr),
    Evaluate(Expr),
    If { condition: Expr, then: Vec<Statement>, otherwise: Vec<Statement> },
    While { condition: Expr, body: Vec<Statement>, body_first: bool },
}

#[derive(Debug)]
pub(crate) struct Element {
    pub array: usize,
    pub indices: Vec<Expr>,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Literal(Value),
    Variable(usize),
    Constant(usize),
    Element(Element),
    /// A built-in function or operator, by its index in `calls`.
    Builtin(usize, Vec<Expr>),
    Call(usize, Vec<Expr>),
    /// The condition, then its two outcomes.
    Choose(Box<[Expr; 3]>),
    /// A variable, its value, and the expression that uses it.
    Let(usize, Box<[Expr; 2]>),
    Comprehension(Vec<Piece>),
    Grow(Box<Grow>),
    /// Stands where a fault was reported.
    Broken,
}
