//! `lsc completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Failure, terminal};

const EXAMPLES: &str = "\
Examples:
  lsc completions bash > ~/.local/share/bash-completion/completions/lsc
  lsc completions zsh > ~/.zfunc/_lsc
  lsc completions fish > ~/.config/fish/completions/lsc.fish";

/// Print a script that completes lsc's commands in a shell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<(), Failure> {
        // The generator panics if its writer fails, so it gets one that can't.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "lsc", &mut script);
        terminal::print(|out| out.write_all(&script))
    }
}
