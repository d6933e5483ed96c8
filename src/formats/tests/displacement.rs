//! Displacement maps: what is written, what comes back, and what is refused.

use std::fs;
use std::path::Path;

use glam::{Vec2, Vec3};
use serde_json::json;
use tempfile::TempDir;

use crate::formats::{ReadError, displacement, png};
use crate::geometry::displacement::DisplacementMap;
use crate::geometry::specimens::{moved, sphere};
use crate::source::FileError;

fn saved() -> (DisplacementMap, TempDir) {
    let egg = moved(sphere(12), |p| p * Vec3::new(30.0, 50.0, 30.0) + 100.0);
    let (map, folder) =
        (DisplacementMap::encode(&egg, 3000, 0.04).unwrap(), TempDir::new().unwrap());
    for (path, bytes) in displacement::encode(&map, &folder.path().join("egg.json")).unwrap() {
        fs::write(path, bytes).unwrap();
    }
    (map, folder)
}

fn bytes(folder: &TempDir, name: impl AsRef<Path>) -> Result<Vec<u8>, FileError> {
    fs::read(folder.path().join(&name)).map_err(|error| FileError::reading(name.as_ref(), error))
}

fn read(folder: &TempDir, manifest: &[u8]) -> Result<DisplacementMap, ReadError> {
    displacement::read(manifest, &|name| bytes(folder, name), 1 << 20)
}

fn heights(folder: &TempDir) -> png::Gray16 {
    png::decode_gray16(&bytes(folder, "egg-displacement.png").unwrap(), 1 << 20).unwrap()
}

#[test]
fn a_map_comes_back_to_sixteen_bits() {
    let (map, folder) = saved();
    let before = map.surface();
    let after = read(&folder, &bytes(&folder, "egg.json").unwrap()).unwrap().surface();
    assert_eq!(before.triangles, after.triangles);
    let near = |a: &[Vec3], b: &[Vec3]| a.iter().zip(b).all(|(a, b)| a.distance(*b) < 3e-4);
    assert!(near(&before.positions, &after.positions) && near(&before.normals, &after.normals));
}

#[test]
fn painting_darker_carves_deeper_and_opens_no_crack() {
    let (map, folder) = saved();
    let mut image = heights(&folder);
    image.pixels.iter_mut().step_by(3).for_each(|pixel| *pixel /= 2);
    let mut file = fs::File::create(folder.path().join("egg-displacement.png")).unwrap();
    png::encode_gray16(&image, &mut file).unwrap();
    let carved = read(&folder, &bytes(&folder, "egg.json").unwrap()).unwrap().surface();
    assert!(carved.is_closed() && carved.volume() < 0.98 * map.surface().volume());
}

#[test]
fn an_engine_draws_the_surface_from_the_obj_and_the_image() {
    let (_, folder) = saved();
    let manifest: serde_json::Value =
        serde_json::from_slice(&bytes(&folder, "egg.json").unwrap()).unwrap();
    let (models, _) =
        tobj::load_obj(folder.path().join("egg-base.obj"), &tobj::GPU_LOAD_OPTIONS).unwrap();
    let (base, image) = (&models[0].mesh, heights(&folder));
    for corners in base.indices.chunks(3) {
        let starts = |width: usize| corners.iter().map(move |&vertex| width * vertex as usize);
        let middle = |values: &[f32]| {
            starts(3).map(|at| Vec3::from_slice(&values[at..])).sum::<Vec3>() / 3.0
        };
        let uv = starts(2).map(|at| Vec2::from_slice(&base.texcoords[at..])).sum::<Vec2>() / 3.0;
        let (column, row) = (uv.x * image.width as f32, (1.0 - uv.y) * image.height as f32);
        let height = image.pixels[row as usize * image.width as usize + column as usize];
        let depth =
            (1.0 - f32::from(height) / 65535.0) * manifest["depth"].as_f64().unwrap() as f32;
        let point = middle(&base.positions) - middle(&base.normals).normalize() * depth;
        let radius = ((point - 100.0) / Vec3::new(30.0, 50.0, 30.0)).length();
        assert!((radius - 1.0).abs() < 0.015, "{radius}");
    }
}

#[test]
fn damage_is_named() {
    let (_, folder) = saved();
    let sound: serde_json::Value =
        serde_json::from_slice(&bytes(&folder, "egg.json").unwrap()).unwrap();
    for (place, value, message) in [
        ("/version", json!(2), "version 2, and this lsc reads version 1"),
        ("/format", json!("other"), "not the JSON file of a displacement map"),
        ("/depth", json!(-1), "`depth` is -1"),
        ("/triangles/3/1", json!(99999), "triangle 3"),
        ("/normals/2", json!([0, 0, 0]), "normal 2"),
        ("/normals", json!([]), "a normal for each position"),
        ("/charts/1/0", json!(0), "chart 1"),
        ("/charts/1/0", json!(u32::MAX), "chart 1"),
        ("/charts/0/1", json!(-1), "chart 0"),
        ("/image_size/0", json!(4000), "but must be 4000 by"),
        ("/normal_image", json!("egg.json"), "not a PNG image"),
    ] {
        let mut damaged = sound.clone();
        *damaged.pointer_mut(place).unwrap() = value;
        let error = read(&folder, damaged.to_string().as_bytes()).unwrap_err().to_string();
        assert!(error.contains(message), "{place}: {error}");
    }
}
