//! The tests that use lsc from outside. They share one binary, since each binary links all of lsc.

mod bark;
mod branches;
mod bundled;
mod clouds;
mod command_line;
mod common;
mod determinism;
mod docs;
mod editor;
mod erosion;
mod fmt;
mod fuzz;
mod generated;
mod imports;
mod limits;
mod lineage;
mod lsp;
mod maps;
mod pictures;
mod reference;
mod scripts;
mod soundness;
mod ting;
mod viewer;
mod written_files;
