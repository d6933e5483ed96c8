//! Expected values of functions and curves are what cpfg prints for the same files.

use glam::{DVec3, Vec3};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::specimens::{CONTOUR, FUNCTION, SURFACE, sgi};
use super::*;
use crate::limits::MAX_GALLERY_ITEMS;

const TRIANGLES: &str = "triangle\n0 0 0 0 0 1 0 0\n1 2 0 0 0 1 1 0\n0 1 3 0 0 1 0 1\n";
const ANIMATION: &str = "/* a\nb */ frame intervals: 1, 3-7 step 2 rotate 0 10 0\nswap interval: 2";
const BACKGROUND: &str = "material 0 0 0 1 1 0 0 0.5 0 0 0 1 0 0 0 1 9 pushmatrix rotate 90 0 0 1 \
    scale 2 1 1 box 1 1 1 popmatrix prism 1 2 3 sphere 1 cone 1 0 2 mesh 0 0 0 1 0 0 0 1 0 1 1 0 light 1 0 0 0";

#[test]
fn functions_give_cpfgs_values() {
    let old = "range: 0.0 1.0\npoints: 5\n0 0.1\n0.2 1\n0.3 -1\n0.8 3\n1 2\n";
    let set = format!("funcgalleryver 1 1\nitems: 2\n{old}{FUNCTION}");
    let graphs = function::read(&set, 0).unwrap();
    let cases = [
        (0, -1.0, 0.102_631),
        (0, 0.25, 0.405_341),
        (0, 0.75, 2.059_048),
        (1, 0.25, 0.295_67),
        (1, 2.0, 2.002_921),
    ];
    for (index, x, y) in cases {
        assert!((graphs[index].value(x) - y).abs() < 2e-6, "{index} at {x}");
    }
    let set_of = |count| {
        function::read(&format!("funcgalleryver\nitems: {count}\n{}", old.repeat(count)), 0)
    };
    assert!(set_of(MAX_GALLERY_ITEMS).is_ok() && set_of(MAX_GALLERY_ITEMS + 1).is_err());
    assert!(
        function::read(&old.replace("0.3", "x"), 0)
            .unwrap_err()
            .to_string()
            .starts_with("line 5: expected a number")
    );
}

#[test]
fn every_version_of_a_contour_gives_the_same_curve() {
    let points = "0 0 0 1\n1 0 0 1\n2 1 1 2\n6 3 0 1\n";
    for text in [
        CONTOUR.to_owned(),
        format!("contourgalleryver 1 1\nitems: 2\n{CONTOUR}{CONTOUR}"),
        format!("cver 1 1\nname: a\npoints: 4 5\n{points}type: open\n"),
        format!("version: 1.4\nsize: 1\npoints: 4\ndimension: 4\ntype: bspline\n{points}"),
        "5 3 open\n0 0 0\n1 0 0\n2 1 1\n2 1 1\n6 3 0\n".to_owned(),
    ] {
        let curve = contour::read(&text).unwrap().pop().unwrap();
        assert!((curve.length() - 2.285_66).abs() < 1e-5, "{text}");
        assert!(curve.point_at(0.5).distance(DVec3::new(1.763_31, 0.763_63, 0.763_63)) < 1e-5);
    }
}

#[test]
fn a_tsurface_has_its_normals_and_texture_coordinates() {
    let mesh = &surface::read(TRIANGLES, 2.0, [1, 1], 9).unwrap().pieces[0].mesh;
    assert_eq!((mesh.positions[1], mesh.normals[1]), (Vec3::new(-2.0, 4.0, 0.0), Vec3::NEG_Z));
    assert_eq!(mesh.uvs.len(), 3);
    assert!(
        surface::read(SURFACE, 1.0, [2, 2], 8).is_ok()
            && surface::read(SURFACE, 1.0, [2, 2], 7).is_err()
    );
}

#[test]
fn sgi_images_packed_or_not() {
    for packed in [false, true] {
        let pixels = image::read(&sgi(packed), 4).unwrap().pixels;
        assert_eq!(pixels, [1, 2, 7, 7].map(|grey| [grey, grey, grey, 255]));
        assert!(image::read(&sgi(packed), 3).is_err());
    }
}

#[test]
fn animations_list_their_frames() {
    let frames = |text| {
        animation::read(text).unwrap().frames(5).map(|f| (f.step, f.rotation.y)).collect::<Vec<_>>()
    };
    assert_eq!(frames("first frame: 2\nlast frame: -1\nstep: 3"), [(2, 0.0), (5, 0.0)]);
    assert_eq!(frames(ANIMATION), [(1, 0.0), (3, 0.0), (5, 10.0), (7, 20.0)]);
    assert_eq!(animation::read(ANIMATION).unwrap().unheeded, ["swap interval"]);
}

#[test]
fn backgrounds_follow_their_matrices() {
    let scene = background::read(BACKGROUND).unwrap();
    assert_eq!((scene.mesh.materials[0].opacity, scene.unheeded), (0.5, vec!["light".to_owned()]));
    let block = background::read("rotate 90 0 0 1 scale 2 1 1 box 1 1 1").unwrap().mesh;
    assert!(block.bounds().max.abs_diff_eq(Vec3::new(0.0, 2.0, 1.0), 1e-6));
    assert_eq!(background::read("prism 1 2 3").unwrap().mesh.volume(), 6.0);
    assert_eq!(background::read("sphere 1\nsphere").unwrap_err().0, 9);
}

#[test]
fn damaged_files_never_panic() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let texts =
        [FUNCTION, CONTOUR, SURFACE, TRIANGLES, ANIMATION, BACKGROUND].map(|text| text.into());
    let mut refused = 0;
    for sound in texts.into_iter().chain([sgi(true), sgi(false)]) {
        for _ in 0..300 {
            let mut bytes: Vec<u8> = Vec::clone(&sound);
            for _ in 0..=random.next_u32() % 3 {
                let at = random.next_u32() as usize % bytes.len();
                let pieces = ["", "0", "-", "99999", "1e17", "nan", "\n", " ", "é", "\u{2}"];
                let piece = pieces[random.next_u32() as usize % pieces.len()];
                bytes.splice(at..=at, piece.bytes());
            }
            let text = &String::from_utf8_lossy(&bytes);
            let outcomes = [
                function::read(text, 0)
                    .map(|graphs| assert!(graphs[0].value(0.4).is_finite()))
                    .is_ok(),
                contour::read(text).is_ok(),
                surface::read(text, 1.0, [2, 2], 99).is_ok(),
                animation::read(text).is_ok_and(|animation| animation.unheeded.len() < 2),
                background::read(text).is_ok(),
                image::read(&bytes, 1 << 20).is_ok(),
                colors::read_materials(&bytes).is_ok(),
            ];
            refused += usize::from(!outcomes.contains(&true));
        }
    }
    assert!(refused > 300, "only {refused} were refused");
}
