//! OBJ and PLY as people save them, and as they damage them.

use glam::{Vec2, Vec3};

use super::*;
use crate::formats::mesh_reading::MAX_CORNERS;
use crate::formats::ply::MAX_FACE_COLORS;

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

#[track_caller]
fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, cause: &str) {
    let error = load(name, bytes).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn every_way_of_saving_gives_the_same_mesh() {
    for (name, clean) in [("x.obj", OBJ), ("x.ply", PLY)] {
        let expected = load(name, clean).unwrap().mesh;
        let marked = format!("\u{feff}{clean}");
        for saved in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            clean.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            clean.replace('\n', " \t\n\n  ").into_bytes(),
            clean.trim_end().into(),
            encoding_rs::SHIFT_JIS.encode(clean).0.into_owned(),
            encoding_rs::GBK.encode(clean).0.into_owned(),
        ] {
            for name in [name, "MISNAMED.TXT"] {
                assert_eq!(load(name, &saved).unwrap().mesh, expected, "{saved:?}");
            }
        }
    }
}

#[test]
fn obj_keeps_its_vertices_in_order_with_the_unused() {
    let loaded = load("x.obj", OBJ.replace("a b.mtl", "absent.mtl")).unwrap();
    assert_eq!(loaded.mesh.positions.len(), 6);
    assert_eq!(loaded.mesh.positions[0], Vec3::splat(9.0));
    assert_eq!(loaded.mesh.triangles, [[4, 1, 2], [4, 2, 3], [4, 3, 5]]);
    assert_eq!(loaded.mesh.normals[4], Vec3::Z);
    assert!(loaded.mesh.materials.is_empty());
    assert!(loaded.warnings[0].contains("absent.mtl"));
}

#[test]
fn obj_takes_its_materials_and_splits_a_textured_seam() {
    let Loaded { mesh, warnings } = load("x.obj", OBJ).unwrap();
    assert_eq!(warnings, [""; 0]);
    let [bark, gold] = &mesh.materials[..] else { panic!("{:?}", mesh.materials) };
    assert_eq!((bark.color, bark.texture.as_deref()), (Vec3::splat(0.5), Some(&texture())));
    assert_eq!((gold.opacity, gold.roughness, gold.metallic), (0.75, 0.5, 1.0));
    assert_eq!(mesh.face_materials, [0, 1, 1]);
    assert_eq!(mesh.triangles[1], [6, 2, 3]);
    assert_eq!((mesh.positions[6], mesh.uvs[6]), (mesh.positions[4], Vec2::ONE));
}

#[test]
fn obj_oddities_are_read() {
    let text = "# C:\\models\\\nf 1 2 \\\n 3 # early\nv 0 0 0 255 0 0 255\nv 1 0 0 0.5\nv 0 1 0\n\
                vt 0.5\nvn nan nan nan\nl 1 2 3\np 1\ng a\\\nf -1/0 -2/1/1 -3//1\n";
    let mesh = load("x.obj", text).unwrap().mesh;
    assert_eq!(mesh.positions, [Vec3::ZERO, Vec3::X, Vec3::Y]);
    assert_eq!(mesh.triangles, [[0, 1, 2], [2, 1, 0]]);
    assert_eq!(mesh.colors[..2], [Vec3::X, Vec3::splat(0.75)]);
}

#[test]
fn a_concave_face_is_not_fanned() {
    let mesh = load("x.obj", "v 2 0 0\nv .5 .5 0\nv 0 2 0\nv 0 0 0\nf 1 2 3 4").unwrap().mesh;
    assert_eq!(mesh.area(), 1.0);
}

#[test]
fn obj_errors_name_the_line_and_the_cause() {
    for (line, cause) in [
        ("", "3 vertices but no faces"),
        ("f 1 2 4", "line 4: a face uses vertex 4, of only 3"),
        ("f 0 1 2", "line 4: a face uses vertex 0"),
        ("f -4 1 2", "line 4: a face uses vertex -4"),
        ("vt 0 0\nf 1/2 2 3", "line 5: a face uses texture coordinate 2"),
        ("f 1/-9223372036854775807 2 3", "is not a corner"),
        ("f 1/1/1/1 2 3", "is not a corner"),
        ("f 1 2", "line 4: a face has 2 corners"),
        ("v 1 2", "line 4: `v` has 2 numbers"),
        ("v 1 inf 2", "line 4: `inf` is not a finite"),
        ("v 1 1e39 2", "`1e39` is not a finite"),
        ("v 1,5 0 0", "write decimals with a point"),
        ("v1 0 0", "needs a space"),
    ] {
        assert_refused("x.obj", format!("{TRIANGLE}{line}"), cause);
    }
    assert_refused("x.obj", "", "no vertices or faces");
    assert_refused("x.stl", "solid x\nendsolid", "OBJ or PLY");
}

#[test]
fn ply_errors_name_the_line_and_the_cause() {
    for (clean, damaged, cause) in [
        ("face 1", "face 4000000000", "claims 4000000000 of `face`, but it has 1"),
        ("vertex 4", "vertex 99999999999999999999", "its header is wrong"),
        ("vertex 4", "vertex -4", "line 4: `element vertex -4` does not belong"),
        ("property float q", "proprety float q", "has; line 8 is no statement"),
        ("float z", "float x", "a property twice"),
        ("float z", "float w", "lack one of the properties"),
        ("end_header", "", "line 12: its header has no `end_header`"),
        ("1. 0 0 0", "nan 0 0 0", "line 13: `NaN` is not a finite"),
        ("1. 0 0 0", "1 0 0", "line 13: there are fewer numbers"),
        ("1. 0 0 0", "1 0 0 0 0", "line 13: there are more numbers"),
        ("4 0 1 2 3", "4 0 1 2 4", "line 17: a face uses vertex 4, of 4"),
        ("4 0 1 2 3", "4 0 1 2 -1", "a face uses vertex -1"),
        ("4 0 1 2 3", "-4 0 1 2 3", "a list cannot have -4 items"),
        ("face 1", "face 0", "4 vertices but no faces"),
    ] {
        assert_refused("x.ply", PLY.replace(clean, damaged), cause);
    }
    let surplus = load("x.ply", format!("{PLY}3 0 1 2\n")).unwrap();
    assert!(surplus.warnings[0].contains("more data"));
}

#[test]
fn odd_lines_in_a_ply_header_do_no_harm() {
    let expected = load("x.ply", PLY).unwrap().mesh;
    for (clean, odd, warning) in [
        ("element face", "Made by a scanner\nelement face", "line 9 is no statement"),
        (
            "element face",
            "# one\n2 3\nFormat: mine\nPLY again\nelement face",
            "with 3 more: `# one`",
        ),
        ("ply\n", "ply\nformat of my own\n", "line 2"),
        ("ply\n", "PLY 1.0\n", ""),
        ("ascii 1.0", "ascii", ""),
        ("ascii 1.0", "ascii 1 { the encoding }\nformat ascii 1.0", ""),
        ("vertex 4", "vertex 4 { four corners }", ""),
        ("vertex_indices", "vertex_indices # of each face\0", ""),
        ("end_header", "end_header // rows follow", ""),
    ] {
        let Loaded { mesh, warnings } = load("x.ply", PLY.replace(clean, odd)).unwrap();
        assert_eq!(
            (mesh, warnings.len()),
            (expected.clone(), usize::from(!warning.is_empty())),
            "{odd}"
        );
        assert!(warnings.concat().contains(warning), "{warnings:?}");
    }
}

/// Big-endian doubles and a triangle strip, after an element of endless empty rows. The body
/// starts with a line feed.
pub(super) fn binary_ply(ending: &str) -> Vec<u8> {
    let header = "ply\nformat binary_big_endian 1.0\nelement nothing 999999999999\n\
                  element vertex 4\nproperty uchar tag\nproperty double x\nproperty double y\n\
                  property double z\nelement tristrips 1\nproperty list int short vertex_indices\n\
                  end_header\n";
    let mut bytes = header.replace('\n', ending).into_bytes();
    for position in [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]] {
        bytes.push(b'\n');
        bytes.extend(position.map(f64::to_be_bytes).as_flattened());
    }
    bytes.extend(5_i32.to_be_bytes());
    bytes.extend([0, 1, 2, 3, -1].map(i16::to_be_bytes).as_flattened());
    bytes
}

#[test]
fn binary_ply_is_read_after_any_line_ending() {
    for bytes in ["\n", "\r\n", "\r"].map(binary_ply) {
        assert_eq!(load("x.ply", &bytes).unwrap().mesh.triangles, [[0, 1, 2], [2, 1, 3]]);
        assert_refused("x.ply", &bytes[..bytes.len() - 1], "1 of 1: the file ends too soon");
    }
}

#[test]
fn few_face_colours_become_materials_and_many_go_to_the_vertices() {
    let mesh = |faces: usize| {
        let mut text = format!(
            "ply\nformat ascii 1.0\nelement face {faces}\nproperty list uchar int vertex_index\n\
             property uchar red\nproperty uchar green\nproperty uchar blue\nelement vertex 3\n\
             property float x\nproperty float y\nproperty float z\nend_header\n"
        );
        text.extend((0..faces).map(|face| format!("3 0 1 2 {} {} 0\n", face % 200, face / 200)));
        load("x.ply", text + &TRIANGLE.replace("v ", "")).unwrap().mesh
    };
    let (few, many) = (mesh(MAX_FACE_COLORS), mesh(MAX_FACE_COLORS + 1));
    assert_eq!((few.materials.len(), few.colors.len()), (MAX_FACE_COLORS, 0));
    assert_eq!((many.materials.len(), many.colors.len()), (0, 3));
}

#[test]
fn triangles_and_corners_have_limits() {
    for (name, text, triangles) in [("x.obj", OBJ, 3), ("x.ply", PLY, 2)] {
        let under = |triangles| {
            load_with(name, text.as_bytes(), b"", &Limits { triangles, ..Limits::default() })
        };
        assert!(under(triangles).is_ok());
        assert!(under(triangles - 1).unwrap_err().to_string().contains("--max-triangles"));
    }
    let face = |corners: usize| format!("{TRIANGLE}f 1 2{}", " 3".repeat(corners - 2));
    assert!(load("x.obj", face(MAX_CORNERS)).is_ok());
    assert_refused("x.obj", face(MAX_CORNERS + 1), "over the limit");
}
