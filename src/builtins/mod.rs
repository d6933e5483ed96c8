//! Each built-in function, module and view setting, declared once with its signature, text and
//! example. The checker, the VM, the turtle, `lsc doc` and the editors all read these tables.

mod alphabet;
mod call;
mod effects;
mod error;
mod functions;
mod modules;
pub(crate) mod printf;
mod settings;
pub(crate) mod signature;
mod tables;
mod types;
mod value;
mod written;

pub(crate) use alphabet::{Alphabet, Symbol, SymbolInfo};
pub(crate) use call::{Call, Environment};
pub(crate) use effects::Effects;
pub(crate) use error::CallError;
pub(crate) use functions::{ATAN, FUNCTIONS, Function, Intrinsic, Run, Shortcut, lists};
pub(crate) use modules::{Command, MODULES, Module};
pub(crate) use settings::{Reader, SETTINGS, Setting, SettingKey};
pub(crate) use tables::{NamedSurface, Tables, Tropism};
pub(crate) use types::Type;
pub(crate) use value::{Object, Text, Value};
pub(crate) use written::{WrittenFile, WrittenFiles};
