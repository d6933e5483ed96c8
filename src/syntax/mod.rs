//! From text to a syntax tree. There is always a tree, however broken the text.

pub(crate) mod ast;
mod imports;
mod layout;
mod lexer;
mod nesting;
mod parser;

pub(crate) use imports::{Unit, load};
pub(crate) use lexer::{Token, lex};
pub(crate) use parser::parse;
