//! Texture coordinates for the shapes that have none of their own.

use std::f32::consts::{PI, TAU};

use glam::{Mat3A, Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::geometry::{Bounds, Mesh, corner_normals};

/// A copy with these coordinates at each triangle's corners. Vertices are split along seams.
fn mapped(mesh: &Mesh, coordinates: impl Fn([Vec3; 3]) -> [Vec2; 3]) -> Mesh {
    let smooth = if mesh.normals.is_empty() { corner_normals(mesh) } else { Vec::new() };
    let mut out = Mesh {
        materials: mesh.materials.clone(),
        face_materials: mesh.face_materials.clone(),
        ..Mesh::default()
    };
    let mut copies = FxHashMap::default();
    for (index, &triangle) in mesh.triangles.iter().enumerate() {
        let uvs = coordinates(mesh.corners(triangle));
        let copied = [0, 1, 2].map(|corner| {
            let (vertex, uv) = (triangle[corner] as usize, uvs[corner]);
            let uv = if uv.is_finite() { uv } else { Vec2::ZERO };
            let normal = smooth.get(index).map_or_else(|| mesh.normals[vertex], |n| n[corner]);
            let bits = [uv.x, uv.y, normal.x, normal.y, normal.z].map(f32::to_bits);
            *copies.entry((vertex, bits)).or_insert_with(|| {
                out.positions.push(mesh.positions[vertex]);
                out.normals.push(normal);
                out.uvs.push(uv);
                out.colors.extend(mesh.colors.get(vertex));
                out.positions.len() as u32 - 1
            })
        });
        out.triangles.push(copied);
    }
    out
}

/// Longitude and latitude on the unit sphere, with the image's middle toward z.
pub(super) fn globe(mesh: &Mesh) -> Mesh {
    let longitude = |point: Vec3| 0.5 + libm::atan2f(point.x, point.z) / TAU;
    mapped(mesh, |corners| {
        let middle = longitude(corners.into_iter().sum());
        corners.map(|point| {
            let u = if point.x == 0.0 && point.z == 0.0 { middle } else { longitude(point) };
            // A corner on the seam belongs to its triangle's side of it.
            Vec2::new(u + (middle - u).round(), libm::acosf(-point.y) / PI)
        })
    })
}

/// The image fills the square around the unit disc.
pub(super) fn disc(mesh: &Mesh) -> Mesh {
    mapped(mesh, |corners| corners.map(|point| point.truncate() / 2.0 + 0.5))
}

/// The image is cast on each triangle from the nearest side of a cube around the mesh.
pub(super) fn cube(mesh: &Mesh) -> Mesh {
    let bounds = mesh.bounds();
    let size = (bounds.max - bounds.min).max_element();
    mapped(mesh, |corners| {
        let [a, b, c] = corners.map(|point| (point - bounds.center()) / size);
        let normal = (b - a).cross(c - a);
        let [right, up] = match normal.abs().max_position() {
            0 => [Vec3::NEG_Z * normal.x.signum(), Vec3::Y],
            1 => [Vec3::X, Vec3::NEG_Z * normal.y.signum()],
            _ => [Vec3::X * normal.z.signum(), Vec3::Y],
        };
        [a, b, c].map(|point| Vec2::new(point.dot(right), point.dot(up)) + 0.5)
    })
}

/// The image is stretched over a polygon, with its top toward the frame's heading.
pub(super) fn polygon(mesh: &Mesh, frame: Mat3A) -> Mesh {
    let areas = mesh.triangles.iter().map(|&t| mesh.corners(t));
    let area: Vec3 = areas.map(|[a, b, c]| (b - a).cross(c - a)).sum();
    let [heading, front] = [frame.y_axis, frame.z_axis].map(Vec3::from);
    let normal = (area * area.dot(front).signum()).normalize_or(front);
    // A polygon that lies across the heading has no direction toward it.
    let top = if heading.dot(normal).abs() < 0.999 { heading } else { -front };
    let right = top.cross(normal);
    let flat = |point: Vec3| Vec3::new(point.dot(right), point.dot(normal.cross(right)), 0.0);
    let Bounds { min, max } = Bounds::of(mesh.positions.iter().copied().map(flat));
    mapped(mesh, |corners| corners.map(|p| (flat(p) - min).truncate() / (max - min).truncate()))
}
