//! Meshes that are not one clean surface, and input that is wrong.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::super::correspond::{MAX_POSE_SIZE, MAX_POSES, MAX_TOTAL_SIZE, check, check_size};
use super::super::{Clustering, rigid_parts};
use super::*;
use crate::geometry::specimens::joined;

/// Checks a model that is built for each amount of coiling.
#[track_caller]
fn assert_coils(model: impl Fn(f32) -> Mesh) {
    for method in SOLVED {
        assert_near(&halfway(&model(20.0), &model(420.0), method), &model(220.0), 0.3);
    }
}

#[test]
fn a_separate_horn_rides_on_the_body_and_a_tip_on_the_horn() {
    assert_coils(|degrees| {
        let root = coil(degrees)(Vec3::new(0.45, 18.0, 0.0));
        let outward = Quat::from_rotation_z((degrees * 0.9 - 90.0).to_radians());
        let horn = tube(|point| root + outward * point * 0.05);
        let tip = tube(|point| root + outward * (point * 0.07 + Vec3::Y * 0.98));
        joined(&[tip, tube(coil(degrees)), horn])
    });
}

#[test]
fn a_long_fin_stays_on_a_back_that_twists_and_coils() {
    let finned = |warp: &dyn Fn(Vec3) -> Vec3| {
        joined(&[tube(warp), tube(|p| warp(p * Vec3::new(0.2, 1.0, 0.2) + Vec3::X * 0.55))])
    };
    let (a, b) = (finned(&coil(-300.0)), finned(&|point| coil(400.0)(twist(300.0)(point))));
    for method in SOLVED {
        let mesh = halfway(&a, &b, method);
        let (back, fin) = mesh.positions.split_at(mesh.positions.len() / 2);
        let rings = back.iter().zip(fin).step_by(SIDES as usize);
        let widest = rings.map(|(back, fin)| back.distance(*fin)).fold(0.0, f32::max);
        assert!(widest < 0.2, "the fin, 0.15 off in both poses, is {widest} off");
    }
}

#[test]
fn components_that_dont_touch_move_on_their_own() {
    assert_coils(|degrees| {
        let slider = tube(|point| point + Vec3::new(degrees / 10.0, 0.0, 9.0));
        joined(&[tube(coil(degrees)), slider])
    });
}

#[test]
fn triangles_with_their_own_copies_of_vertices_stay_joined() {
    assert_coils(|degrees| {
        let whole = tube(coil(degrees));
        let positions = whole.triangles.iter().flat_map(|&t| whole.corners(t)).collect();
        let triangles = (0..whole.triangles.len() as u32).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]);
        Mesh::new(positions, triangles.collect())
    });
}

#[test]
fn unused_vertices_and_triangles_without_area_do_no_harm() {
    assert_coils(|degrees| {
        let mut mesh = tube(coil(degrees));
        let middle = mesh.positions.len() as u32;
        mesh.positions.push(mesh.positions[200].midpoint(mesh.positions[201]));
        mesh.positions.push(Vec3::splat(degrees / 100.0));
        mesh.triangles.extend([[200, middle, 201], [90, 90, 91], [7, 7, 7], mesh.triangles[300]]);
        mesh
    });
}

#[test]
fn a_pose_may_collapse_to_a_point() {
    let (point, full) = (tube(|_| Vec3::ZERO), tube(|point| point));
    for method in SOLVED {
        assert_near(&halfway(&point, &full, method), &tube(|point| point / 2.0), 1e-3);
        assert_near(&halfway(&full, &point, method), &tube(|point| point / 2.0), 1e-3);
    }
}

#[test]
fn meshes_that_differ_are_refused_with_the_difference() {
    let rest = tube(|point| point);
    let mut other = rest.clone();
    other.triangles.swap(4, 9);
    let error = check(&[&rest, &rest, &other]).unwrap_err().to_string();
    assert!(
        error.contains("poses 1 and 3") && error.contains("face 5 has the vertices [3, 4, 12]")
    );
    other.triangles.pop();
    let error = check(&[&rest, &other]).unwrap_err().to_string();
    assert!(error.contains("328 vertices and 640 triangles, the other 328 vertices and 639"));
    assert!(check(&[]).is_err());
    assert!(
        check(&[&rest, &tube(|point| point / 0.0)]).unwrap_err().to_string().contains("not finite")
    );
}

#[test]
fn a_quadrilateral_may_be_cut_along_either_diagonal() {
    let (rest, mut recut) = (tube(|point| point), tube(coil(90.0)));
    recut.triangles[..2].copy_from_slice(&[[0, 1, SIDES], [1, SIDES + 1, SIDES]]);
    assert_eq!(shape(&[&rest, &recut], Mix::between(1.0), Method::Parts), tube(coil(90.0)));
}

#[test]
fn sizes_and_weights_are_limited() {
    let most_large_poses = MAX_TOTAL_SIZE / MAX_POSE_SIZE;
    assert!(check_size(MAX_POSES, 1).is_ok() && check_size(MAX_POSES + 1, 1).is_err());
    assert!(check_size(1, MAX_POSE_SIZE + 1).is_err());
    assert!(check_size(most_large_poses, MAX_POSE_SIZE).is_ok());
    assert!(check_size(most_large_poses + 1, MAX_POSE_SIZE).is_err());
    assert!([-10.0, 11.0].iter().all(|&t| Mix::between(t).is_ok()));
    assert!([-10.1, 11.1, f64::NAN].iter().all(|&t| Mix::between(t).is_err()));
    assert!(Mix::weighted(&[11.0, -10.0]).is_ok());
    for weights in [[11.0, -10.1], [0.0, 0.0], [f64::NAN, 1.0], [f64::INFINITY, 1.0]] {
        assert!(Mix::weighted(&weights).is_err());
    }
    assert!(Mix::along(3, f64::NAN, true).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(9),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// On a small grid, points often coincide or line up, and triangles meet in every way.
    #[test]
    fn any_heap_of_triangles_leaves_its_first_pose_gently(
        points in prop::collection::vec(prop::array::uniform3(0..3u8), 24),
        triangles in prop::collection::vec(prop::array::uniform3(0..12u32), 0..12),
    ) {
        let points: Vec<_> = points.iter().map(|point| Vec3::from(point.map(f32::from))).collect();
        let [a, b] = [0, 12].map(|from| Mesh::new(points[from..][..12].to_vec(), triangles.clone()));
        for method in [Method::Poisson, Method::Parts, Method::Refined] {
            prop_assert!(halfway(&a, &b, method).bounds().diagonal() < 30.0);
            prop_assert!(gap(&shape(&[&a, &b], Mix::between(1e-5), method), &a) < 0.01);
        }
        let painted = rigid_parts(&[&a, &b], 10.0, Clustering::CoarseToFine).unwrap();
        prop_assert_eq!(painted.face_materials.len(), triangles.len());
    }
}
