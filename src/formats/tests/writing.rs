//! What the writers make of one scene with a little of everything.

use std::fs;
use std::sync::Arc;

use glam::{Affine3, Mat4, Vec3};
use serde_json::Value;

use super::*;
use crate::formats::{Outputs, glb, obj, ply, svg};
use crate::geometry::{Bounds, Material, Mesh};
use crate::scene::{Item, Label, Line, NO_SEGMENT, Scene, Shape};
use crate::source::Files;

fn placed(mesh: u32, transform: Affine3, part: u32) -> Item {
    Item { shape: Shape::Instance { mesh, transform }, material: 0, part, parent: NO_SEGMENT }
}

fn line(from: Vec3, to: Vec3) -> Item {
    Item {
        shape: Shape::Line(Line { from, to, width: 2.0 }),
        material: 0,
        part: 0,
        parent: NO_SEGMENT,
    }
}

/// A textured mesh placed three times, once sheared, and two lines that meet.
fn scene() -> Scene {
    let mut sheared = Affine3::IDENTITY;
    sheared.matrix3.y_axis.x = 0.5;
    Scene {
        items: vec![
            placed(0, Affine3::IDENTITY, 1),
            line(Vec3::ZERO, Vec3::X),
            line(Vec3::X, Vec3::new(1.0, 0.1, 0.0)),
            placed(0, Affine3::from_scale(Vec3::new(-1.0, 2.0, 1.0)), 0),
            placed(0, sheared, 1),
        ],
        materials: vec![Material { color: Vec3::X, ..Material::default() }],
        parts: vec![String::new(), "roof\nv 1 2 3 #\\".into()],
        meshes: vec![Arc::new(load("x.obj", OBJ).unwrap().mesh)],
        labels: vec![Label { position: Vec3::ZERO, text: "</text>&\0".into(), material: 0 }],
        bounds: Bounds { min: Vec3::splat(-9.0), max: Vec3::splat(18.0) },
        ..Scene::default()
    }
}

fn bytes(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}

/// The text of a scene's OBJ file, and the mesh that it loads as.
fn through_obj(scene: &Scene) -> (String, Mesh) {
    let (folder, files) = (tempfile::tempdir().unwrap(), Files::default());
    let (path, mut outputs) = (folder.path().join("雲 model.obj"), Outputs::new(&files));
    obj::write(scene, &path, &mut outputs).unwrap();
    outputs.commit().unwrap();
    let text = fs::read_to_string(&path).unwrap();
    let beside = |name: &Path| Ok(fs::read(folder.path().join(name)).unwrap());
    let loaded = load_mesh(&path, text.as_bytes(), Some(&beside), &Limits::default()).unwrap();
    assert_eq!(loaded.warnings, [""; 0]);
    (text, loaded.mesh)
}

#[test]
fn obj_has_parts_lines_materials_and_textures() {
    let scene = scene();
    let (text, mesh) = through_obj(&scene);
    let starting = |word| text.lines().filter(|line| line.starts_with(word)).collect::<Vec<_>>();
    assert_eq!(starting("o "), ["o roof_v_1_2_3___"]);
    assert_eq!(starting("l "), ["l 1 2", "l 2 3"]);
    assert_eq!(starting("v ")[2], "v 1 0.1 0");
    assert_eq!(mesh.materials[1..], scene.meshes[0].materials);
    assert_eq!(mesh.face_materials, [1, 2, 2].repeat(3));
}

#[test]
fn a_large_mesh_comes_back_unchanged_on_any_number_of_threads() {
    let point = |at: u32| Vec3::new(1.0 / (at + 1) as f32, (at % 7) as f32, 1e9 * at as f32);
    let strip = |count: u32| {
        let triangles = (2..count).map(|at| [at, at - 2, at - 1]).collect();
        let colors = (0..count).map(|at| Vec3::new(1.0, (at % 2) as f32, 0.0)).collect();
        Mesh { colors, ..Mesh::new((0..count).map(point).collect(), triangles) }
    };
    let mut scene = Scene { meshes: vec![strip(30_000).into(), strip(40).into()], ..scene() };
    scene.items = (0..400).map(|at| placed(u32::from(at > 0), Affine3::IDENTITY, 0)).collect();
    let on_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let binary = || [ply::write, glb::write].map(|write| bytes(|out| write(&scene, out)));
        pool.install(|| (through_obj(&scene), binary()))
    };
    let one = on_threads(1);
    assert!(one == on_threads(7));
    let ((_, from_obj), [ply, _]) = one;
    assert!(from_obj.positions.starts_with(&scene.meshes[0].positions));
    assert!(from_obj.triangles.starts_with(&scene.meshes[0].triangles));
    assert_eq!(from_obj.triangles.last(), Some(&[45_959, 45_957, 45_958]));
    let from_ply = load("x.ply", ply).unwrap().mesh;
    assert!(from_ply == Mesh { materials: vec![], face_materials: vec![], ..from_obj });
}

#[test]
fn ply_and_obj_agree_on_segments_and_mirrored_meshes() {
    for view in ["joints: \"none\"", "joints: \"smooth\"", "lines: \"polygon\"", "caps: 0"] {
        let text = format!("view {view}\nAxiom: @!(5) F @c F @c [+F] [-F] f @!(8) F @c F F f F F");
        let grammar = crate::Grammar::compile(&text, &crate::Options::new()).unwrap();
        assert_ply_and_obj_agree(&grammar.derive().unwrap().scene().unwrap().inner);
    }
    let mut scene = scene();
    let plain = &scene.meshes[0];
    scene.meshes[0] = Mesh::new(plain.positions.clone(), plain.triangles.clone()).into();
    assert_ply_and_obj_agree(&scene);
}

fn assert_ply_and_obj_agree(scene: &Scene) {
    let from_ply = load("x.ply", bytes(|out| ply::write(scene, out))).unwrap().mesh;
    let (_, from_obj) = through_obj(scene);
    assert_eq!((from_ply.positions, from_ply.triangles), (from_obj.positions, from_obj.triangles));
}

#[test]
fn ply_has_colours_and_edges() {
    let bytes = bytes(|out| ply::write(&scene(), out));
    assert!(bytes.ends_with([0, 1, 1, 2].map(i32::to_le_bytes).as_flattened()));
    let Loaded { mesh, warnings } = load("x.ply", bytes).unwrap();
    assert_eq!((mesh.triangles.len(), warnings.len()), (9, 0));
    assert_eq!((mesh.colors[0], mesh.colors[6]), (Vec3::X, Vec3::new(1.0, 0.8, 0.0)));
}

#[test]
fn glb_stores_a_repeated_mesh_once_and_merges_what_a_node_cannot_place() {
    let bytes = bytes(|out| glb::write(&scene(), out));
    let number = |at: usize| u32::from_le_bytes(bytes[at..][..4].try_into().unwrap()) as usize;
    let json: Value = serde_json::from_slice(&bytes[20..][..number(12)]).unwrap();
    assert_eq!(number(8), bytes.len());
    assert_eq!(json["buffers"][0]["byteLength"], bytes.len() - 28 - number(12));
    let nodes = json["nodes"].as_array().unwrap();
    assert_eq!((nodes.len(), &nodes[0]["mesh"]), (4, &nodes[1]["mesh"]));
    assert_eq!(nodes[1]["scale"], serde_json::json!([-1.0, 2.0, 1.0]));
    let primitives = |node: &Value| &json["meshes"][node["mesh"].as_u64().unwrap() as usize];
    assert_eq!(primitives(&nodes[2])["primitives"][0]["mode"], 1);
    assert_eq!(primitives(&nodes[3])["primitives"].as_array().unwrap().len(), 2);
    let image = &json["bufferViews"][json["images"][0]["bufferView"].as_u64().unwrap() as usize];
    let start = 28 + number(12) + image["byteOffset"].as_u64().unwrap() as usize;
    assert_eq!(png::decode(&bytes[start..], 2).unwrap(), texture());
}

fn drawing(scene: &Scene, clip_from_world: Mat4) -> String {
    let page = svg::Page { width: 100, height: 100, background: None, clip_from_world };
    String::from_utf8(bytes(|out| svg::write(scene, &page, out))).unwrap()
}

#[test]
fn svg_joins_lines_and_keeps_text_as_text() {
    let text = drawing(&scene(), Mat4::from_scale(Vec3::splat(0.2)));
    assert!(
        text.contains("stroke=\"#ff0000\" stroke-width=\"2\">\n<path d=\"M50 50L60 50 60 49\"/>")
    );
    assert_eq!(text.matches("<path fill").count(), 6);
    assert!(text.contains(">&lt;/text&gt;&amp; </text>"), "{text}");
}

#[test]
fn svg_draws_a_line_with_no_colour_in_black() {
    let scene = Scene { materials: vec![Material::default()], ..scene() };
    assert!(drawing(&scene, Mat4::IDENTITY).contains("stroke=\"#000000\""));
}

#[test]
fn svg_draws_far_things_first_and_nothing_behind_the_eye() {
    let mut scene = Scene { labels: vec![], ..scene() };
    let at = |z| Affine3::from_translation(Vec3::Z * z);
    let near_line = line(Vec3::NEG_Z, Vec3::new(0.1, 0.0, -1.0));
    scene.items = vec![near_line, placed(0, at(-5.0), 0), placed(0, at(5.0), 0)];
    let perspective = Mat4 { z_axis: glam::Vec4::NEG_W, w_axis: glam::Vec4::Z, ..Mat4::IDENTITY };
    let text = drawing(&scene, perspective);
    assert_eq!(text.matches("<path fill").count(), 2);
    assert!(text.rfind("<path fill") < text.find("<g "), "{text}");
}
