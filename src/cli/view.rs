//! `lsc view`

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use clap::Args;

use super::run_flags::RunFlags;
use super::{Failure, input, terminal};
use crate::viewer;

const EXAMPLES: &str = "\
Examples:
  lsc view ting.lsys
  lsc view ting.lsys --params ting.params.json   go on from saved values
  lsc view plant.l --no-open --port 8000";

/// Tried first, so that a page that is still open finds the next run.
const USUAL_PORT: u16 = 7968;

/// Show a grammar in the browser, with a control for each parameter, and follow its edits
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct View {
    /// A .lsys or .l file [default: main.lsys, or the only .lsys here]
    file: Option<PathBuf>,
    /// Only print the page's address
    #[arg(long)]
    no_open: bool,
    /// The port to listen on, on this machine only; 0 is any [default: 7968, or any if it is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[command(flatten)]
    run: RunFlags,
}

impl View {
    pub fn run(self) -> Result<(), Failure> {
        self.run.start_threads()?;
        let (path, options) = (input::choose(self.file.as_deref())?, self.run.options());
        if options.allow_write {
            let advice = "the preview never writes files; try `lsc derive --watch --allow-write`";
            return Err(Failure::Usage(advice.into()));
        }
        super::watch::require_file(&path, &options)?;
        let unable = |error| Failure::Usage(format!("cannot listen on that port: {error}"));
        let listener = self.listen().map_err(unable)?;
        let address = format!("http://{}/", listener.local_addr().map_err(unable)?);
        terminal::say(&format!("showing {} at {address}; Ctrl-C stops\n", path.display()));
        if !self.no_open {
            let address = address.clone();
            std::thread::spawn(move || open(&address));
        }
        viewer::serve(&listener, &path, &options);
        Ok(())
    }

    fn listen(&self) -> io::Result<TcpListener> {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        self.port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind)
    }
}

fn open(address: &str) {
    let (program, arguments): (_, &[_]) = match std::env::consts::OS {
        "macos" => ("open", &[]),
        "windows" => ("rundll32", &["url.dll,FileProtocolHandler"]),
        _ => ("xdg-open", &[]),
    };
    let mut command = Command::new(program);
    command.args(arguments).arg(address);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    if !command.status().is_ok_and(|status| status.success()) {
        terminal::say("no browser would start, so open that address yourself\n");
    }
}
