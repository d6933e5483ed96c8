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
//!
//! The default feature `cli` adds the `lsc` command. A program that only calls the library can turn
//! it off.

#![warn(missing_docs)]
// Some items serve only the command. The build with it finds what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[macro_use]
mod message;

mod builtins;
mod bytecode;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod environment;
mod formats;
mod geometry;
mod limits;
#[cfg(feature = "cli")]
mod lsp;
mod model;
#[cfg(feature = "cli")]
mod reference;
mod render;
mod scene;
mod source;
mod stable_hash;
mod syntax;
mod turtle;
#[cfg(feature = "cli")]
mod viewer;
mod vm;

/// The `lsc` command. It is public only so that the binary can call it.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command;
pub use model::{Derivation, Error, Grammar, Options, Scene};
pub use render::{Picture, Style};
