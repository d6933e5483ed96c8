//! Each built-in function, module and view setting, declared once with its signature, text and
//! example. The checker, the VM, the turtle, `lsc doc` and the editors all read these tables.

mod alphabet;
mod call;
mod functions;
mod modules;
pub(crate) mod printf;
mod settings;
pub(crate) mod signature;
mod tables;
mod types;
mod value;

pub(crate) use alphabet::{Alphabet, Symbol, SymbolInfo};
pub(crate) use call::{Call, Environment};
pub(crate) use functions::{FUNCTIONS, Function, Intrinsic, Run, check_length};
pub(crate) use modules::{Command, MODULES, Module};
pub(crate) use settings::{SETTINGS, Setting};
pub(crate) use tables::{NamedSurface, Tables, Tropism};
pub(crate) use types::Type;
pub(crate) use value::{Object, Text, Value};
