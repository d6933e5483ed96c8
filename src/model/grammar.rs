//! A compiled grammar.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Analysis, Derivation, Error, Options};
use crate::bytecode::Program;
use crate::environment::Environment;
use crate::source::{Diagnostic, Files, Origin, Source, Sources, decode};
use crate::turtle::Setup;
use crate::vm::{Controls, Printer};

/// A grammar that has been checked and compiled, ready to be derived any number of times.
pub struct Grammar {
    pub(crate) program: Arc<Program>,
    pub(crate) sources: Arc<Sources>,
    pub(crate) files: Arc<Files>,
    pub(crate) setup: Setup,
    pub(crate) environment: Option<Environment>,
    pub(crate) options: Options,
    /// cpfg's animation file, if one goes with the model.
    pub(crate) animation: Option<PathBuf>,
    /// Warnings and notes.
    pub(crate) remarks: Vec<Diagnostic>,
}

impl Grammar {
    /// Compiles a file: cpfg's dialect if its name ends in `.l`, and otherwise `.lsys`.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let files = options.files();
        let source = files.read_path(path.as_ref()).map_err(Error::plain)?.into_source();
        Self::from_source(source, options, files)
    }

    /// Compiles `.lsys` text. The paths in it are relative to the working folder.
    pub fn compile(text: &str, options: &Options) -> Result<Self, Error> {
        Self::from_source(Source::unsaved("<text>", text.as_bytes()), options, options.files())
    }

    /// `files` records what is read, whether or not the grammar compiles.
    pub(crate) fn from_source(
        source: Source,
        options: &Options,
        files: Arc<Files>,
    ) -> Result<Self, Error> {
        let options = options.with_params(&files).map_err(Error::plain)?;
        let Analysis { sources, program, setup, environment, animation, diagnostics, .. } =
            Analysis::of(source, &options, &files);
        let sources = Arc::new(sources);
        let Some(program) = program.map(Arc::new) else {
            return Err(Error::new(diagnostics, &sources));
        };
        Ok(Self {
            program,
            sources,
            files,
            setup,
            environment,
            options,
            animation,
            remarks: diagnostics,
        })
    }

    /// What the compiler has to say about doubtful code, each as the command line shows it.
    pub fn warnings(&self) -> Vec<String> {
        self.remarks.iter().map(|remark| remark.render(&self.sources, false)).collect()
    }

    /// A derivation that stands at the axiom, to be taken on with [`Derivation::advance`].
    pub fn start(&self) -> Result<Derivation, Error> {
        Derivation::start(self, self.options.controls.clone())
    }

    /// As [`Self::start`], for a run that prints nothing and saves no file.
    pub(crate) fn rehearse(&self) -> Result<Derivation, Error> {
        Derivation::start(
            self,
            Controls {
                printer: Printer::Muted,
                holds_files: true,
                ..self.options.controls.clone()
            },
        )
    }

    /// A derivation that has taken all its steps.
    pub fn derive(&self) -> Result<Derivation, Error> {
        let mut derivation = self.start()?;
        while derivation.advance()? {}
        Ok(derivation)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Grammar").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Options {
    pub(crate) fn files(&self) -> Arc<Files> {
        let mut files = Files::default();
        files.allow_write = self.allow_write;
        Arc::new(files)
    }
}

impl Source {
    /// Text that stands in no file.
    pub(crate) fn unsaved(name: &str, bytes: &[u8]) -> Self {
        let text = decode::text(bytes).into();
        Self { name: name.to_owned(), path: None, origin: Origin::working_folder(), text }
    }
}
