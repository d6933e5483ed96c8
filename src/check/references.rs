//! Which name stands for what, for the editor.

use crate::builtins::{Function, Module};
use crate::source::Span;

/// Indices are into the lists of [`Checked`](super::tree::Checked).
#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    Variable(usize),
    Constant(usize),
    Function(usize),
    Array(usize),
    /// One of the grammar's own modules. Kinds that share a name differ in their parameter count.
    Module(usize),
    BuiltinModule(&'static Module),
    /// The first of the functions of its name.
    BuiltinFunction(&'static Function),
    Setting,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    pub span: Span,
    pub target: Target,
    /// A module is defined by each rule that rewrites it, and by its declaration.
    pub is_definition: bool,
}

#[derive(Debug, Default)]
pub(crate) struct References(pub Vec<Reference>);

impl References {
    pub(super) fn used(&mut self, span: Span, target: Target) {
        self.0.push(Reference { span, target, is_definition: false });
    }

    pub(super) fn defined(&mut self, span: Span, target: Target) {
        self.0.push(Reference { span, target, is_definition: true });
    }
}
