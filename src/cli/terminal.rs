//! Standard output and standard error, either of which may be a closed pipe.

use std::io::{self, BufWriter, IsTerminal, Write};

use super::Failure;
use crate::model::render_all;
use crate::source::{Diagnostic, Sources};
use crate::{environment, formats};

pub(super) fn has_color() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(super) fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub(super) fn show(diagnostics: &[Diagnostic], sources: &Sources) {
    say(&render_all(diagnostics, sources, has_color()));
}

/// Writes to standard output. A reader that stops early, as `head` does, is no fault.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Makes Ctrl-C end any environment program, and remove the files that are half written.
pub(super) fn clean_up_on_interrupt() {
    const INTERRUPTED: i32 = 130;
    // Without the handler, only a temporary file is left behind.
    let _ = ctrlc::set_handler(|| {
        environment::stop_programs();
        formats::discard_pending();
        std::process::exit(INTERRUPTED);
    });
}
