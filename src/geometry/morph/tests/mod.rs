//! Tests on tubes, whose true in-between shapes are known.

mod awkward;
mod motion;
mod parts;

use std::f32::consts::TAU;

use glam::{Quat, Vec3};

use super::error::MorphError;
use super::{Method, Mix, Morph};
use crate::geometry::Mesh;

const SIDES: u32 = 8;
const RINGS: u32 = 41;
const LENGTH: f32 = 20.0;
const SOLVED: [Method; 2] = [Method::Parts, Method::Refined];

/// An open tube up the Y axis, of radius 0.5, with each point moved by `warp`.
fn tube(warp: impl Fn(Vec3) -> Vec3) -> Mesh {
    let point = |index: u32| {
        let around = Quat::from_rotation_y((index % SIDES) as f32 * TAU / SIDES as f32);
        warp(around * Vec3::new(0.5, (index / SIDES) as f32 * LENGTH / (RINGS - 1) as f32, 0.0))
    };
    let quad = |a: u32| {
        let b = a - a % SIDES + (a + 1) % SIDES;
        [[a, b, b + SIDES], [a, b + SIDES, a + SIDES]]
    };
    let triangles = (0..SIDES * (RINGS - 1)).flat_map(quad).collect();
    Mesh::new((0..SIDES * RINGS).map(point).collect(), triangles)
}

fn twist(degrees: f32) -> impl Fn(Vec3) -> Vec3 + Copy {
    move |point| Quat::from_rotation_y(degrees.to_radians() * point.y / LENGTH) * point
}

/// Bends the axis into an arc of the same length.
fn coil(degrees: f32) -> impl Fn(Vec3) -> Vec3 + Copy {
    let radius = LENGTH / degrees.to_radians();
    let center = Vec3::NEG_X * radius;
    move |point| center + Quat::from_rotation_z(point.y / radius) * (point.with_y(0.0) - center)
}

fn shape(poses: &[&Mesh], mix: Result<Mix, MorphError>, method: Method) -> Mesh {
    Morph::new(poses, method).unwrap().mesh(poses, &mix.unwrap()).unwrap()
}

fn halfway(a: &Mesh, b: &Mesh, method: Method) -> Mesh {
    shape(&[a, b], Mix::between(0.5), method)
}

/// The largest distance between corresponding vertices.
fn gap(a: &Mesh, b: &Mesh) -> f32 {
    assert_eq!(a.positions.len(), b.positions.len());
    a.positions.iter().zip(&b.positions).map(|(a, b)| a.distance(*b)).fold(0.0, f32::max)
}

#[track_caller]
fn assert_near(a: &Mesh, b: &Mesh, within: f32) {
    assert!(gap(a, b) <= within, "the meshes are {} apart", gap(a, b));
}
