//! `lsc new`

use std::path::Path;

use clap::Args;

use super::{Failure, terminal};
use crate::formats::Outputs;
use crate::source::bundled::GRAMMARS;
use crate::source::{Files, closest};

/// Copy a bundled grammar into this folder, or list them
#[derive(Args)]
#[command(after_help = "Examples:\n  lsc new\n  lsc new clouds && lsc derive --steps 25")]
pub(super) struct New {
    /// Which grammar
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
        let Some((_, text)) = grammars().find(|(known, _)| *known == name) else {
            let advice = match closest(name, grammars().map(|(known, _)| known)) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => "`lsc new` lists them".into(),
            };
            return Err(Failure::Usage(format!("there is no bundled grammar `{name}`; {advice}")));
        };
        let file = format!("{name}.lsys");
        if Path::new(&file).symlink_metadata().is_ok() {
            return Err(format!("`{file}` is here already, and is kept").into());
        }
        let files = Files::default();
        let mut outputs = Outputs::new(&files);
        outputs.write(Path::new(&file), |out| out.write_all(text.as_bytes()))?;
        outputs.commit()?;
        terminal::say(&format!(
            "wrote {file}; try `lsc derive {file} -o {name}.png` or `lsc view {file}`\n"
        ));
        Ok(())
    }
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
