//! Chinese buildings, from the grammar's text to a scene of instances.
//!
//! The paper that the Ting follows reports 56,000 to 334,000 polygons in 3 to 6 minutes by hand.

mod common;

use common::{bundled, median_seconds};
use lsc::{Error, Grammar, Options};

const RUNS: usize = 9;
const TARGET_SECONDS: f64 = 0.1;

const MODELS: &[(&str, &[(&str, &str)])] = &[
    ("ting", &[]),
    ("ting", &[("roof", "hip")]),
    ("ting", &[("sides", "6"), ("roof", "hollow")]),
    ("ting", &[("sides", "8"), ("eaves", "2")]),
    ("pailou", &[("style", "pillar")]),
    ("pailou", &[("style", "tiered")]),
    ("pagoda", &[]),
];

fn main() -> Result<(), Error> {
    println!(
        "{:<30} {:>10} {:>11} {:>9} {:>10}",
        "model", "triangles", "compile ms", "total ms", "of 100 ms"
    );
    for &(name, values) in MODELS {
        let options =
            values.iter().fold(Options::new(), |all, (key, value)| all.define(key, value));
        let compile = || Grammar::load(bundled(name), &options);
        let build = || compile()?.derive()?.scene();
        let triangles = build()?.triangles();
        let (compiling, total) = (median_seconds(RUNS, compile), median_seconds(RUNS, build));
        let label =
            values.iter().fold(name.to_owned(), |all, (key, value)| format!("{all} {key}={value}"));
        println!(
            "{label:<30} {triangles:>10} {:>11.1} {:>9.1} {:>9.2}x",
            compiling * 1e3,
            total * 1e3,
            total / TARGET_SECONDS
        );
    }
    Ok(())
}
