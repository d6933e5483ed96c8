//! `lsc fmt`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::{Failure, input, terminal};
use crate::Error;
use crate::formats::Outputs;
use crate::source::{Dialect, File, Files, decode, encode};
use crate::syntax::format::format;

const EXAMPLES: &str = "\
Examples:
  lsc fmt *.lsys
  lsc fmt --check tree.lsys
  lsc fmt - < pasted.txt > tree.lsys";

/// Tidy the spacing of grammars, and make typographic characters plain
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Fmt {
    /// .lsys or .l files, or - for standard input [default: main.lsys, or the only .lsys here]
    files: Vec<PathBuf>,
    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    check: bool,
}

impl Fmt {
    pub fn run(mut self) -> Result<(), Failure> {
        if self.files.is_empty() {
            self.files.push(input::choose(None)?);
        }
        terminal::clean_up_on_interrupt();
        Failure::report_all(self.files.iter().map(|path| self.tidy(path)))
    }

    fn tidy(&self, path: &Path) -> Result<(), Failure> {
        let file = read(path)?;
        let formatted = formatted(&file)?;
        let is_changed = formatted != file.bytes;
        if self.check && is_changed {
            terminal::say(&format!("{} is not formatted\n", file.path.display()));
            return Err(Failure::Reported);
        }
        if !self.check && input::is_standard_stream(path) {
            terminal::print(|out| out.write_all(&formatted))?;
        } else if is_changed {
            // Having read nothing, these let the input be replaced.
            let files = Files::default();
            let mut outputs = Outputs::new(&files);
            outputs.write(path, |out| out.write_all(&formatted))?;
            outputs.commit()?;
        }
        Ok(())
    }
}

fn read(path: &Path) -> Result<File, Failure> {
    if !input::is_standard_stream(path) {
        return Ok(Files::default().read_path(path)?);
    }
    Ok(File { path: "<stdin>".into(), bytes: input::standard_input()?, is_bundled: false })
}

fn formatted(file: &File) -> Result<Vec<u8>, Failure> {
    let (files, dialect) = (Files::default(), Dialect::of(&file.path));
    let source = file.clone().into_source();
    let (text, meaning) = format(&source, dialect, &files)
        .map_err(|refusal| Error::new(refusal.faults, &Arc::new(refusal.sources)))?;
    if text == *source.text {
        return Ok(file.bytes.clone());
    }
    // With fewer characters to go by, the code page might be guessed otherwise.
    let is_safe =
        |bytes: &Vec<u8>| meaning.is_that_of(&decode::text(bytes), &source, dialect, &files);
    encode::like(&file.bytes, &text).filter(is_safe).ok_or_else(|| {
        let name = &source.name;
        format!("`{name}` is kept as it is, since its encoding is unclear; save it as UTF-8").into()
    })
}
