//! Twists, coils, blends and keyframes.

use super::*;

#[test]
fn a_twist_past_half_a_turn_unwinds_the_way_it_was_wound() {
    for degrees in [270.0, -410.0, 610.0] {
        let [rest, twisted, expected] = [0.0, degrees, degrees / 2.0].map(|d| tube(twist(d)));
        for method in SOLVED {
            assert_near(&halfway(&rest, &twisted, method), &expected, 0.2);
        }
    }
    let [rest, twisted, expected] = [0.0, 610.0, 305.0].map(|degrees| tube(twist(degrees)));
    for method in [Method::Linear, Method::Poisson] {
        assert!(gap(&halfway(&rest, &twisted, method), &expected) > 0.45);
    }
}

#[test]
fn a_coil_of_two_turns_opens_evenly_from_its_fixed_foot() {
    let [rest, coiled, expected] = [tube(|point| point), tube(coil(720.0)), tube(coil(360.0))];
    for method in SOLVED {
        assert_near(&halfway(&rest, &coiled, method), &expected, 0.3);
    }
    assert!(gap(&halfway(&rest, &coiled, Method::Poisson), &expected) > 3.0);
}

#[test]
fn refinement_brings_edges_nearer_to_their_blended_lengths() {
    let (a, b) = (tube(coil(200.0)), tube(|point| coil(-300.0)(twist(200.0)(point))));
    let length = |mesh: &Mesh, [from, to, _]: [u32; 3]| {
        mesh.positions[from as usize].distance(mesh.positions[to as usize])
    };
    let [linear, parts, refined] = [Method::Linear, Method::Parts, Method::Refined].map(|method| {
        let mesh = halfway(&a, &b, method);
        let error = |&t| (2.0 * length(&mesh, t) - length(&a, t) - length(&b, t)).abs();
        a.triangles.iter().map(error).sum::<f32>()
    });
    assert!(refined < parts / 2.0 && parts < linear / 4.0, "{linear} {parts} {refined}");
}

#[test]
fn both_ends_are_exact_and_continuous_in_place() {
    let moved = |point| Quat::from_rotation_x(2.5) * coil(400.0)(point) + Vec3::splat(30.0);
    let poses = [&tube(twist(90.0)), &tube(moved)];
    for method in [Method::Linear, Method::Poisson, Method::Parts, Method::Refined] {
        for (end, t, near) in [(poses[0], 0.0, 1e-4), (poses[1], 1.0, 1.0 - 1e-4)] {
            assert_eq!(&shape(&poses, Mix::between(t), method), end);
            assert_near(&shape(&poses, Mix::between(near), method), end, 0.02);
        }
    }
}

#[test]
fn a_rigid_motion_stays_rigid_at_any_scale_and_can_be_continued() {
    for scale in [1e-12, 1.0, 1e12] {
        let at = |t: f32| {
            let turn = Quat::from_rotation_z(3.0 * t);
            tube(|point| (turn * (point - Vec3::Y * LENGTH / 2.0) + Vec3::X * 7.0 * t) * scale)
        };
        for t in [0.3, 1.5] {
            let found = shape(&[&at(0.0), &at(1.0)], Mix::between(t.into()), Method::Refined);
            assert_near(&found, &at(t), 1e-3 * scale);
        }
    }
}

#[test]
fn a_blend_weighs_its_poses() {
    let poses = [&tube(coil(40.0)), &tube(coil(400.0)), &tube(coil(-200.0))];
    for method in SOLVED {
        assert_near(
            &shape(&poses, Mix::weighted(&[1.0, 2.0, 1.0]), method),
            &tube(coil(160.0)),
            0.3,
        );
        assert_eq!(&shape(&poses, Mix::weighted(&[0.0, 0.0, 3.0]), method), poses[2]);
    }
}

#[test]
fn keyframes_are_met_exactly_and_passed_without_a_jerk() {
    let poses = [&tube(coil(40.0)), &tube(coil(300.0)), &tube(twist(250.0))];
    let morph = Morph::new(&poses, Method::Parts).unwrap();
    for (closed, key, t) in [(false, 1, 0.5), (false, 2, 1.0), (true, 2, 2.0 / 3.0), (true, 0, 1.0)]
    {
        let at = |t| morph.mesh(&poses, &Mix::along(3, t, closed).unwrap()).unwrap();
        assert_eq!(&at(t), poses[key]);
        let (before, after) = (at(t - 1e-3), at(t + 1e-3));
        assert_near(&halfway(&before, &after, Method::Linear), poses[key], 3e-3);
    }
}

#[test]
fn keyframes_can_spin_a_shape_right_round() {
    let at = |degrees: f32| {
        tube(|point| Quat::from_rotation_z(degrees.to_radians()) * (point - Vec3::Y * LENGTH / 2.0))
    };
    let poses = [&at(0.0), &at(120.0), &at(240.0)];
    for degrees in [60.0, 200.0, 300.0] {
        let mix = Mix::along(3, f64::from(degrees) / 360.0, true);
        assert_near(&shape(&poses, mix, Method::Parts), &at(degrees), 1e-3);
    }
}

#[test]
fn normals_turn_with_the_surface_and_colours_blend() {
    let dressed = |degrees: f32, grey: f32| {
        let mut mesh = tube(twist(degrees));
        mesh.normals = mesh.positions.iter().map(|point| point.with_y(0.0).normalize()).collect();
        mesh.colors = vec![Vec3::splat(grey); mesh.positions.len()];
        mesh
    };
    let found = halfway(&dressed(0.0, 0.0), &dressed(300.0, 1.0), Method::Parts);
    let expected = dressed(150.0, 0.5);
    assert_eq!(found.colors, expected.colors);
    assert!(found.normals.iter().zip(&expected.normals).all(|(a, b)| a.dot(*b) > 0.98));
}
