//! What reading a view file needs beside its text, and what it has to say.

use crate::formats::ReadError;
use crate::formats::cpfg::Scanner;
use crate::source::{
    Defines, Diagnostic, Dialect, Expanded, File, Files, Origin, Sources, Span, preprocess,
};

pub(super) struct Reader<'a> {
    files: &'a Files,
    origin: Origin,
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// The line being read.
    span: Span,
    /// What the file asks for in vain, as it is to be named to the user.
    unheeded: Vec<String>,
}

impl<'a> Reader<'a> {
    pub fn new(
        files: &'a Files,
        origin: Origin,
        sources: &'a mut Sources,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Self { files, origin, sources, diagnostics, span: Span::default(), unheeded: Vec::new() }
    }

    pub fn move_to(&mut self, line: Span) {
        self.span = line;
    }

    /// Reads the file whose name comes next.
    pub fn file(&self, scanner: &mut Scanner) -> Result<File, ReadError> {
        let path = scanner.word().ok_or("a file's name is missing")?;
        // A model from Windows may part folders with backslashes.
        Ok(self.files.read(&self.origin, &path.replace('\\', "/"))?)
    }

    pub fn expand(&mut self, file: File) -> Expanded {
        let id = self.sources.add(file.into_source());
        preprocess(
            id,
            Dialect::Cpfg,
            Defines::default(),
            self.sources,
            self.files,
            self.diagnostics,
        )
    }

    /// At the line being read, unless it has a place.
    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        diagnostic.span.get_or_insert(self.span);
        self.diagnostics.push(diagnostic);
    }

    pub fn pass_over(&mut self, name: &str) {
        if !self.unheeded.iter().any(|known| known == name) {
            self.unheeded.push(name.to_owned());
        }
    }

    pub fn into_unheeded(self) -> Vec<String> {
        self.unheeded
    }
}

pub(super) fn nonzero(scanner: &mut Scanner) -> Result<f32, ReadError> {
    let number = scanner.number()? as f32;
    if number.is_normal() { Ok(number) } else { Err("this cannot be 0".into()) }
}
