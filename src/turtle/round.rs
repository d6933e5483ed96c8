//! The unit meshes of spheres, discs and rims, all of radius 1.

use glam::{Vec2, Vec3};

use super::trig::sin_cos;
use crate::geometry::Mesh;

pub(super) fn circle(sides: u32) -> impl Iterator<Item = Vec2> {
    (0..sides).map(move |side| {
        let [sin, cos] = sin_cos(360.0 * side as f32 / sides as f32);
        Vec2::new(cos, sin)
    })
}

/// `sides` is a multiple of 4, so that the sphere touches all faces of its box.
pub(super) fn sphere(sides: u32) -> Mesh {
    let parallels = sides / 2 - 1;
    let mut mesh = Mesh::default();
    for latitude in circle(sides).skip(1).take(parallels as usize) {
        let on_parallel =
            |around: Vec2| Vec3::new(around.x * latitude.y, latitude.x, around.y * latitude.y);
        mesh.positions.extend(circle(sides).map(on_parallel));
    }
    let (north, south) = (parallels * sides, parallels * sides + 1);
    mesh.positions.extend([Vec3::Y, Vec3::NEG_Y]);
    for (a, b) in (0..sides).map(|side| (side, (side + 1) % sides)) {
        mesh.triangles.extend([[north, b, a], [south, north - sides + a, north - sides + b]]);
        for [a, b] in (0..parallels - 1).map(|row| [row * sides + a, row * sides + b]) {
            mesh.triangles.extend([[a, b, b + sides], [a, b + sides, a + sides]]);
        }
    }
    mesh.normals = mesh.positions.clone();
    mesh
}

/// In the xy plane, with a hole of radius `hole` unless that is 0.
pub(super) fn disc(sides: u32, hole: f32) -> Mesh {
    let mut mesh = Mesh::new(circle(sides).map(|point| point.extend(0.0)).collect(), Vec::new());
    if hole > 0.0 {
        mesh.positions.extend(circle(sides).map(|point| (point * hole).extend(0.0)));
        for (a, b) in (0..sides).map(|side| (side, (side + 1) % sides)) {
            mesh.triangles.extend([[a, b, b + sides], [a, b + sides, a + sides]]);
        }
    } else {
        mesh.triangles.extend((2..sides).map(|corner| [0, corner - 1, corner]));
    }
    mesh.normals = vec![Vec3::Z; mesh.positions.len()];
    mesh
}
