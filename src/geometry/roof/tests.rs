use super::lines::MAX_RAFTERS;
use super::section::MAX_SECTION_POINTS;
use super::*;
use crate::geometry::Mesh;
use crate::geometry::polygon::samples::{Random, courtyard, ell, polygon, ring};

const HIP: Building = Building { shape: RoofShape::Hip, pitch: 45.0, wall: 0.0, overhang: 0.0 };

fn oblong() -> Polygon {
    Polygon::rectangle(DVec2::ZERO, DVec2::new(10.0, 4.0))
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-4 * expected.abs(), "{found}, not {expected}");
}

/// The area that the mesh's upward faces cover, as seen from above.
fn covered(mesh: &Mesh) -> f64 {
    let upward = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).y.max(0.0) / 2.0;
    mesh.triangles.iter().map(|&triangle| upward(mesh.corners(triangle).map(DVec3::from))).sum()
}

#[track_caller]
fn solid(building: Building, outline: &Polygon) -> Mesh {
    let mesh = building.solid(std::slice::from_ref(outline)).unwrap();
    assert!(mesh.is_closed(), "{building:?} on {outline:?}");
    mesh
}

#[test]
fn each_shape_has_its_volume() {
    let volume = |shape| solid(Building { shape, wall: 3.0, ..HIP }, &oblong()).volume() - 120.0;
    assert_near(volume(RoofShape::Hip), 24.0 + 32.0 / 3.0);
    assert_near(volume(RoofShape::Gable), 40.0);
    assert!(volume(RoofShape::Flat).abs() < 1e-4);
    // The lower slopes run 0.4 inward, over sections whose area is (10 - 2d)(4 - 2d).
    let lower = 16.0 - 14.0 * 0.16 + 4.0 * 0.064 / 3.0;
    let steeper = libm::tan(MANSARD_PITCH.to_radians()) - 1.0;
    assert_near(volume(RoofShape::Mansard), volume(RoofShape::Hip) + lower * steeper);
}

#[test]
fn an_overhang_widens_the_roof_alone() {
    let mesh = solid(Building { wall: 3.0, overhang: 1.0, ..HIP }, &oblong());
    assert_near(covered(&mesh), 72.0);
    assert_near(mesh.volume(), 120.0 + 54.0 + 36.0);
}

#[test]
fn north_is_minus_z_and_every_corner_is_kept() {
    let mesh = solid(HIP, &polygon(&[ring(&[(0, 0), (3, 0), (10, 0), (10, 4), (0, 4)])]));
    assert_eq!((mesh.bounds().min.z, mesh.bounds().max.z), (-4.0, 0.0));
    assert_eq!(mesh.positions.iter().filter(|position| position.y == 0.0).count(), 5);
}

#[test]
fn turned_and_mirrored_outlines_give_closed_roofs_of_the_same_size() {
    let mut random = Random::new(7);
    for case in 0..200 {
        let original = if case % 2 == 0 { random.right_angled() } else { random.star() };
        let outline = random.disguise(&original);
        let hip = solid(HIP, &outline);
        assert_near(covered(&hip), original.area());
        assert_near(hip.volume(), solid(HIP, &original).volume());
        for shape in [RoofShape::Gable, RoofShape::Mansard, RoofShape::Flat] {
            let building = Building { shape, wall: 3.0, ..HIP };
            assert_near(covered(&solid(building, &outline)), original.area());
            solid(Building { overhang: 0.5, ..building }, &outline);
        }
    }
}

#[test]
fn valleys_get_no_cap_and_only_the_ends_of_wings_get_gables() {
    let counts = |outline: &Polygon, shape| {
        let roof = Roof::pitched(outline, 30.0, shape).unwrap();
        [roof.hips(), roof.ridges(), roof.gables()].map(|lines| lines.unwrap().len())
    };
    assert_eq!(counts(&ell(), RoofShape::Hip), [5, 2, 0]);
    assert_eq!(counts(&ell(), RoofShape::Gable), [1, 2, 2]);
    assert_eq!(counts(&courtyard(), RoofShape::Gable), [4, 4, 0]);
    assert_eq!(counts(&Polygon::regular(4, 5.0), RoofShape::Gable), [0, 1, 2]);
    assert_eq!(counts(&Polygon::regular(6, 5.0), RoofShape::Gable), [6, 0, 0]);
    assert_eq!(counts(&ell(), RoofShape::Flat), [0, 0, 0]);
}

#[test]
fn rafters_cover_the_slopes() {
    let rafters = Roof::pitched(&ell(), 45.0, RoofShape::Hip).unwrap().rafters(0.1).unwrap();
    let rise = |rafter: &Vec<DVec3>| rafter[rafter.len() - 1].y - rafter[0].y;
    assert_near(0.1 * rafters.iter().map(rise).sum::<f64>(), ell().area());
}

#[test]
fn a_curved_roof_turns_up_at_its_corners_and_is_level_past_its_section() {
    let section = Section::through(&[(0.0, 0.0), (1.0, 0.3), (1.5, 1.0)].map(DVec2::from)).unwrap();
    let roof = Roof::curved(&ell(), section, false).unwrap().upturned(&ell(), 0.5, 2.0);
    let deck = roof.deck(0.1, 100_000).unwrap();
    assert!(deck.is_closed());
    assert_near(deck.volume(), 0.1 * ell().area());
    assert_eq!(deck.bounds().max.y, 1.0);
    assert!(roof.hips().unwrap().iter().all(|hip| hip[0].y == 0.5 && hip[hip.len() - 1].y == 1.0));
    assert_eq!(roof.ridges().unwrap().len(), 6);
    assert!(roof.deck(0.1, deck.triangles.len() / 2).unwrap_err().to_string().contains("limit"));
    assert!(roof.upturned(&ell(), 0.5, 1e-7).hips().unwrap_err().to_string().contains("limit"));
}

#[test]
fn the_pieces_of_a_roof_s_lines_are_limited() {
    let roof =
        Roof::pitched(&oblong(), 30.0, RoofShape::Hip).unwrap().upturned(&oblong(), 0.5, 2.0);
    let limit = lines::MAX_PIECES;
    let beside_the_steps = 1 + roof.section.bends().count();
    let line_of = |pieces: usize| {
        let steps = (pieces - beside_the_steps) as f64 - 0.5;
        [[glam::DVec3::ZERO, glam::DVec3::X * steps * roof.step()]]
    };
    assert_eq!(roof.check_pieces(&line_of(limit)), Ok(()));
    assert_eq!(roof.check_pieces(&line_of(limit + 1)), Err(RoofError::TooManyPoints { limit }));
}

#[test]
fn sections_and_rafters_are_limited() {
    let section =
        |count| Section::through(&Vec::from_iter((0..count).map(|x| DVec2::splat(x as f64))));
    assert_eq!(section(MAX_SECTION_POINTS).unwrap().bends().count(), 1);
    assert!(section(MAX_SECTION_POINTS + 1).is_err());
    assert!(Section::through(&[DVec2::X, DVec2::Y]).unwrap_err().to_string().contains("inward"));
    let roof = Roof::pitched(&oblong(), 0.0, RoofShape::Flat).unwrap();
    assert!(roof.rafters(10.1 / MAX_RAFTERS as f64).is_ok());
    assert!(roof.rafters(9.9 / MAX_RAFTERS as f64).unwrap_err().to_string().contains("limit"));
}

#[test]
fn curved_decks_are_closed_on_any_outline() {
    let mut random = Random::new(9);
    let section = Section::through(&[(0.0, 0.0), (1.5, 0.5), (3.0, 2.0)].map(DVec2::from)).unwrap();
    for case in 0..40 {
        let original = if case % 2 == 0 { random.right_angled() } else { random.star() };
        let outline = random.disguise(&original);
        let roof = Roof::curved(&outline, section.clone(), case % 4 == 0).unwrap();
        let deck = roof.upturned(&outline, 1.0, 6.0).deck(0.1, 100_000).unwrap();
        assert!(deck.is_closed());
        assert_near(covered(&deck), outline.area());
        // A crack would show as a rim inside the roof.
        let rim = |&t: &[u32; 3]| {
            let [a, b, _] = deck.corners(t).map(|corner| corner.with_y(0.0));
            let is_rim = deck.corners(t)[2].with_y(0.0) == b;
            if is_rim { f64::from(a.distance(b)) } else { 0.0 }
        };
        let perimeter: f64 = outline.edges().map(|[a, b]| a.distance(b)).sum();
        assert_near(deck.triangles.iter().map(rim).sum(), perimeter);
    }
}
