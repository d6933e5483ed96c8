//! Threads for the stages that recurse over a syntax tree.

use std::{panic, thread};

/// Enough for the deepest tree that the limits on nesting let through.
const STACK_BYTES: usize = 64 << 20;

/// Runs `work` on a thread with a large stack, while this one runs `meanwhile`.
pub(crate) fn with_large_stack<T: Send, U>(
    work: impl Fn() -> T + Sync,
    meanwhile: impl FnOnce() -> U,
) -> (T, U) {
    thread::scope(|scope| {
        let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work);
        let other = meanwhile();
        let done =
            spawned.map(|thread| thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        (done.unwrap_or_else(|_| work()), other)
    })
}
