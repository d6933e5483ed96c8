//! A child process that can neither block its parent nor outlive it.
//!
//! One thread writes to it and another reads from it, so the caller only ever waits on a channel,
//! with a deadline. It leads a process group of its own, so that what it starts ends with it.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempPath;

use super::Trouble;
use crate::limits::MAX_ANSWER_BYTES;

const BLOCK_BYTES: usize = 1 << 14;
const WAITING_BLOCKS: usize = 16;

/// How long a process that has closed its output is given to say how it ended.
const STATUS_GRACE: Duration = Duration::from_millis(500);
const POLL_INTERVAL: Duration = Duration::from_millis(1);

/// The id of each running process, and the temporary file that it was given.
static RUNNING: Mutex<Vec<(u32, Option<PathBuf>)>> = Mutex::new(Vec::new());

fn running() -> MutexGuard<'static, Vec<(u32, Option<PathBuf>)>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends all environment programs, for an exit that runs no destructors. None can start afterwards.
#[cfg(feature = "cli")]
pub(crate) fn stop_programs() {
    let running = running();
    for (id, file) in running.iter() {
        kill_group(*id);
        let _ = file.as_ref().map(std::fs::remove_file);
    }
    std::mem::forget(running);
}

pub(super) struct Process {
    child: Child,
    input: Sender<String>,
    output: Receiver<Vec<u8>>,
    received: Vec<u8>,
    /// How much of `received` has been read.
    taken: usize,
    _file: Option<TempPath>,
}

impl Process {
    /// `file` is removed when the process ends.
    pub fn start(mut command: Command, file: Option<TempPath>) -> io::Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        isolate(&mut command);
        let (input, to_write) = mpsc::channel();
        let (started, child) = mpsc::channel();
        let mut running = running();
        // Linux ties a child's life to the thread that starts it, so that must be one that lasts.
        thread::Builder::new().spawn(move || start_and_feed(command, &started, &to_write))?;
        let mut child: Child = child.recv().map_err(io::Error::other)??;
        running.push((child.id(), file.as_deref().map(PathBuf::from)));
        drop(running);

        let stdout = child.stdout.take().expect("its output is piped");
        let (blocks, output) = mpsc::sync_channel(WAITING_BLOCKS);
        let this = Self { child, input, output, received: Vec::new(), taken: 0, _file: file };
        thread::Builder::new().spawn(move || forward(stdout, &blocks))?;
        Ok(this)
    }

    /// If the process is gone, the next read says so.
    pub fn send(&self, text: String) {
        let _ = self.input.send(text);
    }

    pub fn expect_byte(&mut self, byte: u8, deadline: Instant) -> Result<(), Trouble> {
        while self.unread().is_empty() {
            self.receive(deadline)?;
        }
        if self.unread()[0] != byte {
            return Err(Trouble::NoGreeting(String::from_utf8_lossy(self.unread()).into_owned()));
        }
        self.taken += 1;
        Ok(())
    }

    pub fn line(&mut self, deadline: Instant) -> Result<String, Trouble> {
        loop {
            let unread = self.unread();
            match unread.iter().take(MAX_ANSWER_BYTES + 1).position(|&byte| byte == b'\n') {
                Some(end) => {
                    let line = String::from_utf8_lossy(&unread[..end]).into_owned();
                    self.taken += end + 1;
                    return Ok(line);
                }
                None if unread.len() > MAX_ANSWER_BYTES => return Err(Trouble::EndlessLine),
                None => self.receive(deadline)?,
            }
        }
    }

    fn unread(&self) -> &[u8] {
        &self.received[self.taken..]
    }

    fn receive(&mut self, deadline: Instant) -> Result<(), Trouble> {
        self.received.drain(..std::mem::take(&mut self.taken));
        let left = deadline.checked_duration_since(Instant::now()).ok_or(Trouble::Stalled)?;
        match self.output.recv_timeout(left) {
            Ok(block) => self.received.extend(block),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Trouble::Ended(self.await_end(Instant::now() + STATUS_GRACE)));
            }
            // What it started may hold the pipe open after it has ended.
            Err(RecvTimeoutError::Timeout) => {
                let status = self.child.try_wait().ok().flatten();
                return Err(status.map_or(Trouble::Stalled, |_| Trouble::Ended(status)));
            }
        }
        Ok(())
    }

    /// Waits for the process to end by itself, and drops whatever it still writes.
    pub fn await_end(&mut self, deadline: Instant) -> Option<ExitStatus> {
        loop {
            let status = self.child.try_wait().ok()?;
            if status.is_some() || Instant::now() >= deadline {
                return status;
            }
            if self.output.try_recv().is_err() {
                thread::sleep(POLL_INTERVAL);
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let id = self.child.id();
        kill_group(id);
        let _ = self.child.kill();
        running().retain(|(other, _)| *other != id);
        let _ = self.child.wait();
    }
}

fn start_and_feed(
    mut command: Command,
    started: &Sender<io::Result<Child>>,
    texts: &Receiver<String>,
) {
    let mut child = command.spawn();
    let stdin = child.as_mut().ok().and_then(|child| child.stdin.take());
    let _ = started.send(child);
    let Some(mut stdin) = stdin else { return };
    for text in texts {
        let _ = stdin.write_all(text.as_bytes());
    }
}

fn forward(mut stdout: ChildStdout, blocks: &SyncSender<Vec<u8>>) {
    let mut block = [0; BLOCK_BYTES];
    loop {
        match stdout.read(&mut block) {
            Ok(length) if length > 0 && blocks.send(block[..length].to_vec()).is_ok() => {}
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => return,
        }
    }
}

#[cfg(unix)]
fn isolate(command: &mut Command) {
    use std::os::unix::process::CommandExt;

    command.process_group(0);
    // No handler sees a SIGKILL, after which a program that ignores the end of its input would run
    // for ever.
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    #[cfg(target_os = "linux")]
    unsafe {
        command.pre_exec(|| Ok(nix::sys::prctl::set_pdeathsig(nix::sys::signal::SIGKILL)?));
    }
}

#[cfg(unix)]
fn kill_group(leader: u32) {
    let group = nix::unistd::Pid::from_raw(leader.cast_signed());
    let _ = nix::sys::signal::killpg(group, nix::sys::signal::SIGKILL);
}

/// Elsewhere, the console sends Ctrl-C to all its processes.
#[cfg(not(unix))]
fn isolate(_: &mut Command) {}

#[cfg(not(unix))]
fn kill_group(_: u32) {}
