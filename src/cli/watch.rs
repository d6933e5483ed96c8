//! `lsc derive --watch`

use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};

use super::{Failure, input, terminal};
use crate::Options;
use crate::source::Files;
use crate::source::watch;

/// A grammar to follow may be wrong, but a misspelt name is better told at once.
pub(super) fn require_file(path: &Path, options: &Options) -> Result<(), Failure> {
    if input::is_standard_stream(path) {
        return Err(Failure::Usage("standard input cannot be watched; name a file".into()));
    }
    input::read(path, &options.files()).map(drop)
}

/// Calls `once` again whenever a file that it read has changed, until the process ends.
pub(super) fn repeat(
    path: &Path,
    mut options: Options,
    once: impl Fn(&Options, Arc<Files>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    require_file(path, &options)?;
    loop {
        options.controls.cancelled = Arc::default();
        let (files, cancelled) = (options.files(), &options.controls.cancelled);
        watch(&files, mpsc::channel().1, cancelled, || match once(&options, files.clone()) {
            Ok(()) => terminal::say("up to date; watching for changes\n"),
            Err(_) if cancelled.load(Ordering::Relaxed) => {
                terminal::say("changed; starting again\n")
            }
            Err(failure) => {
                failure.report();
                terminal::say("the earlier output is kept; watching for changes\n");
            }
        });
    }
}
