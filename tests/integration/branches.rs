//! Rigs, tables and fractions of a step, from the command line.

use std::fs;
use std::path::Path;

use glam::DVec3;
use lsc::{Grammar, Options};
use serde_json::Value;

use crate::common::{folder_with, lsc};

fn description(glb: &Path) -> Value {
    let bytes = fs::read(glb).unwrap();
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    serde_json::from_slice(&bytes[20..20 + length]).unwrap()
}

#[test]
fn a_rig_has_the_joints_that_are_asked_for_up_to_its_limit() {
    let folder = folder_with(&[("a.lsys", "view sides: 3\nAxiom: for (i in 0..9000) { F } @O @O")]);
    let derive = |flags: &[&str]| {
        lsc(folder.path(), &[&["derive", "a.lsys", "-o", "a.glb"], flags].concat())
    };
    for (flags, joints) in
        [(&["--rig"][..], 128..=256), (&["--rig", "1"], 1..=1), (&["--rig", "4096"], 2048..=4096)]
    {
        derive(flags).succeeds();
        let glb = description(&folder.path().join("a.glb"));
        assert!(joints.contains(&glb["skins"][0]["joints"].as_array().unwrap().len()));
        let meshes = glb["nodes"].as_array().unwrap().iter().filter(|node| node["mesh"].is_u64());
        assert_eq!(meshes.map(|node| &node["skin"]).collect::<Vec<_>>(), [0]);
    }
    derive(&["--rig", "4097"]).fails_with(2, "4096");
    derive(&["--rig", "0"]).fails_with(2, "1..=");
}

#[test]
fn a_rig_or_a_table_that_can_hold_nothing_is_reported() {
    let folder = folder_with(&[("a.lsys", "Axiom: @O")]);
    let derive = |flags: &[&str]| lsc(folder.path(), &[&["derive", "a.lsys"], flags].concat());
    derive(&["--rig", "-o", "a.obj"]).fails_with(2, "NAME.glb");
    for flags in [&["--rig", "-o", "a.glb"][..], &["-o", "a.csv"]] {
        assert!(derive(flags).stderr.contains("no segments"));
    }
}

/// The area and the six sides of the box of a model's mesh.
fn figures(file: &str, text: &str, steps: f64) -> [f64; 7] {
    let folder =
        folder_with(&[(file, text), ("a.v", "line style: cylinder\ninitial line width: 0.2")]);
    let grammar = Grammar::load(folder.path().join(file), &Options::new().fractional_steps(steps));
    let path = folder.path().join("a.obj");
    grammar.unwrap().derive().unwrap().scene().unwrap().write(&path).unwrap();
    let (mut points, mut area) = (Vec::new(), 0.0);
    for line in fs::read_to_string(path).unwrap().lines() {
        let mut words = line.split(' ').skip(1).map(|word| word.split('/').next().unwrap());
        let mut number = || words.next().unwrap().parse::<f64>().unwrap();
        if line.starts_with("v ") {
            points.push(DVec3::new(number(), number(), number()));
        } else if line.starts_with("f ") {
            let [a, b, c] = [(); 3].map(|()| points[number() as usize - 1]);
            area += (b - a).cross(c - a).length() / 2.0;
        }
    }
    let [min, max] =
        [DVec3::min, DVec3::max].map(|pick| points.iter().copied().reduce(pick).unwrap());
    [area, min.x, min.y, min.z, max.x, max.y, max.z]
}

const GROWING: &[(&str, &str)] = &[
    (
        "tips.lsys",
        "Axiom: A(2)\nA(l) --> #(l / 5) F(l) /(100) [ &(40) A(l * 0.7) ] [ ^(20) A(l * 0.8) ]",
    ),
    (
        "apex.lsys",
        "Axiom: A\nA --> F [ +(50) F @O(0.4) ] &(20) /(137) A\nhomomorphism\nA --> @O(1)",
    ),
    ("edges.lsys", "Axiom: F(9)\nF(x) --> F(x / 3) +(70) F(x / 3) -(140) F(x / 2)"),
    (
        "cut.lsys",
        "Axiom: F [ +(80) F A(2) F(3) @O(2) ] F\nA(n) : n > 0 --> A(n - 1)\nA(n) --> %\nF --> F(2)",
    ),
    (
        "blades.lsys",
        "Axiom: F A\nA --> [ &(60) { . +(30) f -(60) f -(120) f } ] /(100) @Di(1.2) F A",
    ),
    ("aimed.lsys", "Axiom: F A @O(1)\nA --> Aim(vec3(1, 1, 0)) Move(vec3(0, 1, 1)) F(2) A"),
    ("bent.lsys", "view tropisms: [tropism(vec3(1, -1, 0), 0.4)]\nAxiom: F A F\nA --> A F"),
    ("tube.l", "Axiom: @GsfA(1)@Ge\nA(w) --> @Gc+(30)f#(w/4)[@O(w)]A(w*0.9)"),
    ("chance.l", "Axiom: A\nA --> F(1+ran(1))[+A]-(ran(30))A\nhomomorphism\nA --> @O(1)"),
];

#[test]
fn a_model_grows_from_one_step_to_the_next_with_no_jump() {
    let shares = [0.0, 0.0001, 0.1, 0.2, 0.3, 0.4, 0.4999, 0.5001, 0.6, 0.7, 0.8, 0.9, 0.9999, 1.0];
    for (file, text) in GROWING {
        let frames = shares.map(|share| figures(file, text, 3.0 + share));
        let size = (frames[0][5] - frames[0][2]).max(frames[0][4] - frames[0][1]);
        let distance = |[a, b]: &[[f64; 7]; 2]| {
            (1..7).map(|at| (a[at] - b[at]).abs() / size).sum::<f64>()
                + (a[0] - b[0]).abs() / frames[0][0]
        };
        let changes: Vec<f64> = frames.array_windows().map(distance).collect();
        let whole: f64 = changes.iter().sum();
        assert!(whole > 0.1, "{file} does not change");
        for (change, [from, to]) in changes.iter().zip(shares.array_windows()) {
            assert!(
                *change < 3.0 * whole * (to - from) + 0.01,
                "{file} jumps by {change} after {from}"
            );
        }
    }
}

#[test]
fn what_stays_is_blended_and_what_is_new_is_scaled() {
    let text = "Axiom: #(0) F(2) A\nF(x) --> F(x + 4)\nA --> F(8)";
    assert_eq!(figures("a.lsys", text, 0.25)[5], 3.0 + 2.0);
}

#[test]
fn an_animations_frames_are_the_models_of_their_steps() {
    let (_, text) = GROWING[1];
    let folder = folder_with(&[("a.lsys", text)]);
    let derive = |flags: &[&str]| lsc(folder.path(), &[&["derive", "a.lsys"], flags].concat());
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    derive(&["--steps", "2.5", "--every", "0.1", "-o", "{n}.ply", "-o", "last.ply"]).succeeds();
    for (frame, steps) in
        [("01", "0.1"), ("10", "1"), ("13", "1.3"), ("25", "2.5"), ("last", "2.5")]
    {
        derive(&["--steps", steps, "-o", "alone.ply"]).succeeds();
        assert!(read(&format!("{frame}.ply")) == read("alone.ply"), "at {steps}");
    }
    assert!(!folder.path().join("26.ply").exists());
}

#[test]
fn a_fraction_is_counted_and_saved_but_a_string_has_none() {
    let params = r#"{"lsc_params": 1, "steps": 1.5}"#;
    let folder = folder_with(&[("a.lsys", "Axiom: F\nF --> F F"), ("p.json", params)]);
    let derive = |flags: &[&str]| lsc(folder.path(), &[&["derive", "a.lsys"], flags].concat());
    let stats: Value =
        serde_json::from_str(&derive(&["--params", "p.json", "--stats"]).succeeds()).unwrap();
    assert_eq!((&stats["steps"], &stats["bounds"]["max"][1]), (&1.5.into(), &3.0.into()));
    let run = derive(&["--steps", "1.5", "-o", "-"]);
    assert!(run.stderr.contains("that of step 2") && run.stdout.trim() == "FFFF", "{run:?}");
    for steps in ["--steps=-0.5", "--steps=nan", "--steps=inf", "--every=0"] {
        derive(&[steps, "-o", "a.gif"]).fails_with(2, "invalid value");
    }
    derive(&["--every", "1e-30", "-o", "a.gif"]).fails_with(1, "at most 10000 frames");
}
