//! The grammars that build on a map, run as a user would.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{Run, folder_with, lsc};

const MAP: &str = "我的 地圖/a map.geojson";

/// A feature whose corners are metres from a point of a survey grid.
fn feature(properties: Value, corners: &[[f64; 2]]) -> Value {
    let ring: Vec<_> = corners.iter().map(|[x, y]| [500_000.25 + x, 5_400_000.5 + y]).collect();
    let geometry = json!({"type": "Polygon", "coordinates": [ring]});
    json!({"type": "Feature", "properties": properties, "geometry": geometry})
}

fn barn(properties: Value) -> Value {
    feature(properties, &[[0.0, 0.0], [12.0, 0.0], [12.0, 8.0], [0.0, 8.0]])
}

fn derive(grammar: &str, features: &[Value], arguments: &str) -> (Run, TempDir) {
    let map = json!({"type": "FeatureCollection", "features": features}).to_string();
    let folder = folder_with(&[(MAP, &map)]);
    lsc(folder.path(), &["new", grammar]).succeeds();
    let footprints = format!("footprints={MAP}");
    let mut all = vec!["derive", "--stats", "-D", &footprints];
    all.extend(arguments.split_whitespace());
    (lsc(folder.path(), &all), folder)
}

fn stats(run: Run) -> Value {
    serde_json::from_str(&run.succeeds()).unwrap()
}

#[test]
fn a_survey_map_is_centred_and_a_crossing_outline_is_skipped() {
    let bow_tie =
        feature(json!({"name": "knot"}), &[[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 4.0]]);
    let features = [bow_tie, barn(json!({"name": "barn"}))];
    let (run, folder) = derive("roof", &features, "-D crs=planar -D pitch=45 -D wall=3 -o out.obj");
    assert!(run.stderr.contains("skipped `knot`, which crosses itself"), "{}", run.stderr);
    assert!(run.stderr.contains("origin is at 500006, 5400005"), "{}", run.stderr);
    assert_eq!(stats(run)["bounds"], json!({"min": [-5.75, 0.0, -3.5], "max": [6.25, 7.0, 4.5]}));
    let mesh = fs::read_to_string(folder.path().join("out.obj")).unwrap();
    assert!(mesh.lines().any(|line| line == "g barn" || line == "o barn"), "{mesh}");
}

#[test]
fn a_given_origin_is_kept_to_the_last_digit() {
    let (run, _) =
        derive("roof", &[barn(json!({}))], "-D crs=planar -D origin=500000.25,5400000.5");
    assert_eq!(stats(run)["bounds"]["min"], json!([0.0, 0.0, -8.0]));
    derive("roof", &[barn(json!({}))], "-D crs=planar -D origin=here").0.fails_with(1, "`origin`");
}

#[test]
fn metres_are_not_taken_for_degrees() {
    derive("roof", &[barn(json!({}))], "").0.fails_with(1, "`crs`");
}

#[test]
fn a_house_is_as_high_as_its_properties_say() {
    let height = |properties| {
        let (run, _) = derive("town", &[barn(properties)], "-D crs=planar -D scenery=0");
        stats(run)["bounds"]["max"][1].as_f64().unwrap()
    };
    assert!((height(json!({"height": "21 m", "roof:shape": "flat"})) - 21.0).abs() < 0.01);
    let [low, high] = [2, 5].map(|levels| height(json!({"building:levels": levels})));
    assert!((high - low - 3.0 * 3.1).abs() < 0.01);
}

#[test]
fn every_style_builds_on_awkward_outlines() {
    let outlines: [&[[f64; 2]]; 3] = [
        &[[0.0, 0.0], [0.3, 0.0], [0.3, 0.2]],
        &[[0.0, 0.0], [20.0, 0.0], [20.0, 0.5], [0.0, 0.4]],
        &[[0.0, 0.0], [18.0, 1.0], [8.0, 4.0], [8.2, 4.3], [9.0, 12.0], [-1.0, 10.0]],
    ];
    let features: Vec<Value> = ["hipped", "gabled", "mansard", "flat", "chinese"]
        .map(|kind| json!({"roof:shape": kind, "building:architecture": kind}))
        .iter()
        .flat_map(|properties| outlines.map(|outline| feature(properties.clone(), outline)))
        .collect();
    let (run, _) = derive("town", &features, "-D crs=planar");
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert!(stats(run)["triangles"].as_u64().unwrap() > 10_000);
}

#[test]
fn the_skeleton_is_drawn_with_north_up() {
    let arguments = "-D crs=planar";
    let (run, _) = derive("skeleton", &[barn(json!({}))], arguments);
    let top = stats(run)["bounds"]["max"][1].as_f64().unwrap();
    assert!((top - 3.5).abs() < 1e-3);
}
