//! A compiler and interpreter for parametric L-systems.

mod builtins;
mod bytecode;
mod check;
mod syntax;
mod formats;
mod geometry;
mod limits;
mod render;
mod scene;
mod source;
mod turtle;
mod vm;
