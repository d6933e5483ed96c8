//! The front end from start to end. It runs nothing, so an editor can call it at every keystroke.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{panic, thread};

use super::Options;
use crate::bytecode::{Program, compile};
use crate::check::{Checked, check};
use crate::environment::{Environment, Permit};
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
    pub environment: Option<Environment>,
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
        let environment = program.as_ref().and_then(|program| {
            let path = taken.environment.as_deref();
            let loaded = environment(program, path, options, files, &mut sources, &mut diagnostics);
            loaded.map_err(|fault| diagnostics.push(fault)).ok()?
        });
        let program = program.filter(|_| is_sound(&diagnostics));

        // A fault in a macro is found once for each use of it.
        diagnostics.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
        diagnostics.dedup();
        let animation = taken.animation;
        Self { sources, units, checked, program, setup, environment, animation, diagnostics }
    }
}

/// The environment of the `.e` file at `path`, if the program asks it anything.
fn environment(
    program: &Program,
    path: Option<&Path>,
    options: &Options,
    files: &Files,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Option<Environment>, Diagnostic> {
    let patience = Duration::from_secs(options.limits.reply_seconds.into());
    let permit = options.environment_program.clone().map(|program| Permit { program, patience });
    let Some(query) = program.environment_query else {
        if options.environment.is_some() || permit.is_some() {
            diagnostics
                .push(Diagnostic::warning("the model has no `?E`, so it has no environment"));
        }
        return Ok(None);
    };
    let Some(path) = path else {
        let hint = "name the `.e` file that says what answers it, with --environment";
        if permit.is_some() {
            return Err(Diagnostic::error("--environment-program needs a `.e` file").hint(hint));
        }
        let warning = Diagnostic::warning("`?E` keeps its values, since it has no environment");
        diagnostics.push(warning.at(query).hint(hint));
        return Ok(None);
    };
    Environment::load(path, permit.as_ref(), files, sources, diagnostics).map(Some)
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
    let environment = found.environment.iter().filter(|_| options.environment.is_none());
    let names = view.chain(colors).chain(environment).map(|path| path.display().to_string());
    let names: Vec<_> = names.collect();
    if !names.is_empty() {
        diagnostics.push(Diagnostic::note(format!("using {}", names.join(", "))));
    }
    found.view = options.view.clone().or(found.view);
    found.environment = options.environment.clone().or(found.environment);
    if !options.colors.is_empty() {
        found.colors.clone_from(&options.colors);
    }
    found
}
