//! An environment that is the user's own program, spoken to as cpfg does through pipes.
//!
//! The program greets with the byte 1. Queries go to it in chunks, each closed by a line
//! `Control: FLAGS STEP`. To each chunk it replies with any number of answers, to any of the step's
//! queries so far, which it may send in chunks too, and a `Control` line that is marked as the last.

mod process;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fmt, io};

use tempfile::TempPath;

use super::message::{EXIT, FIRST_CHUNK, LAST_CHUNK, Reply, write_query};
use super::specification::Specification;
use super::{Permit, Query, Responder};
use crate::limits::MAX_ANSWER_BYTES;
use crate::source::Diagnostic;
use process::Process;
#[cfg(feature = "cli")]
pub(crate) use process::stop_programs;

const GREETING: u8 = 1;
const QUERIES_IN_CHUNK: usize = 100;

/// How long a program that is told to exit may take to save what it has.
const EXIT_GRACE: Duration = Duration::from_secs(2);

/// How to start a program.
#[derive(Clone, Debug)]
pub(super) struct Launch {
    permit: Permit,
    /// The `.e` file. The program runs in its folder, as it would in vlab.
    specification_path: PathBuf,
}

impl Launch {
    pub fn new(permit: &Permit, specification_path: &Path) -> Self {
        Self { permit: permit.clone(), specification_path: specification_path.to_owned() }
    }

    fn start(&self, specification: &Specification) -> io::Result<Process> {
        let given = &self.permit.program;
        let is_on_search_path = given.components().count() == 1 && !given.is_file();
        let program = if is_on_search_path { on_search_path(given)? } else { given.clone() };
        let full = std::path::absolute(&self.specification_path)?;
        // vlab's programs read the file for themselves, to learn how they are spoken to.
        let copy = specification.rewritten_for_pipes().map(|text| saved(&text)).transpose()?;
        let named = copy.as_deref().map_or(full.file_name().unwrap_or_default(), Path::as_os_str);
        let mut command = std::process::Command::new(std::path::absolute(program)?);
        command.arg("-e").arg(named).args(&specification.arguments);
        command.current_dir(full.parent().unwrap_or(&full));
        Process::start(command, copy)
    }
}

/// Looked up before the folder changes, so that a `.` in PATH cannot find a file of the model's.
fn on_search_path(name: &Path) -> io::Result<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let file = |folder: PathBuf| {
        let path = folder.join(name);
        [path.with_extension(std::env::consts::EXE_EXTENSION), path]
    };
    let found = std::env::split_paths(&folders).flat_map(file).find(|path| path.is_file());
    found.ok_or_else(|| io::Error::other("there is no such file, here or on PATH"))
}

fn saved(text: &str) -> io::Result<TempPath> {
    let mut file = tempfile::Builder::new().prefix("lsc-").suffix(".e").tempfile()?;
    file.write_all(text.as_bytes())?;
    Ok(file.into_temp_path())
}

/// What a program did wrong, in words that follow its name.
#[derive(Debug)]
enum Trouble {
    CannotStart(io::Error),
    /// With how it ended, if that is known.
    Ended(Option<std::process::ExitStatus>),
    Stalled,
    NoGreeting(String),
    Nonsense(String),
    UnknownQuery(usize),
    EndlessLine,
}

impl fmt::Display for Trouble {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let quoted = |text: &str| format!("`{:.60}`", text.trim().escape_debug().to_string());
        match self {
            Self::CannotStart(cause) => write!(out, "cannot be started: {cause}"),
            Self::Ended(Some(status)) => write!(out, "ended before it had replied, with {status}"),
            Self::Ended(None) => write!(out, "closed its output before it had replied"),
            Self::Stalled => write!(out, "has not replied in time"),
            Self::NoGreeting(text) => {
                write!(out, "began with {}, where the byte 1 must come first", quoted(text))
            }
            Self::Nonsense(line) => write!(
                out,
                "sent {}, which is neither `ID E(numbers)` nor `Control: 5`",
                quoted(line)
            ),
            Self::UnknownQuery(id) => write!(out, "answered query {id}, which was not asked"),
            Self::EndlessLine => {
                write!(out, "sent a line past the limit of {MAX_ANSWER_BYTES} bytes")
            }
        }
    }
}

pub(super) struct Program {
    launch: Launch,
    specification: Specification,
    /// It is `None` until the first query, and after any trouble.
    process: Option<Process>,
}

impl Program {
    pub fn new(launch: Launch, specification: Specification) -> Self {
        Self { launch, specification, process: None }
    }

    fn deadline(&self) -> Instant {
        Instant::now() + self.launch.permit.patience
    }

    fn start(&self) -> Result<Process, Trouble> {
        let mut process = self.launch.start(&self.specification).map_err(Trouble::CannotStart)?;
        process.expect_byte(GREETING, self.deadline())?;
        Ok(process)
    }

    /// Gives whether some answer had more values than its query.
    fn exchange(&mut self, queries: &mut [Query], step: usize) -> Result<bool, Trouble> {
        let mut process = self.process.take().map_or_else(|| self.start(), Ok)?;
        let mut overflows = false;
        for start in (0..queries.len()).step_by(QUERIES_IN_CHUNK) {
            let end = queries.len().min(start + QUERIES_IN_CHUNK);
            process.send(self.chunk(queries, start..end, step));
            overflows |= take_answers(&mut process, &mut queries[..end], self.deadline())?;
        }
        self.process = Some(process);
        Ok(overflows)
    }

    fn chunk(&self, queries: &[Query], ids: std::ops::Range<usize>, step: usize) -> String {
        let first = if ids.start == 0 { FIRST_CHUNK } else { 0 };
        let (last, step) = if ids.end == queries.len() { (LAST_CHUNK, step) } else { (0, 0) };
        let mut text = String::new();
        for id in ids {
            write_query(&mut text, id, &queries[id], &self.specification.formats);
        }
        text + &format!("Control: {} {step}\n", first | last)
    }

    fn about(&self, words: impl fmt::Display) -> String {
        format!("the environment program `{}` {words}", self.launch.permit.program.display())
    }

    fn error(&self, trouble: &Trouble) -> Diagnostic {
        let error = Diagnostic::error(self.about(trouble)).at(self.specification.executable_span);
        let seconds = self.launch.permit.patience.as_secs_f64();
        match trouble {
            Trouble::Stalled => error
                .hint(format!("it had {seconds} seconds; --environment-timeout gives it longer"))
                .hint("it must flush its output after the byte 1 and after each `Control` line"),
            Trouble::NoGreeting(_) | Trouble::Nonsense(_) => {
                error.hint("its standard output is for answers; messages go to standard error")
            }
            _ => error,
        }
    }
}

/// Reads the reply to one chunk. Gives whether some answer had more values than its query.
fn take_answers(
    process: &mut Process,
    asked: &mut [Query],
    deadline: Instant,
) -> Result<bool, Trouble> {
    let mut overflows = false;
    loop {
        let line = process.line(deadline)?;
        match Reply::read(&line).ok_or(Trouble::Nonsense(line))? {
            Reply::Answer { id, values } => {
                let slots = &mut asked.get_mut(id).ok_or(Trouble::UnknownQuery(id))?.values;
                overflows |= values.iter().skip(slots.len()).any(Option::is_some);
                for (slot, value) in slots.iter_mut().zip(values) {
                    *slot = value.unwrap_or(*slot);
                }
            }
            Reply::End => return Ok(overflows),
            Reply::Pause => {}
        }
    }
}

impl Responder for Program {
    fn answer(
        &mut self,
        queries: &mut [Query],
        step: usize,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        let overflows = self.exchange(queries, step).map_err(|trouble| self.error(&trouble))?;
        let warning = || {
            Diagnostic::warning(self.about("sent more values than a `?E` has; the rest are lost"))
                .at(self.specification.executable_span)
        };
        Ok(Vec::from_iter(overflows.then(warning)))
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        if let Some(mut process) = self.process.take() {
            process.send(format!("Control: {EXIT} 0\n"));
            process.await_end(Instant::now() + EXIT_GRACE);
        }
    }
}
