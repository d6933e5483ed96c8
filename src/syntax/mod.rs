//! From text to a syntax tree. There is always a tree, however broken the text.

pub(crate) mod ast;
pub(crate) mod format;
mod imports;
mod layout;
mod lexer;
mod members;
mod nesting;
mod parser;
pub(crate) mod typed;
pub(crate) mod visit;

pub(crate) use imports::{Unit, load};
pub(crate) use layout::{DECLARATIONS, HEADINGS, Heading, PRIVATE};
pub(crate) use lexer::lex;
pub(crate) use parser::parse;
