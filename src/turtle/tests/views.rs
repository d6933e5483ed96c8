//! View files, and the files that they name.

use super::*;
use crate::formats::cpfg::specimens::{FUNCTION, SURFACE, sgi};
use crate::limits::MAX_TROPISMS;
use crate::scene::Projection;

#[test]
fn a_surface_is_placed_by_its_axes_and_moves_the_turtle() {
    let files = [("leaf.s", SURFACE.as_bytes())];
    let bounds =
        |string| Model::with_files(string, "surface: l leaf.s 4 1 1", &files).scene().bounds;
    assert_box(bounds("~l"), [-6.0, 0.0, 0.0], [0.0, 8.0, 0.0]);
    assert_box(bounds("+(90)~l(0.5,1,1)"), [-8.0, -3.0, 0.0], [0.0; 3]);
    assert_box(bounds("~l(0.5)F(9)"), [-3.0, 0.0, -3.0], [0.0, 11.0, 0.0]);
}

#[test]
fn contours_are_cut_by_arc_length_and_blend() {
    let files = [(
        "kite.con",
        &b"cver 1 3\npoints: 4 12\ntype: cr\n1 0 0 3\n0 2 0 3\n-3 0 0 3\n0 -4 0 3\n"[..],
    )];
    let view = "line style: cylinder;contour sides: 4;contour: 5 kite.con";
    let mesh = Model::with_files("#(2)@#(5)@Gsf@#(0)@Ge(2)", view, &files).scene().flatten();
    assert_near(mesh.positions[1], [1.165, 0.0, 1.252]);
    assert_near(mesh.positions[5], [1.083, 0.5, 0.626]);
}

#[test]
fn colors_come_from_maps_and_materials_in_banks() {
    let map: Vec<u8> = (0..=255).flat_map(|index| [index, 0, 0]).collect();
    let material = [3, 51, 0, 0, 0, 0, 255, 0, 0, 0, 0, 0, 0, 0, 0];
    let files = [("a.map", &map[..]), ("b.mat", &material[..])];
    let scene =
        Model::with_files("F;F;(259)@;(255)F", "initial color: 51;color increment: 51", &files)
            .scene();
    let colors: Vec<_> = scene.materials.iter().map(|material| material.color).collect();
    assert_eq!(colors, [Vec3::X * 0.2, Vec3::X * 0.4, Vec3::Y]);
    assert_eq!((scene.materials[2].opacity, scene.materials[2].back_color), (0.8, Some(Vec3::X)));
    assert_eq!(scene.view.background, Some(Vec3::ZERO));
}

#[test]
fn a_texture_keeps_its_proportions_on_a_tube() {
    let view = "line style: cylinder;texture: F: bark.rgb R: 0.5";
    let scene =
        Model::with_files("@Tx(1)#(2)@Gsf(3)@Ge(1)", view, &[("bark.rgb", &sgi(true))]).scene();
    assert!(scene.materials[0].texture.is_some());
    assert_near(scene.flatten().uvs[9].extend(0.0), [1.0, 0.955, 0.0]);
}

#[test]
fn the_camera_and_lights_reach_the_scene() {
    let text = "#define FAR 10;viewpoint: 0,0,FAR /* eye */;projection: perspective;viewing angle: 20;\
                scale factor: 2;twist: 900;light: V: 1 2 3 D: 1 0 0;shade mode: 3";
    let view = Model::new("F", text).scene().view;
    assert_eq!((view.camera.eye, view.camera.roll), (Some(Vec3::Z * 5.0), 90.0));
    assert_eq!(view.camera.projection, Some(Projection::Perspective(20.0)));
    assert_eq!((view.lights[0].color, view.unlit), (Vec3::X, false));
    let frame = Model::new("F", "box: x: -1,2 y: 3,4").scene().view.camera.frame;
    assert_box(frame.unwrap(), [-1.0, 3.0, 0.0], [2.0, 4.0, 1.0]);
}

#[test]
fn a_background_is_a_part_of_its_own() {
    let files = [("room.dat", &b"#define S 2\ntranslate 0 -1 0\nbox S 1 S"[..])];
    let scene = Model::with_files("F", "background scene: room.dat", &files).scene();
    assert_box(scene.bounds, [0.0, -1.0, 0.0], [2.0, 1.0, 2.0]);
    assert_eq!(scene.parts[scene.items[1].part as usize], "background");
}

#[test]
fn functions_are_numbered_and_named() {
    let model = Model::with_files("F", "function: a.func", &[("a.func", FUNCTION.as_bytes())]);
    assert_eq!(model.setup.defines(), [("WAVE".to_owned(), "1".to_owned())]);
    assert!(Model::new("F", "function: absent.func").diagnostics[0].is_error());
}

#[test]
fn nothing_is_ignored_in_silence() {
    let warnings =
        Model::new("F", "font: x;z buffer: on;font: y;angle factor: 0;tappered lines: on")
            .warnings();
    let wanted = ["cannot be 0", "did you mean `tapered lines`", "no effect here: `font`"];
    assert_eq!(warnings.len(), wanted.len());
    assert!(
        warnings.iter().zip(wanted).all(|(warning, part)| warning.contains(part)),
        "{warnings:?}"
    );
    let with_tropisms =
        |count| Model::new("F", &"tropism: T: 0 1 0;".repeat(count)).warnings().len();
    assert_eq!([MAX_TROPISMS, MAX_TROPISMS + 1].map(with_tropisms), [0, 1]);
}

#[test]
fn companions_are_found_by_specifications_or_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    for name in ["tree.v", "other.v", "only.map", "only.map2", "x.a", "y.a", "wood.mat2"] {
        fs::write(at(name), "").unwrap();
    }
    let found = || companions(&at("tree.l"), &Files::default());
    let colors = vec![at("only.map"), at("only.map2")];
    assert_eq!(found(), Companions { view: Some(at("tree.v")), colors, ..Companions::default() });
    fs::write(at("specifications"), "model:\n\tcpfg -w 3 4 -M2 wood.mat2 tree.l other.v y.a\n")
        .unwrap();
    let colors = vec![at("wood.mat2")];
    assert_eq!(
        found(),
        Companions {
            view: Some(at("other.v")),
            colors,
            animation: Some(at("y.a")),
            environment: None
        }
    );
}

#[test]
fn shapes_get_texture_coordinates_only_in_lsys() {
    for shape in ["@O(2)", "@c(2)", "+(30){.f(2).-(90)f(3).}"] {
        let files = [("a.rgb", &sgi(true)[..])];
        let mut model = Model::with_files(&format!("@Tx(1){shape}"), "texture: F: a.rgb", &files);
        assert!(model.scene().flatten().uvs.is_empty());
        model.setup.habits = habits::Habits::of(Dialect::Lsys);
        let uvs = model.scene().flatten().uvs;
        assert_box(Bounds::of(uvs.iter().map(|uv| uv.extend(0.0))), [0.0; 3], [1.0, 1.0, 0.0]);
    }
}

#[test]
fn each_light_adds_the_ambient_color() {
    let files = [("a.mat", &[1, 0, 0, 51, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0][..])];
    let green = |lights: &str| {
        let view = format!("initial color: 1;render mode: shaded;{lights}");
        Model::with_files("F", &view, &files).scene().materials[0].color
    };
    assert_near(green(""), [0.0, 0.2, 0.0]);
    assert_near(green("light: V: 0 0 1;light: V: 0 1 0;light: A: 0 0.5 0"), [0.0, 0.5, 0.0]);
}

#[test]
fn clipping_planes_warn_only_if_they_cut() {
    let warns = |view: &str, front: f32, back: f32| {
        let view = format!("{view};front distance: {front};back distance: {back}");
        !Model::new("@M(0,0,-2)F@M(0,0,2)F", &view).warnings().is_empty()
    };
    assert!(!warns("light: S: 1 1 1", -2.0, 4.0) && warns("viewpoint: 0,0,30", -9.0, 9.0));
    let eye = "projection: perspective;viewpoint: 0,0,10";
    assert!(!warns(eye, 7.0, 13.0) && warns(eye, 9.0, 13.0) && warns(eye, 7.0, 11.0));
}

#[test]
fn polygonization_and_a_surfaces_front_are_those_of_cpfgs_export() {
    for (level, triangles) in [(1, 8), (3, 32), (5, 128)] {
        let view = format!("{CYLINDERS};polygonization level: {level}");
        assert_eq!(Model::new("@Gsf@Ge(1)", &view).scene().flatten().triangles.len(), triangles);
    }
    let files = [("leaf.s", SURFACE.as_bytes())];
    let mesh = Model::with_files("~l", "surface: l leaf.s 1 1 1", &files).scene().flatten();
    let [a, b, c] = mesh.corners(mesh.triangles[0]);
    assert_near((b - a).cross(c - a).normalize(), [0.0, 0.0, -1.0]);
}
