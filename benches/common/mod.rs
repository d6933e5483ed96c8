//! Timing, for benchmarks that print their own figures and ratios.

// Each benchmark is a crate of its own, and uses only some of this.
#![allow(dead_code)]

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

/// The median time of some runs, in seconds.
pub fn median_seconds<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let mut time = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64()
    };
    median((0..runs).map(&mut time).collect())
}

pub fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

/// The path of a grammar in `grammars/`.
pub fn bundled(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "grammars", &format!("{name}.lsys")].iter().collect()
}

/// What follows `--` on cargo's command line, without the flag that cargo adds.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect()
}
