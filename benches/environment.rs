//! One step of an open L-system with 10,000 and with 100,000 queries, in each built-in environment.
//!
//! The discs lie in a field, where each touches a few others, or in one heap, where all touch. If
//! every pair were compared, ten times the queries would take a hundred times as long.

mod common;

use std::error::Error;
use std::fs;

use common::median_seconds;
use lsc::{Grammar, Options};

const RUNS: usize = 5;
const COUNTS: [usize; 2] = [10_000, 100_000];

const ENVIRONMENTS: &[(&str, &str)] =
    &[("honda81", "radius: 1"), ("ecosystem", "vigor: off"), ("ecosystem", "vigor: on")];

const MODEL: &str = "
param count = 1
param side = 1
derivation length: 1
Axiom: for (i in 0..count) { [ @M(ran(side), 0, ran(side)) ?E(0.3 + ran(0.4), ran(1)) ] }
";

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let specification = folder.path().join("field.e");
    println!("{:<32} {:>10} {:>10} {:>7}", "environment", "10,000 ms", "100,000 ms", "ratio");
    for (name, setting) in ENVIRONMENTS {
        fs::write(&specification, format!("executable: {name} spec\nturtle position: %g %g %g\n"))?;
        fs::write(folder.path().join("spec"), setting)?;
        for (layout, spacing) in [("field", 1.0), ("heap", 0.001)] {
            let mut seconds = [0.0; 2];
            for (seconds, count) in seconds.iter_mut().zip(COUNTS) {
                let side = spacing * (count as f64).sqrt();
                let options = Options::new().define("count", count).define("side", side);
                let grammar = Grammar::compile(MODEL, &options.environment(&specification))?;
                grammar.derive()?;
                *seconds = median_seconds(RUNS, || grammar.derive());
            }
            let (label, [few, many]) = (format!("{name}, {setting}, {layout}"), seconds);
            println!("{label:<32} {:>10.1} {:>10.1} {:>6.1}x", few * 1e3, many * 1e3, many / few);
        }
    }
    Ok(())
}
