//! The front end from start to end. It runs nothing, so an editor can call it at every keystroke.

use std::path::{Path, PathBuf};
use std::{panic, thread};

use super::Options;
use crate::bytecode::{Program, compile};
use crate::check::{Checked, check};
use crate::source::{Defines, Diagnostic, Dialect, Files, Origin, Source, Sources};
use crate::syntax::{self, Unit};
use crate::turtle::{Companions, Setup, companions, load_view};

/// Enough for the deepest tree that the limits on nesting let through, on any caller's thread.
const STACK_BYTES: usize = 64 << 20;

pub(crate) struct Analysis {
    pub sources: Sources,
    /// The grammar is the last.
    pub units: Vec<Unit>,
    pub checked: Checked,
    /// `None` if there are errors.
    pub program: Option<Program>,
    pub setup: Setup,
    /// cpfg's animation file, if one goes with the model.
    pub animation: Option<PathBuf>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Analysis {
    pub fn of(source: Source, options: &Options, files: &Files) -> Self {
        let analyse = || Self::analyse(source.clone(), options, files);
        thread::scope(|scope| {
            match thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, analyse) {
                Ok(thread) => thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
                Err(_) => analyse(),
            }
        })
    }

    fn analyse(source: Source, options: &Options, files: &Files) -> Self {
        let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
        let dialect = Dialect::of(Path::new(&source.name));
        let model = source.path.as_deref().filter(|_| dialect == Dialect::Cpfg);
        let taken = companion_files(model, options, files, &mut diagnostics);
        let file = sources.add(source);

        let mut setup = Setup::new(dialect);
        diagnostics
            .extend(taken.colors.iter().filter_map(|path| setup.load_colors(path, files).err()));
        if let Some(view) = &taken.view {
            load_view(&mut setup, view, files, &mut sources, &mut diagnostics);
        }

        // A macro's text becomes code, so it is never taken from a browser's request.
        let trusted = options.overrides.iter().filter(|o| o.origin != Origin::Untrusted);
        let overrides: Vec<_> = trusted.map(|o| (o.name.clone(), o.text.clone())).collect();
        let defines = Defines { given: &setup.defines(), overrides: &overrides };
        let units = syntax::load(file, dialect, defines, &mut sources, files, &mut diagnostics);
        let checked = check(&units, dialect, &options.overrides, &sources, &mut diagnostics);
        let is_sound = |diagnostics: &[Diagnostic]| !diagnostics.iter().any(Diagnostic::is_error);
        let program = is_sound(&diagnostics).then(|| compile(&checked, &mut diagnostics));
        let program = program.filter(|_| is_sound(&diagnostics));

        // A fault in a macro is found once for each use of it.
        diagnostics.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
        diagnostics.dedup();
        Self { sources, units, checked, program, setup, animation: taken.animation, diagnostics }
    }
}

/// The files that the options name and, for a cpfg model, those found in place of the rest.
fn companion_files(
    model: Option<&Path>,
    options: &Options,
    files: &Files,
    diagnostics: &mut Vec<Diagnostic>,
) -> Companions {
    let mut found = model.map(|model| companions(model, files)).unwrap_or_default();
    let view = found.view.iter().filter(|_| options.view.is_none());
    let colors = found.colors.iter().filter(|_| options.colors.is_empty());
    let names: Vec<_> = view.chain(colors).map(|path| path.display().to_string()).collect();
    if !names.is_empty() {
        diagnostics.push(Diagnostic::note(format!("using {}", names.join(", "))));
    }
    found.view = options.view.clone().or(found.view);
    if !options.colors.is_empty() {
        found.colors.clone_from(&options.colors);
    }
    found
}
