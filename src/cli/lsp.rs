//! `lsc lsp`

use clap::Args;

use super::Failure;

/// Run the language server for an editor, on standard input and output
#[derive(Args)]
#[command(after_help = "An editor starts this. In Helix, for example:\n  \
                        [language-server.lsc]\n  command = \"lsc\"\n  args = [\"lsp\"]")]
pub(super) struct Lsp {
    /// Some clients pass this, though there is no other way to talk.
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub fn run(self) -> Result<(), Failure> {
        crate::lsp::serve().map_err(|error| error.to_string().into())
    }
}
