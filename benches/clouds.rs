//! The cloud thesis's heaviest case: structures 3 and 2 in turn, six levels deep, a frame a step.
//!
//! `cargo bench --bench clouds -- model.l` times another grammar in its place.

mod common;

use std::hint::black_box;
use std::time::Instant;

use common::{arguments, bundled, median};
use lsc::{Error, Grammar, Options, Picture};

/// The frames a second that the thesis reports for this case, on its own hardware.
const THESIS_RATE: f64 = 0.40;

const RUNS: usize = 3;

/// For each frame, the seconds for its step and scene, and those with its picture as well.
fn play(grammar: &Grammar) -> Result<Vec<[f64; 2]>, Error> {
    let (mut derivation, mut frames) = (grammar.start()?, Vec::new());
    loop {
        let start = Instant::now();
        if !derivation.advance()? {
            return Ok(frames);
        }
        // Steps that draw nothing yet would flatter the mean.
        let Ok(scene) = derivation.scene() else { continue };
        let modelled = start.elapsed().as_secs_f64();
        black_box(scene.pixels(&Picture::default())?);
        frames.push([modelled, start.elapsed().as_secs_f64()]);
    }
}

fn main() -> Result<(), Error> {
    let case = [("head", 1), ("tail", 0), ("structure", 3), ("second", 2), ("levels", 6)];
    let options = Options::new().steps(25);
    let grammar = match arguments().first() {
        Some(path) => Grammar::load(path, &options)?,
        None => {
            let options = case.iter().fold(options, |all, (name, value)| all.define(name, value));
            Grammar::load(bundled("clouds"), &options)?
        }
    };
    let runs: Vec<_> = (0..RUNS).map(|_| play(&grammar)).collect::<Result<_, _>>()?;
    println!("{} triangles in the last frame", grammar.derive()?.scene()?.triangles());
    for (part, name) in ["derivation and scene", "whole 800x800 frame"].into_iter().enumerate() {
        let mean =
            |run: &Vec<[f64; 2]>| run.iter().map(|f| f[part]).sum::<f64>() / run.len() as f64;
        let rate = 1.0 / median(runs.iter().map(mean).collect());
        let last_rate =
            1.0 / median(runs.iter().filter_map(|run| Some(run.last()?[part])).collect());
        println!(
            "{name}: {rate:.1} a second on average ({:.0} times the thesis's figure), \
             {last_rate:.1} at the last step",
            rate / THESIS_RATE
        );
    }
    Ok(())
}
