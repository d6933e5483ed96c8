//! Near-rigid parts.

use super::super::{Clustering, MAX_PLAIN_SIZE, check_plain_size, rigid_parts};
use super::*;

/// Straight pieces with sharp bends at a third and two thirds of the length.
fn zigzag([lower, upper]: [f32; 2]) -> Mesh {
    let bend = |point: Vec3, rest: Vec3, height: f32, degrees: f32| {
        let turned = Quat::from_rotation_z(degrees.to_radians()) * (point - Vec3::Y * height);
        if rest.y > height { turned + Vec3::Y * height } else { point }
    };
    tube(|rest| bend(bend(rest, rest, 13.2, upper), rest, 6.7, lower))
}

/// The parts along the tube, away from its joints, with repeats left out.
fn parts_along(poses: &[&Mesh], clustering: Clustering) -> Vec<u32> {
    let painted = rigid_parts(poses, 10.0, clustering).unwrap();
    assert_eq!(painted.positions, poses[0].positions);
    let bands = painted.face_materials.chunks(2 * SIDES as usize).enumerate();
    let mut parts: Vec<u32> =
        bands.filter(|(band, _)| ![13, 26].contains(band)).flat_map(|b| b.1).copied().collect();
    parts.dedup();
    parts
}

#[test]
fn each_straight_piece_is_one_part() {
    let [rest, bent] = [[0.0, 0.0], [50.0, 70.0]].map(zigzag);
    for clustering in [Clustering::CoarseToFine, Clustering::Plain] {
        assert_eq!(parts_along(&[&rest, &bent], clustering).len(), 3);
    }
}

#[test]
fn a_narrow_band_partway_through_a_bend_is_no_part() {
    let turn = |height: f32| [9.9, 10.9].iter().filter(|&&joint| height > joint).count() as f32;
    let bent = tube(|point| Quat::from_rotation_y(0.7 * turn(point.y)) * point);
    let painted = rigid_parts(&[&tube(|point| point), &bent], 10.0, Clustering::CoarseToFine);
    assert_eq!(painted.unwrap().materials.len(), 2);
}

#[test]
fn pieces_that_turn_alike_but_dont_touch_are_different_parts() {
    let [rest, bent] = [[0.0, 0.0], [50.0, -50.0]].map(zigzag);
    let parts = parts_along(&[&rest, &bent], Clustering::CoarseToFine);
    assert!(parts.len() == 3 && parts[0] != parts[2], "{parts:?}");
}

#[test]
fn a_joint_shows_if_any_pose_bends_it() {
    let [rest, lower, upper] = [[0.0, 0.0], [60.0, 0.0], [0.0, 60.0]].map(zigzag);
    let count = |poses: &[&Mesh]| parts_along(poses, Clustering::CoarseToFine).len();
    assert_eq!(
        [count(&[&rest]), count(&[&rest, &lower]), count(&[&rest, &lower, &upper])],
        [1, 2, 3]
    );
}

#[test]
fn the_tolerance_and_plain_mean_shift_are_limited() {
    let rest = zigzag([0.0, 0.0]);
    let allowed = |tolerance| rigid_parts(&[&rest], tolerance, Clustering::CoarseToFine).is_ok();
    assert_eq!([0.9, 1.0, 90.0, 90.1, f64::NAN].map(allowed), [false, true, true, false, false]);
    assert!(check_plain_size(MAX_PLAIN_SIZE).is_ok());
    assert!(check_plain_size(MAX_PLAIN_SIZE + 1).is_err());
}
