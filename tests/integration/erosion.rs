//! Displacement maps and erosion, as a grammar and the command line reach them.

use std::fs;

use crate::common::{Run, folder_with, lsc, project};

const BLOCK: &str = "let shape = box(2, 2, 2)\nlet map = displacement_map(shape, 200)\n\
                     let block = weathering(map, stone())\nmodule Keep(x)\n";

/// Works out one expression, which may use the constants of `BLOCK`.
fn evaluate(expression: &str) -> Run {
    let folder = folder_with(&[("main.lsys", &format!("{BLOCK}Axiom: Keep({expression})"))]);
    lsc(folder.path(), &["derive", "--stats"])
}

#[test]
fn bad_arguments_are_named() {
    for (expression, message) in [
        ("displacement_map(shape, 4000001)", "limits of 0 to 4000000"),
        ("displacement_map(shape, 200, 0.201)", "`shell` is 0.201"),
        ("displacement_map(shape, 200, 0)", "`shell` is 0"),
        ("displacement_map(box(1, 0, 0))", "no area"),
        // The most samples get as far as the next check.
        ("displacement_map(shape, 4000000, 0)", "`shell` is 0"),
        ("displaced_mesh(map, 0)", "`detail` is 0"),
        ("displaced_mesh(map, 1000)", "over the limit of 12000000"),
        ("erode(block, vec3(1, 0, 0), 1001)", "limits of 0 to 1000"),
        ("strata([stone()], [1, 2])", "`thicknesses` has 2"),
        ("strata([stone()], [0.009])", "at least 0.01"),
        ("stone(color: \"sandy\")", "not a colour"),
        ("stone_by_image(\"main.lsys\", stone(), stone())", "not a PNG image"),
        ("load_displacement(\"main.lsys\")", "not the JSON file of a displacement map"),
        ("save_displacement(map, \"x.png\")", "must end in .json"),
        ("save_displacement(map, \"x.json\")", "--allow-write"),
    ] {
        evaluate(expression).fails_with(1, message);
    }
}

#[test]
fn values_at_their_limits_pass_and_others_are_corrected() {
    for (expression, warning) in [
        ("displacement_map(shape, 1, 0.2)", ""),
        ("erode(block, vec3(0, 0, 0), 1000)", ""),
        ("strata([stone()], [0.01])", ""),
        ("weathering(map, stone(), 0.069)", ""),
        ("weathering(map, stone(), 0.07)", "`unit` is 0.07"),
        ("stone(ambient: 0.01)", "`ambient` is 0.01"),
        ("mottled(stone(), stone(), amount: 2)", "`amount` is 2"),
    ] {
        let run = evaluate(expression);
        assert_eq!(run.stderr.contains("warning"), !warning.is_empty(), "{}", run.stderr);
        assert!(run.stderr.contains(warning), "{}", run.stderr);
        run.succeeds();
    }
}

#[test]
fn a_grown_model_erodes() {
    let grown = "displacement_map(grow(0) { !(1) F(2) @O(1.5) }, 500)";
    let worn = format!("eroded_mesh(erode(weathering({grown}, stone(0.1)), vec3(0, -1, 0), 10))");
    evaluate(&format!(
        "let top = bounds({worn})[1].y; top > 2.5 && top < 2.72 ? 1 : error(\"no\")"
    ))
    .succeeds();
}

#[test]
fn the_bundled_grammar_reports_saves_and_loads() {
    let folder = folder_with(&[]);
    fs::copy(project().join("stdlib/gem.obj"), folder.path().join("gem.obj")).unwrap();
    lsc(folder.path(), &["new", "erode"]).succeeds();
    let derive = |arguments: &str| {
        let line = format!("derive --stats --allow-write -D samples=500 {arguments}");
        lsc(folder.path(), &line.split(' ').collect::<Vec<_>>())
    };
    let height = |run: Run| {
        let stats: serde_json::Value = serde_json::from_str(&run.succeeds()).unwrap();
        stats["bounds"]["max"][1].as_f64().unwrap()
    };
    let fresh = derive("-D mesh=gem.obj --steps 0");
    assert!(fresh.stderr.contains("largest error"), "{}", fresh.stderr);
    let worn = height(derive("-D mesh=gem.obj -D wind=0,-1,0 -D save=gem.json"));
    assert!(worn < height(fresh) - 1e-3);
    assert!((height(derive("-D load=gem.json --steps 0")) - worn).abs() < 1e-4);
    derive("-D load=gem.json -D save=gem.json").fails_with(1, "is an input of this run");
}
