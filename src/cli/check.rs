//! `lsc check`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueEnum};

use super::run_flags::GrammarFlags;
use super::{Failure, input, terminal};
use crate::Error;
use crate::bytecode::disassemble;
use crate::model::Analysis;
use crate::source::{Diagnostic, Dialect};
use crate::syntax::lex;

const EXAMPLES: &str = "\
Examples:
  lsc check *.lsys
  lsc check tree.lsys --emit bytecode";

/// Report a grammar's errors and warnings, without running it
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Check {
    /// .lsys or .l files, or - for standard input [default: main.lsys, or the only .lsys here]
    files: Vec<PathBuf>,
    /// Print what a stage of the compiler makes
    #[arg(long, value_name = "STAGE")]
    emit: Option<Stage>,
    #[command(flatten)]
    grammar: GrammarFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Stage {
    Tokens,
    Ast,
    Bytecode,
}

impl Check {
    pub fn run(mut self) -> Result<(), Failure> {
        if self.files.is_empty() {
            self.files.push(input::choose(None)?);
        }
        Failure::report_all(self.files.iter().map(|path| self.check(path)))
    }

    fn check(&self, path: &Path) -> Result<(), Failure> {
        let options = self.grammar.options();
        let files = options.files();
        let mut analysis = Analysis::of(input::read(path, &files)?, &options, &files);
        if let Some(stage) = self.emit {
            terminal::print(|out| emit(stage, &analysis, out))?;
        }
        analysis.diagnostics.extend(missing_axiom(&analysis));
        if analysis.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(Error::new(analysis.diagnostics, &Arc::new(analysis.sources)).into());
        }
        terminal::show(&analysis.diagnostics, &analysis.sources);
        if self.files.len() == 1 {
            // The process is about to end, and freeing the trees would take a tenth of its time.
            std::mem::forget(analysis);
        }
        Ok(())
    }
}

/// A library needs no axiom, but cpfg has no libraries.
fn missing_axiom(analysis: &Analysis) -> Option<Diagnostic> {
    let program = analysis.program.as_ref().filter(|program| program.axiom.is_none())?;
    let unit = analysis.units.last()?;
    if program.dialect == Dialect::Cpfg || unit.items.is_empty() {
        return Some(Diagnostic::error("there is no axiom").hint("add a line such as `Axiom: F`"));
    }
    let name = &analysis.sources.get(unit.file).name;
    Some(Diagnostic::note(format!("{name} has no axiom, so it can be imported but not derived")))
}

fn emit(stage: Stage, analysis: &Analysis, out: &mut dyn Write) -> io::Result<()> {
    let Some(unit) = analysis.units.last() else { return Ok(()) };
    match stage {
        Stage::Tokens => lex(&unit.expanded.text).iter().try_for_each(|(token, place)| {
            writeln!(
                out,
                "{}\t{token:?}",
                analysis.sources.place(unit.expanded.span(place.into_range()))
            )
        }),
        Stage::Ast => unit.items.iter().try_for_each(|item| writeln!(out, "{:#?}", item.kind)),
        Stage::Bytecode => (analysis.program.iter()).try_for_each(|program| {
            out.write_all(disassemble(program, &analysis.sources).as_bytes())
        }),
    }
}
