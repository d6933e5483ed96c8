//! Notices when a file that a run has read is saved, made or removed.
//!
//! It polls. A run reads few files, and polling also works for editors that save by renaming, for
//! folders that don't exist yet, and on network drives.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use super::Files;

const POLL: Duration = Duration::from_millis(40);

/// A job this young may finish though it is stale, or a moving slider would never show anything.
const GRACE: Duration = Duration::from_millis(400);

/// A file's time and length. `None` if it is missing.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Watches what is read through one [`Files`], for one run.
pub(crate) struct Watch {
    files: Arc<Files>,
    started: SystemTime,
    stamps: BTreeMap<PathBuf, Stamp>,
}

impl Watch {
    pub fn new(files: Arc<Files>) -> Self {
        Self { files, started: SystemTime::now(), stamps: BTreeMap::new() }
    }

    /// Runs a job, and returns once it is stale: a file has changed, or `asked` has a message.
    /// If the job is still running then, `cancelled` tells it to stop.
    pub fn run(mut self, asked: Receiver<()>, cancelled: &AtomicBool, job: impl FnOnce()) {
        let (running, finished) = mpsc::channel::<()>();
        let grace_ends = Instant::now() + GRACE;
        thread::scope(|scope| {
            scope.spawn(move || {
                self.wait(&asked);
                let grace = grace_ends.saturating_duration_since(Instant::now());
                if finished.recv_timeout(grace) == Err(RecvTimeoutError::Timeout) {
                    cancelled.store(true, Ordering::Relaxed);
                }
            });
            job();
            drop(running);
        });
    }

    fn wait(&mut self, asked: &Receiver<()>) {
        loop {
            let is_asked = match asked.recv_timeout(POLL) {
                Err(RecvTimeoutError::Disconnected) => {
                    thread::sleep(POLL);
                    false
                }
                answer => answer.is_ok(),
            };
            if self.poll() {
                return self.settle();
            }
            if is_asked {
                return;
            }
        }
    }

    /// An editor may save in several writes; but a file may also never rest.
    fn settle(&mut self) {
        for _ in 0..25 {
            thread::sleep(POLL);
            if !self.poll() {
                return;
            }
        }
    }

    /// Whether a file has changed since the last poll.
    fn poll(&mut self) -> bool {
        let mut changed = false;
        for path in self.files.dependencies() {
            let now = stamp(&path);
            // A file seen for the first time may have been saved since it was read.
            let is_fresh = |(time, _)| (self.started..=SystemTime::now()).contains(&time);
            changed |=
                self.stamps.insert(path, now).map_or(now.is_some_and(is_fresh), |s| s != now);
        }
        changed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_file_that_appears_cancels_the_job() {
        let (folder, files) = (tempfile::tempdir().unwrap(), Arc::new(Files::default()));
        let (path, cancelled) = (folder.path().join("later.lsys"), AtomicBool::new(false));
        let mut watch = Watch::new(files.clone());
        assert!(files.read_path(&path).is_err());
        assert!(!watch.poll());
        watch.run(mpsc::channel().1, &cancelled, || {
            fs::write(&path, "Axiom: F").unwrap();
            while !cancelled.load(Ordering::Relaxed) {
                thread::sleep(POLL);
            }
        });
        assert!(files.read_path(&path).is_ok() && cancelled.into_inner());
    }

    #[test]
    fn only_files_that_were_read_count() {
        let (folder, files) = (tempfile::tempdir().unwrap(), Arc::new(Files::default()));
        let [input, output] = ["in.lsys", "out.obj"].map(|name| folder.path().join(name));
        fs::write(&input, "Axiom: F").unwrap();
        let mut watch = Watch::new(files.clone());
        files.read_path(&input).unwrap();
        watch.poll();
        fs::write(&output, "Axiom: FF").unwrap();
        assert!(!watch.poll());
        fs::rename(&output, &input).unwrap();
        assert!(watch.poll());
    }
}
