//! Notices when a file that a run has read is saved, made or removed.
//!
//! It polls. A run reads few files, and polling also works for editors that save by renaming, for
//! folders that don't exist yet, and on network drives.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::Files;

const POLL: Duration = Duration::from_millis(40);

/// A job this young may finish though it is stale, or a moving slider would never show anything.
const GRACE: Duration = Duration::from_millis(400);

/// Runs a job that reads through `files`, and returns once it is stale: a file has
/// changed, or `asked` has a message. If it is still running then, `cancelled` tells it to stop.
pub(crate) fn watch(
    files: &Files,
    asked: Receiver<()>,
    cancelled: &AtomicBool,
    job: impl FnOnce(),
) {
    let (running, finished) = mpsc::channel::<()>();
    let grace_ends = Instant::now() + GRACE;
    thread::scope(|scope| {
        scope.spawn(move || {
            wait(files, &asked);
            let grace = grace_ends.saturating_duration_since(Instant::now());
            if finished.recv_timeout(grace) == Err(RecvTimeoutError::Timeout) {
                cancelled.store(true, Ordering::Relaxed);
            }
        });
        job();
        drop(running);
    });
}

fn wait(files: &Files, asked: &Receiver<()>) {
    while files.changes().is_empty() {
        match asked.recv_timeout(POLL) {
            Ok(()) => return,
            Err(RecvTimeoutError::Disconnected) => thread::sleep(POLL),
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
    // An editor may save in several writes; but a file may also never rest.
    for _ in 0..25 {
        let before = files.changes();
        thread::sleep(POLL);
        if files.changes() == before {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_file_that_appears_or_is_replaced_counts_and_others_do_not() {
        let folder = tempfile::tempdir().unwrap();
        let [input, other] = ["in.lsys", "other"].map(|name| folder.path().join(name));
        for text in ["Axiom: F", "Axiom: FF"] {
            let files = Files::default();
            let _ = files.read_path(&input);
            fs::write(&other, text).unwrap();
            assert_eq!(files.changes().len(), 0);
            fs::rename(&other, &input).unwrap();
            assert_eq!(files.changes().len(), 1);
        }
    }
}
