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
    /// A library that `as` has named.
    Copy(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    pub span: Span,
    pub target: Target,
    /// A module is defined by each rule that rewrites it, and by its declaration.
    pub is_definition: bool,
}

/// Which constants, functions and modules the grammar's own file can name.
#[derive(Debug, Default)]
pub(crate) struct Visible {
    pub(super) constants: Vec<bool>,
    pub(super) functions: Vec<bool>,
    pub(super) modules: Vec<bool>,
}

impl Visible {
    pub fn contains(&self, target: Target) -> bool {
        match target {
            Target::Constant(index) => self.constants[index],
            Target::Function(index) => self.functions[index],
            Target::Module(index) => self.modules[index],
            _ => true,
        }
    }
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
