//! Times encoding a mesh as a displacement map, and eroding it.
//!
//! `cargo bench --bench erosion` uses a generated boulder; `-- statue.obj` uses that file.

mod common;

use common::{arguments, median, median_seconds};
use lsc::{Derivation, Grammar, Options};

const STEPS: usize = 100;

/// A boulder of about 70,000 triangles, with lumps at three scales.
const SHAPE: &str = "
fn lumps(p, n) = sin(n * p.x + 40) * sin(n * p.y + 110) * sin(n * p.z + 10)
let ball = sphere(1, 266)
param shape = reshape(ball,
    [p * (1 + 0.2 * lumps(p, 230) + 0.05 * lumps(p, 800) + 0.006 * lumps(p, 3000)) for p in points(ball)])
";

fn main() {
    let options = arguments().iter().fold(Options::new(), |all, path| all.define("shape", path));
    let start = |model: &str| {
        let grammar = Grammar::compile(&format!("{SHAPE}{model}"), &options.clone().steps(STEPS));
        grammar.and_then(|grammar| grammar.start()).unwrap_or_else(|error| panic!("{error}"))
    };
    let seconds =
        |value: &str| median_seconds(3, || start(&format!("module Keep(x)\nAxiom: Keep({value})")));

    let loaded = seconds("shape");
    let encoded = seconds("displacement_map(shape)");
    let prepared = seconds("weathering(displacement_map(shape), stone())");
    let mut report =
        start("Axiom: Mesh(base_mesh(report_displacement(displacement_map(shape), shape)))");
    println!("{}", report.take_warnings().concat().trim());
    println!(
        "encoding: {:.2} s; preparing to erode: {:.2} s",
        encoded - loaded,
        prepared - encoded
    );

    for (name, wind) in [("steady", "vec3(0, 0, -1)"), ("veering", "vec3(sin(step()), 0, -1)")] {
        let model = format!(
            "Axiom: Rock(weathering(displacement_map(shape), stone()))\n\
             Rock(state) --> Rock(erode(state, {wind}))\n\
             homomorphism\n\
             Rock(state) --> Mesh(eroded_mesh(state))"
        );
        let rate = median((0..3).map(|_| sample_steps_a_second(start(&model))).collect());
        println!("eroding in a {name} wind: {:.1} million sample-steps a second", rate / 1e6);
    }
}

fn sample_steps_a_second(mut derivation: Derivation) -> f64 {
    // A closed surface has two triangles for each sample.
    let samples = derivation.scene().unwrap().triangles() / 2;
    let seconds = median_seconds(1, || while derivation.advance().unwrap() {});
    samples as f64 * derivation.step() as f64 / seconds
}
