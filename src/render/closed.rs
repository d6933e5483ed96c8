//! Tells the meshes whose back sides cannot be seen from outside, which halves the drawing.

use glam::{Vec3, Vec3A};

use crate::geometry::Mesh;

/// Whether every edge is walked as often forwards as backwards. Each adds a hash of its ends
/// that changes sign with its direction, so a closed surface sums to nothing.
fn has_no_rim(mesh: &Mesh) -> bool {
    let hash = |p: Vec3| {
        let [x, y, z] = (p + Vec3::ZERO).to_array().map(|part| u64::from(part.to_bits()));
        let mixed = (x << 32 | y).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) ^ z;
        mixed.wrapping_mul(0xbf58_476d_1ce4_e5b9)
    };
    let edge = |a: u64, b: u64| a.wrapping_mul(b >> 32).wrapping_sub(b.wrapping_mul(a >> 32));
    let add = |sum: u64, &triangle| {
        let [a, b, c] = mesh.corners(triangle).map(hash);
        sum.wrapping_add(edge(a, b)).wrapping_add(edge(b, c)).wrapping_add(edge(c, a))
    };
    mesh.triangles.iter().fold(0, add) == 0
}

/// Six times the volume between each triangle and a point.
fn volumes(mesh: &Mesh, apex: Vec3) -> impl Iterator<Item = f32> {
    mesh.triangles.iter().map(move |&triangle| {
        let [a, b, c] = mesh.corners(triangle).map(|corner| Vec3A::from(corner - apex));
        a.dot(b.cross(c))
    })
}

/// For a mesh that is all one surface, such as a tube.
pub(super) fn is_shell(mesh: &Mesh) -> bool {
    let is_outward = |&apex| volumes(mesh, apex).sum::<f32>() > 0.0;
    has_no_rim(mesh) && mesh.positions.first().is_some_and(is_outward)
}

/// For any mesh. Parts of one may be inside out, so every face must look away from the centre.
pub(super) fn is_star_shaped(mesh: &Mesh) -> bool {
    volumes(mesh, mesh.bounds().center()).all(|volume| volume > 0.0) && has_no_rim(mesh)
}
