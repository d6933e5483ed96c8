//! `lsc new`

use std::path::Path;

use clap::Args;

use super::doc::library_named;
use super::{Failure, terminal};
use crate::formats::Outputs;
use crate::reference::libraries;
use crate::source::bundled::GRAMMARS;
use crate::source::{Files, closest};

/// Copy a bundled grammar or library into this folder, or list them
#[derive(Args)]
#[command(
    after_help = "Examples:\n  lsc new\n  lsc new clouds && lsc derive --steps 25\n  lsc new std/pailou"
)]
pub(super) struct New {
    /// Which grammar, or a library such as std/pailou
    name: Option<String>,
}

/// Each with its name.
fn grammars() -> impl Iterator<Item = (&'static str, &'static str)> {
    GRAMMARS.iter().filter_map(|(file, text)| Some((file.strip_suffix(".lsys")?, *text)))
}

impl New {
    pub fn run(self) -> Result<(), Failure> {
        let Some(name) = &self.name else { return list() };
        let name = name.trim_end_matches(".lsys");
        let library = name.strip_prefix("std/");
        let text = match library {
            Some(library) => library_named(library).map(|(_, text)| text),
            None => grammars().find(|(known, _)| *known == name).map(|(_, text)| text),
        };
        let text = text.ok_or_else(|| unknown(name))?;
        let name = library.unwrap_or(name);
        let file = format!("{name}.lsys");
        if Path::new(&file).symlink_metadata().is_ok() {
            return Err(format!("`{file}` is here already, and is kept").into());
        }
        let files = Files::default();
        let mut outputs = Outputs::new(&files);
        outputs.write(Path::new(&file), |out| out.write_all(text.as_bytes()))?;
        outputs.commit()?;
        let advice = match library {
            Some(_) => format!("write `import \"{name}\"` in place of `import \"std/{name}\"`"),
            None => format!("try `lsc derive {file} -o {name}.png` or `lsc view {file}`"),
        };
        terminal::say(&format!("wrote {file}; {advice}\n"));
        Ok(())
    }
}

fn unknown(name: &str) -> Failure {
    let libraries: Vec<_> = libraries().map(|(library, _)| library.name).collect();
    let grammar = closest(name, grammars().map(|(known, _)| known));
    let library = library_named(name).map(|(library, _)| library.name);
    let (kind, lister) =
        if name.starts_with("std/") { ("library", "doc") } else { ("grammar", "new") };
    let nearest = grammar.or(library.as_deref());
    let advice = match nearest.or_else(|| closest(name, libraries.iter().map(String::as_str))) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("`lsc {lister}` lists them"),
    };
    Failure::Usage(format!("there is no bundled {kind} `{name}`; {advice}"))
}

fn list() -> Result<(), Failure> {
    let width = grammars().map(|(name, _)| name.len()).max().unwrap_or(0);
    terminal::print(|out| {
        grammars().try_for_each(|(name, text)| {
            let summary = text.lines().next().unwrap_or_default().trim_start_matches(['/', ' ']);
            writeln!(out, "{name:width$}  {summary}")
        })
    })
}
