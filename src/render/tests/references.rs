//! Each style against a stored picture. After a change of look that is meant, write new ones with
//! `LSC_UPDATE_PICTURES=1 cargo test references`, and look at them.

use std::fs;
use std::path::Path;

use super::*;
use crate::formats::png;
use crate::render::Style;
use crate::scene::Label;

/// The share of the pixels that may differ.
const TOLERANCE: f32 = 0.005;

fn compare(name: &str, scene: &Scene, style: Style) {
    let picture = Picture { size: [160, 128], style: Some(style), ..Picture::default() };
    let drawn = draw(scene, &picture);
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("src/render/tests/{name}.png"));
    if std::env::var_os("LSC_UPDATE_PICTURES").is_some() {
        png::encode(&drawn, &mut fs::File::create(&path).unwrap()).unwrap();
    }
    let stored = png::decode(&fs::read(path).unwrap(), u64::MAX).unwrap();
    let share = difference(&drawn, &stored);
    assert!(share < TOLERANCE, "{share} of `{name}` differs");
}

#[test]
fn shaded() {
    let mut scene = still_life(1.0, Vec3::ZERO);
    scene.labels.push(Label { position: vec3(0.1, 2.7, 0.0), text: "Tip".into(), material: 0 });
    compare("shaded", &scene, Style::Shaded);
}

#[test]
fn toon() {
    compare("toon", &still_life(1.0, Vec3::ZERO), Style::Toon);
}

#[test]
fn ink() {
    compare("ink", &still_life(1.0, Vec3::ZERO), Style::Ink);
}
