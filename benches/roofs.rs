//! Times roofs on a map of 10,000 footprints, on one thread and on all, and on large outlines.
//!
//! `cargo bench --bench roofs -- MAP.geojson...` also times each feature of those planar maps.

mod common;

use std::f64::consts::TAU;
use std::fs;

use common::{arguments, median_seconds};
use lsc::{Grammar, Options};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde_json::{Value, json};

type Ring = Vec<[f64; 2]>;

const FOOTPRINTS: usize = 10_000;

/// The work that CGAL's times are for.
const SKELETON: &str = r#"
param footprints = ""
param crs = ""
let outlines = footprint_polygons(load_footprints(footprints, crs))
Axiom: for (outline in outlines) { F(skeleton_height(straight_skeleton(outline))) }
"#;
const SOLID: &str = include_str!("../grammars/roof.lsys");

fn main() {
    let mut generator = ChaCha8Rng::seed_from_u64(1);
    let mut random = move || f64::from(generator.next_u32()) / f64::from(u32::MAX);

    let town: Vec<Value> = (0..FOOTPRINTS).map(|plot| feature(house(plot, &mut random))).collect();
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let (alone, together) = (one_thread.install(|| seconds(SOLID, &town)), seconds(SOLID, &town));
    let (threads, gain) = (rayon::current_num_threads(), alone / together);
    println!("{FOOTPRINTS} footprints, from file to solids");
    println!("  1 thread {alone:.3} s; {threads} threads {together:.3} s, {gain:.1} times as fast");

    for corners in [1_000, 10_000] {
        time_outline(&format!("star of {corners} corners"), feature(star(corners, &mut random)));
        time_outline(&format!("stair of {corners} corners"), feature(stair(corners, &mut random)));
    }
    for path in arguments() {
        let map: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
        for feature in map["features"].as_array().unwrap() {
            time_outline(&feature["properties"]["name"].to_string(), feature.clone());
        }
    }
}

/// A feature may give CGAL's time for its skeleton, as the property `cgal_seconds`.
fn time_outline(name: &str, feature: Value) {
    let cgal = feature["properties"]["cgal_seconds"].as_f64();
    let features = [feature];
    println!("{name}");
    for (work, grammar) in [("skeleton", SKELETON), ("solid", SOLID)] {
        let ours = seconds(grammar, &features);
        let ratio =
            |theirs: f64| format!(", {:.0} times as fast as CGAL's skeleton", theirs / ours);
        println!("  {work} {ours:.4} s{}", cgal.map(ratio).unwrap_or_default());
    }
}

/// How long a grammar takes from a file of these features to a scene.
fn seconds(grammar: &str, features: &[Value]) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let map = folder.path().join("map.geojson");
    let collection = json!({"type": "FeatureCollection", "features": features});
    fs::write(&map, collection.to_string()).unwrap();
    let options = Options::new().define("footprints", map.display()).define("crs", "planar");
    median_seconds(3, || {
        let grammar = Grammar::compile(grammar, &options).unwrap();
        let triangles = grammar.derive().unwrap().scene().unwrap().triangles();
        assert!(triangles as usize >= 8 * features.len());
    })
}

fn feature(ring: Ring) -> Value {
    json!({"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [ring]}})
}

/// A right-angled outline of 4 to 16 corners, turned at random on its plot of a square town.
fn house(plot: usize, random: &mut impl FnMut() -> f64) -> Ring {
    let (mut ring, mut east) = (vec![[0.0, 0.0]], 0.0);
    for _ in 0..=plot % 7 {
        let (width, south) = (2.0 + 2.0 * random(), -6.0 - 8.0 * random());
        ring.extend([[east, south], [east + width, south]]);
        east += width;
    }
    ring.push([east, 0.0]);
    let (sin, cos) = libm::sincos(TAU * random());
    let [left, bottom] = [plot % 100, plot / 100].map(|place| 60.0 * place as f64);
    ring.iter().map(|[x, y]| [left + cos * x - sin * y, bottom + sin * x + cos * y]).collect()
}

/// Spikes of random length, so that about half the corners are reflex.
fn star(corners: usize, random: &mut impl FnMut() -> f64) -> Ring {
    let corner = |index: usize| {
        let (sin, cos) = libm::sincos(TAU * index as f64 / corners as f64);
        let radius = 50.0 + 50.0 * random();
        [radius * cos, radius * sin]
    };
    (0..corners).map(corner).collect()
}

/// A band of steps of whole lengths, so that many events coincide.
fn stair(corners: usize, random: &mut impl FnMut() -> f64) -> Ring {
    let (mut corner, mut lower) = ([0.0, 0.0], Vec::new());
    for index in 0..corners / 2 {
        corner[index % 2] += (1.0 + 3.0 * random()).round();
        lower.push(corner);
    }
    let upper = lower.iter().rev().map(|[x, y]| [x - 4.0, y + 4.0]);
    lower.iter().copied().chain(upper).collect()
}
