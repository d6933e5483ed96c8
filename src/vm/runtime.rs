//! What all threads of one run share.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::{Heap, Origins, Parameter, Word};
use crate::builtins::{CallError, Environment, Setting, Value};
use crate::bytecode::Program;
use crate::geometry::Bounds;
use crate::scene::SubModel;
use crate::source::{Diagnostic, FileError};

/// What the VM asks of the turtle, which lies downstream of it.
pub(crate) trait Host: Send + Sync {
    fn apply_setting(
        &self,
        runtime: &Runtime,
        setting: &Setting,
        value: &Value,
    ) -> Result<(), Diagnostic>;
    /// Whether the view states its own box, so that the model needn't be measured to frame it.
    fn has_frame(&self) -> bool;
    fn answer_queries(&self, runtime: &Runtime, word: &mut Word) -> Result<(), Diagnostic>;
    /// Whether the turtle skips what a `%` cuts off.
    fn stops_at_cut(&self) -> bool;
    /// Has the environment answer the `?E` of a string that `step` steps have made.
    fn ask_environment(
        &self,
        runtime: &Runtime,
        word: &mut Word,
        origins: Option<Origins>,
        step: usize,
    ) -> Result<(), Diagnostic>;
    fn bounds(&self, runtime: &Runtime, word: &Word) -> Result<Bounds, Diagnostic>;
    fn mesh(&self, runtime: &Runtime, word: &Word) -> Result<SubModel, Diagnostic>;
}

/// Where `printf` goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Printer {
    #[default]
    Stdout,
    /// For when standard output carries the result.
    Stderr,
    /// Nowhere: the run only rehearses another.
    Muted,
}

/// How a pass goes about its work. It changes no result, and tests hold each to the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Manner {
    #[default]
    Usual,
    /// The machine takes each module in turn, on one thread.
    Singly,
    /// Threads are used wherever they may be.
    InSmallChunks,
}

/// What the caller decides about a run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Controls {
    /// Takes the place of the grammar's own.
    pub seed: Option<u64>,
    pub printer: Printer,
    /// The files that the grammar writes wait for the caller, who saves them with its own.
    pub holds_files: bool,
    pub manner: Manner,
    /// Once it is set, the run soon ends with an error.
    pub cancelled: Arc<AtomicBool>,
    /// Takes the `param` whose value ended the run, so that the viewer can bring it into range.
    pub refused: Arc<OnceLock<Parameter>>,
}

pub(crate) struct Runtime {
    pub program: Arc<Program>,
    pub heap: Heap,
    pub environment: Environment,
    pub controls: Controls,
    pub host: Arc<dyn Host>,
}

impl Runtime {
    pub(super) fn check_cancelled(&self) -> Outcome<()> {
        match self.controls.cancelled.load(Ordering::Relaxed) {
            true => Err(Diagnostic::error("the run was cancelled").into()),
            false => Ok(()),
        }
    }
}

/// Boxed, so that a result fits in registers on the hot path.
pub(super) type Outcome<T> = Result<T, Box<Fault>>;

#[derive(Debug)]
pub(super) struct Fault {
    pub diagnostic: Diagnostic,
    /// The string outgrew a limit, which is no one module's fault.
    pub is_overflow: bool,
}

impl From<Diagnostic> for Box<Fault> {
    fn from(diagnostic: Diagnostic) -> Self {
        Box::new(Fault { diagnostic, is_overflow: false })
    }
}

/// The machine adds the place of the instruction.
impl From<CallError> for Box<Fault> {
    fn from(error: CallError) -> Self {
        Diagnostic::error(error).into()
    }
}

impl From<FileError> for Box<Fault> {
    fn from(error: FileError) -> Self {
        Diagnostic::error(error).into()
    }
}

impl From<String> for Box<Fault> {
    fn from(message: String) -> Self {
        Diagnostic::error(message).into()
    }
}
