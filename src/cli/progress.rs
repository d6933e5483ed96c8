//! A progress bar on a terminal, which appears only once the work proves long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(700);
const REDRAW: Duration = Duration::from_millis(200);

/// Dropping it wipes the bar.
pub(super) struct Progress {
    bar: ProgressBar,
    /// The thread that draws it ends when the sender is dropped.
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:9} [{bar:32}] {pos}/{len} {elapsed}");
        let bar = ProgressBar::hidden().with_style(style.expect("it parses").progress_chars("=> "));
        let (sender, done) = mpsc::channel();
        let shown = bar.clone();
        let paint = move || {
            if done.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                shown.set_draw_target(ProgressDrawTarget::stderr());
                shown.tick();
                while done.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                    shown.tick();
                }
            }
        };
        let thread = io::stderr().is_terminal().then(|| thread::Builder::new().spawn(paint));
        Self { bar, painter: thread.and_then(Result::ok).map(|thread| (sender, thread)) }
    }

    pub fn begin(&self, task: &'static str, parts: usize) {
        self.bar.set_message(task);
        self.bar.set_length(parts as u64);
        self.bar.set_position(0);
    }

    pub fn advance(&self) {
        self.bar.inc(1);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.painter.take() {
            drop(sender);
            let _ = thread.join();
        }
        self.bar.finish_and_clear();
    }
}
