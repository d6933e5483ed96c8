//! Streams a file: threads format short jobs while the caller writes the jobs before them. Memory
//! does not grow with the file, and the bytes do not depend on the number of threads.

use std::io::{self, Write};

/// Formats jobs in parallel, and writes their bytes in order.
pub(super) fn in_order<Job: Sync>(
    mut jobs: impl Iterator<Item = Job>,
    out: &mut dyn Write,
    format: impl Fn(&Job, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let width = 4 * rayon::current_num_threads();
    let (mut ready, mut filling) = (Vec::<Vec<u8>>::new(), Vec::<Vec<u8>>::new());
    loop {
        let batch: Vec<Job> = jobs.by_ref().take(width).collect();
        filling.resize_with(batch.len(), Vec::new);
        rayon::in_place_scope(|scope| {
            for (job, buffer) in batch.iter().zip(&mut filling) {
                scope.spawn(|_| {
                    // On the stack, its length shares no cache line with another thread's.
                    let mut bytes = std::mem::take(buffer);
                    bytes.clear();
                    format(job, &mut bytes);
                    *buffer = bytes;
                });
            }
            ready.iter().try_for_each(|bytes| out.write_all(bytes))
        })?;
        if batch.is_empty() {
            return Ok(());
        }
        std::mem::swap(&mut ready, &mut filling);
    }
}
