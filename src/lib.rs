//! A compiler and interpreter for parametric L-systems, compatible with cpfg.
//!
//! A [`Grammar`] is compiled once. Each [`Derivation`] of it rewrites the axiom step by step, and
//! gives a [`Scene`], which can be written as a mesh or a picture.
//!
//! ```
//! use lsc::{Grammar, Options};
//!
//! let text = "param turn = 60\nAxiom: F\nF --> F +(turn) F";
//! let grammar = Grammar::compile(text, &Options::new().define("turn", 90).steps(2))?;
//! let mut derivation = grammar.derive()?;
//! assert_eq!(derivation.string(), "F+(90)F+(90)F+(90)F");
//! assert!(derivation.scene()?.triangles() > 0);
//! # Ok::<(), lsc::Error>(())
//! ```

#![warn(missing_docs)]

mod builtins;
mod bytecode;
mod check;
mod cli;
mod formats;
mod geometry;
mod limits;
mod lsp;
mod model;
mod reference;
mod render;
mod scene;
mod source;
mod stable_hash;
mod syntax;
mod turtle;
mod viewer;
mod vm;

/// The `lsc` command. It is public only so that the binary can call it.
#[doc(hidden)]
pub use cli::main as run_command;
pub use model::{Derivation, Error, Grammar, Options, Scene};
pub use render::{Picture, Style};
