//! Writing a million triangles, against copying a file of the same size.

mod common;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::time::Instant;

use common::median;
use lsc::{Grammar, Options};

const RUNS: usize = 9;

const FORKS: &str = "[+(30) /(80) A(s * 0.8)] [-(25) /(70) A(s * 0.8)]";

/// Each has about a million triangles.
fn models() -> [(&'static str, String); 3] {
    let balls = format!("A(s) --> #(s / 10) F(s) @O(s / 8) {FORKS}");
    [
        (
            "cylinders",
            format!("derivation length: 14\nAxiom: A(1)\nA(s) --> #(s / 10) F(s) {FORKS}"),
        ),
        ("spheres", format!("derivation length: 10\nAxiom: A(1)\n{balls}")),
        ("one mesh", format!("Axiom: Mesh(scale(grow(10) {{ A(1) }}, 2))\n{balls}")),
    ]
}

/// The file is new each time: replacing one makes some file systems wait for the disk.
fn seconds_to_make(path: &Path, make: impl FnOnce()) -> f64 {
    let _ = fs::remove_file(path);
    let start = Instant::now();
    make();
    start.elapsed().as_secs_f64()
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    println!("model      triangles  format      MB  write ms  copy ms  ratio");
    for (name, text) in models() {
        let scene = Grammar::compile(&text, &Options::new())?.derive()?.scene()?;
        for format in ["ply", "obj", "glb"] {
            let [path, copy] =
                ["model", "copy"].map(|stem| folder.path().join(stem).with_extension(format));
            let pair = |_| {
                let writing = seconds_to_make(&path, || scene.write(&path).unwrap());
                (writing, seconds_to_make(&copy, || _ = fs::copy(&path, &copy).unwrap()))
            };
            let (writing, copying) = (0..RUNS).map(pair).unzip();
            let (writing, copying) = (median(writing) * 1e3, median(copying) * 1e3);
            let (triangles, size) = (scene.triangles(), fs::metadata(&path)?.len() as f64 / 1e6);
            let ratio = writing / copying;
            println!(
                "{name:10} {triangles:9}  {format:6} {size:7.1} {writing:9.1} {copying:8.1} {ratio:6.1}"
            );
        }
    }
    println!("aims: PLY at most 3 times the copy, OBJ at most 8");
    Ok(())
}
