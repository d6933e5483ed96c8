//! Shape interpolation: set-up and frames at two sizes, and clustering against plain mean shift.
//!
//! `cargo bench --bench morph` times a jointed limb that it generates.
//! `cargo bench --bench morph -- A.obj B.obj` times those two poses instead.

mod common;

use std::error::Error;

use common::{arguments, median, median_seconds};
use lsc::{Derivation, Grammar, Options};

type Outcome<T> = Result<T, Box<dyn Error>>;

const FRAMES: usize = 5;

/// A tube of about `triangles` triangles, which bends and twists at eight soft joints.
const LIMB: &str = "
param triangles = 10000
let sides = round(sqrt(triangles / 10))
let straight = sweep(circle(1, sides), resample(line(vec3(0, 0, 0), vec3(0, 36, 0)), 5 * sides))
fn turned(p, axis, angle) =
    p * cos(angle) + cross(axis, p) * sin(angle) + axis * dot(axis, p) * (1 - cos(angle))
fn bent(p, height, joint) = joint == 0 ? p :
    let pivot = vec3(0, 4 * joint, 0);
    let axis = normalize(vec3(cos(70 * joint), 0.6, sin(70 * joint)));
    let angle = 65 * smoothstep(pivot.y - 1.2, pivot.y + 1.2, height);
    bent(pivot + turned(p - pivot, axis, angle), height, joint - 1)
let a = straight
let b = reshape(straight, [bent(p, p.y, 8) for p in points(straight)])
";

const FILES: &str = r#"
param source = ""
param target = ""
let a = load_mesh(source, materials: 0)
let b = load_mesh(target, materials: 0)
"#;

/// The part of a grammar that declares the meshes `a` and `b`.
struct Poses {
    text: &'static str,
    options: Options,
}

impl Poses {
    /// A derivation that holds the poses already, and works out `shape` in each step.
    fn start(&self, shape: &str) -> Outcome<Derivation> {
        let text = format!(
            "{}derivation length: {}\nAxiom: Shape(0, a, b)\n\
             Shape(n, old, other) --> Shape(n + 1, {shape}, b)\n\
             homomorphism\nShape(n, shown, other) --> Mesh(shown)\n",
            self.text,
            FRAMES + 1
        );
        Ok(Grammar::compile(&text, &self.options)?.start()?)
    }

    /// Seconds for the set-up and for a frame. At `t` = 0 there is only the set-up to do.
    fn interpolation(&self, method: &str) -> Outcome<[f64; 2]> {
        let shape = format!("interpolate(a, b, n / {}, \"{method}\")", FRAMES + 1);
        let mut derivation = self.start(&shape)?;
        let set_up = step_seconds(&mut derivation);
        Ok([set_up, median((0..FRAMES).map(|_| step_seconds(&mut derivation)).collect())])
    }

    /// The seconds that clustering takes, and the number of parts.
    fn clustering(&self, method: &str) -> Outcome<(f64, usize)> {
        let mut derivation = self.start(&format!("rigid_parts([a, b], method: \"{method}\")"))?;
        let seconds = step_seconds(&mut derivation);
        let folder = tempfile::tempdir()?;
        derivation.scene()?.write(folder.path().join("parts.obj"))?;
        let materials = std::fs::read_to_string(folder.path().join("parts.mtl"))?;
        Ok((seconds, materials.matches("newmtl").count()))
    }

    /// Prints and returns the times for set-up and a frame, without refinement and then with it.
    fn report(&self) -> Outcome<Vec<f64>> {
        println!("{} triangles", self.start("a")?.scene()?.triangles());
        let mut times = Vec::new();
        for method in ["parts", "refined"] {
            let [set_up, frame] = self.interpolation(method)?;
            println!("  {method:8} set-up {:7.1} ms, frame {:7.1} ms", 1e3 * set_up, 1e3 * frame);
            times.extend([set_up, frame]);
        }
        Ok(times)
    }

    fn compare_clustering(&self) -> Outcome<()> {
        let (fast, parts) = self.clustering("multiresolution")?;
        println!("  coarse to fine   {:7.1} ms, {parts} parts", 1e3 * fast);
        let (plain, parts) = self.clustering("plain")?;
        let ratio = plain / fast;
        println!("  plain mean shift {:7.1} ms, {parts} parts: {ratio:.1}× as long", 1e3 * plain);
        Ok(())
    }
}

fn step_seconds(derivation: &mut Derivation) -> f64 {
    median_seconds(1, || derivation.advance().unwrap_or_else(|error| panic!("{error}")))
}

fn main() -> Outcome<()> {
    if let [source, target] = &arguments()[..] {
        let options = Options::new().define("source", source).define("target", target);
        let poses = Poses { text: FILES, options };
        poses.report()?;
        return poses.compare_clustering();
    }
    let limb =
        |size: usize| Poses { text: LIMB, options: Options::new().define("triangles", size) };
    let small = limb(10_000).report()?;
    limb(10_000).compare_clustering()?;
    let large = limb(100_000).report()?;
    println!("growth at ten times the triangles");
    let names = ["parts, set-up", "parts, frame", "refined, set-up", "refined, frame"];
    for (name, (small, large)) in names.iter().zip(small.iter().zip(large)) {
        println!("  {name:16} {:.1}×", large / small);
    }
    Ok(())
}
