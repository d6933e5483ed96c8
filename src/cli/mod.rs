//! The command line: a file a subcommand.

mod advice;
mod animation;
mod check;
mod completions;
mod derive;
mod doc;
mod fmt;
mod input;
mod lsp;
mod new;
mod picture;
mod progress;
mod run_flags;
mod shots;
mod stats;
mod terminal;
mod view;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Error;
use crate::render::PictureError;
use crate::source::FileError;

const EXAMPLES: &str = "\
Examples:
  lsc new clouds                    copy a bundled grammar into this folder
  lsc derive --steps 25             derive it, and write clouds.obj
  lsc derive -o clouds.png          make a picture of it
  lsc view                          change it live, in the browser
  lsc derive plant.l -o plant.glb   run a cpfg model";

/// A compiler and interpreter for parametric L-systems, compatible with cpfg.
#[derive(Parser)]
#[command(name = "lsc", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Derive(Box<derive::Derive>),
    Check(check::Check),
    Fmt(fmt::Fmt),
    View(Box<view::View>),
    New(new::New),
    Doc(doc::Doc),
    Lsp(lsp::Lsp),
    Completions(completions::Completions),
}

/// Why a command did not succeed.
enum Failure {
    /// A fault in the input: exit status 1.
    Input(Error),
    /// A wrong call: exit status 2.
    Usage(String),
    /// A fault in the input that has been shown already.
    Reported,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Input(error.into())
    }
}

impl From<PictureError> for Failure {
    fn from(error: PictureError) -> Self {
        Self::Input(error.into())
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Input(Error::plain(message))
    }
}

impl Failure {
    /// Shows each failure as it comes, so that one bad file doesn't stop the rest.
    fn report_all(outcomes: impl Iterator<Item = Result<(), Self>>) -> Result<(), Self> {
        match outcomes.filter_map(Result::err).map(Self::report).count() {
            0 => Ok(()),
            _ => Err(Self::Reported),
        }
    }

    /// Shows the failure, and gives the exit status.
    fn report(self) -> ExitCode {
        let (error, status) = match self {
            Self::Input(error) => (error, 1),
            Self::Usage(message) => (Error::plain(message), 2),
            Self::Reported => return ExitCode::FAILURE,
        };
        terminal::say(&error.render(terminal::has_color()));
        ExitCode::from(status)
    }
}

/// Runs `lsc` on the process's arguments.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Derive(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Fmt(command) => command.run(),
        Command::View(command) => command.run(),
        Command::New(command) => command.run(),
        Command::Doc(command) => command.run(),
        Command::Lsp(command) => command.run(),
        Command::Completions(command) => command.run(),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
