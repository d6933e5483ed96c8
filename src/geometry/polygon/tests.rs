use super::samples::{Random, courtyard, ell, polygon, ring, square};
use super::*;

fn total_area(pieces: &[Polygon]) -> f64 {
    pieces.iter().map(Polygon::area).sum()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-5 * expected.abs().max(1.0), "{found}, not {expected}");
}

#[test]
fn winding_repeats_and_spikes_make_no_difference() {
    let untidy = ring(&[(0, 0), (0, 4), (0, 4), (4, 4), (9, 9), (4, 4), (4, 0), (0, 0)]);
    assert_eq!(polygon(&[untidy]), polygon(&[square(0, 4)]));
}

#[test]
fn a_hole_may_touch_the_outline() {
    let at_a_point = polygon(&[square(0, 8), ring(&[(4, 0), (6, 4), (2, 4)])]);
    assert_eq!((at_a_point.outline.len(), at_a_point.holes.len(), at_a_point.area()), (5, 1, 56.0));
    let along_an_edge = polygon(&[square(0, 8), ring(&[(2, 0), (6, 0), (6, 4), (2, 4)])]);
    assert_eq!((along_an_edge.outline.len(), along_an_edge.holes.len()), (8, 0));
    let right_across = vec![square(0, 8), ring(&[(2, 0), (6, 0), (6, 8), (2, 8)])];
    assert_eq!(Polygon::from_rings(right_across).unwrap().len(), 2);
}

#[test]
fn a_loop_in_the_outline_is_a_hole() {
    let looped = ring(&[(0, 0), (4, 0), (2, 4), (6, 4), (4, 0), (8, 0), (8, 8), (0, 8)]);
    assert_eq!(polygon(&[looped]).holes.len(), 1);
}

#[test]
fn flaws_are_named_and_placed() {
    let flaw = |rings: &[Vec<DVec2>]| Polygon::from_rings(rings.to_vec()).unwrap_err();
    let middle = Flaw::Crossing(DVec2::splat(2.0));
    assert_eq!(flaw(&[ring(&[(0, 0), (4, 4), (4, 0), (0, 4)])]), middle);
    assert_eq!(flaw(&[ring(&[(0, 0), (2, 2), (4, 4), (4, 0), (2, 2), (0, 4)])]), middle);
    assert_eq!(flaw(&[square(0, 4), square(6, 8)]), Flaw::StrayHole(DVec2::splat(6.0)));
    assert_eq!(
        flaw(&[square(0, 9), square(1, 8), square(2, 3)]),
        Flaw::StrayHole(DVec2::splat(2.0))
    );
    assert_eq!(flaw(&[ring(&[(0, 0), (1, 1), (3, 3)])]), Flaw::NoArea);
    assert_eq!(flaw(&[vec![]]), Flaw::NoArea);
    assert_eq!(flaw(&[vec![DVec2::NAN; 3]]), Flaw::OutOfRange);
}

#[test]
fn each_limit_has_two_sides() {
    let regular =
        |sides, radius| Polygon::from_rings(vec![Polygon::regular(sides, radius).outline]);
    assert!(regular(MAX_CORNERS, 1.0).is_ok());
    assert_eq!(regular(MAX_CORNERS + 1, 1.0), Err(Flaw::TooManyCorners(MAX_CORNERS + 1)));
    assert!(regular(4, LARGEST_COORDINATE).is_ok());
    assert_eq!(regular(4, 2.0 * LARGEST_COORDINATE), Err(Flaw::OutOfRange));
    assert!(regular(4, SMALLEST_SIZE).is_ok());
    assert_eq!(regular(4, SMALLEST_SIZE / 2.0), Err(Flaw::NoArea));
}

#[test]
fn a_line_may_be_retraced_a_few_times_but_not_endlessly() {
    let scribbled = |strokes: i32| {
        let scribble = (0..strokes).flat_map(|stroke| [(100 - stroke, 0), (5 + stroke, 0)]);
        let corners = [(0, 0)].into_iter().chain(scribble).chain([(4, 0), (4, 4), (0, 4)]);
        Polygon::from_rings(vec![ring(&corners.collect::<Vec<_>>())]).map(|p| total_area(&p))
    };
    assert_eq!(scribbled(3), Ok(16.0));
    assert!(matches!(scribbled(40), Err(Flaw::Crossing(_))));
}

#[test]
fn measures() {
    assert_eq!((ell().area(), ell().centroid()), (80.0, DVec2::splat(4.4)));
    let distances = [2.0, 9.0, 23.0].map(|x| courtyard().distance(DVec2::new(x, 10.0)));
    assert_eq!(distances, [0.0, 5.0, 3.0]);
}

#[test]
fn triangles_keep_collinear_corners_and_have_area() {
    let mut random = Random::new(1);
    for _ in 0..100 {
        let upright = random.right_angled();
        for shape in [random.disguise(&upright), upright] {
            let corners: Vec<DVec2> = shape.corners().collect();
            let area = |triangle: &[u32; 3]| signed_area(&triangle.map(|c| corners[c as usize]));
            // Every triangle on a grid of 3 covers at least half a cell.
            assert!(shape.triangles().iter().all(|triangle| area(triangle) > 4.4), "{shape:?}");
            assert_near(shape.triangles().iter().map(area).sum(), shape.area());
        }
    }
}

#[test]
fn a_rectangle_collapses_to_a_line_and_an_octagon_to_a_point() {
    let skeleton = Skeleton::of(&Polygon::rectangle(DVec2::ZERO, DVec2::new(10.0, 4.0))).unwrap();
    assert_eq!((skeleton.nodes.len(), skeleton.arcs().len()), (6, 5));
    assert_eq!(skeleton.faces[0][..2], [0, 1]);
    assert_near(skeleton.height(), 2.0);
    let skeleton = Skeleton::of(&Polygon::regular(8, 5.0)).unwrap();
    assert_eq!((skeleton.nodes.len(), skeleton.arcs().len()), (9, 8));
}

#[test]
fn an_inset_splits_and_then_vanishes() {
    let notch = ring(&[(8, 2), (12, 2), (12, 8), (8, 8)]);
    let two_rooms = polygon(&[ring(&[(0, 0), (20, 0), (20, 8), (0, 8)]), notch]);
    let pieces = [0.0, 0.5, 1.0, 3.0, 4.0, 9.0].map(|inset| two_rooms.offset(inset).unwrap().len());
    assert_eq!(pieces, [1, 1, 2, 2, 0, 0]);
    assert_near(total_area(&two_rooms.offset(3.0).unwrap()), 8.0);
}

#[test]
fn an_outset_is_mitred_and_shrinks_holes() {
    assert_near(total_area(&courtyard().offset(-1.0).unwrap()), 22.0 * 22.0 - 100.0);
    assert_near(total_area(&courtyard().offset(-7.0).unwrap()), 34.0 * 34.0);
    let triangle = Polygon::regular(3, 2.0);
    assert_near(total_area(&triangle.offset(-1.0).unwrap()), 4.0 * triangle.area());
    assert!(triangle.offset(-1e12).unwrap_err().to_string().contains("too large"));
}

#[test]
fn simplifying_drops_noise_and_keeps_corners_and_holes() {
    let noisy = ring(&[(50, 1), (100, 0), (101, 30), (100, 60), (40, 61), (0, 60), (0, 0)]);
    let noisy = polygon(&[noisy]);
    assert_eq!(noisy.simplified(2.0).outline, ring(&[(100, 0), (100, 60), (0, 60), (0, 0)]));
    assert_eq!(noisy.simplified(0.5), noisy);
    assert_eq!(polygon(&[square(0, 40), square(5, 6)]).simplified(3.0).holes.len(), 1);
}

#[test]
fn rectangles_tile_a_right_angled_polygon() {
    assert_eq!(
        ell().rectangles(0.0).unwrap().iter().map(Polygon::area).collect::<Vec<_>>(),
        [48.0, 32.0]
    );
    let mut random = Random::new(2);
    for _ in 0..100 {
        let upright = random.right_angled();
        let shape = random.disguise(&upright);
        let pieces = shape.rectangles(0.0).unwrap();
        assert_near(total_area(&pieces), shape.area());
        assert_eq!(pieces.len(), upright.rectangles(0.0).unwrap().len());
        assert!(pieces.iter().all(|piece| shape.distance(piece.centroid()) == 0.0));
    }
}

#[test]
fn rectangles_allow_only_so_much_skew() {
    let skewed = polygon(&[ring(&[(0, 0), (120, 1), (121, 40), (40, 41), (41, 120), (1, 121)])]);
    assert_eq!(skewed.rectangles(5.0).unwrap().len(), 2);
    assert!(skewed.rectangles(0.5).unwrap_err().to_string().contains("not right-angled"));
}
