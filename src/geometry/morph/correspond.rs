//! Checks that meshes are poses of one shape, and small enough to interpolate.

use super::error::MorphError;
use crate::geometry::Mesh;

pub(super) const MAX_POSES: usize = 256;
/// Triangles, and also vertices, in one pose.
pub(super) const MAX_POSE_SIZE: usize = 1_000_000;
/// The same in all poses together.
pub(super) const MAX_TOTAL_SIZE: usize = 12_000_000;
/// Triangles in a polygon that two poses may cut differently.
const LARGEST_RECUT: usize = 256;

pub(super) fn check(poses: &[&Mesh]) -> Result<(), MorphError> {
    let [first, others @ ..] = poses else { return Err(MorphError::NoPoses) };
    for (other, number) in others.iter().zip(2..) {
        if let Some(difference) = difference(first, other) {
            return Err(MorphError::Mismatch { pose: number, difference });
        }
    }
    match poses.iter().position(|pose| !pose.positions.iter().all(|point| point.is_finite())) {
        Some(pose) => Err(MorphError::NotFinite { pose: pose + 1 }),
        None => check_size(poses.len(), first.triangles.len().max(first.positions.len())),
    }
}

pub(super) fn check_size(poses: usize, size: usize) -> Result<(), MorphError> {
    let within = |count: usize, limit: usize, what| match count <= limit {
        true => Ok(()),
        false => Err(MorphError::TooMany { count, what, limit }),
    };
    within(poses, MAX_POSES, "poses")?;
    within(size, MAX_POSE_SIZE, "triangles or vertices in a pose")?;
    within(poses * size, MAX_TOTAL_SIZE, "triangles or vertices in all poses together")
}

fn difference(a: &Mesh, b: &Mesh) -> Option<String> {
    let counts = |mesh: &Mesh| {
        format!("{} vertices and {} triangles", mesh.positions.len(), mesh.triangles.len())
    };
    if counts(a) != counts(b) {
        return Some(format!("one has {}, the other {}", counts(a), counts(b)));
    }
    let mut face = 0;
    while face < a.triangles.len() {
        let Some(run) = same_polygon(&a.triangles[face..], &b.triangles[face..]) else {
            let [a, b] = [a, b].map(|mesh| mesh.triangles[face].map(|vertex| vertex + 1));
            return Some(format!(
                "face {} has the vertices {a:?} in one and {b:?} in the other, counting from 1",
                face + 1
            ));
        };
        face += run;
    }
    None
}

/// How many triangles at the start of both lists make up the same polygon. The way in which a
/// file's quadrilateral is cut into triangles depends on its shape, and so on the pose.
fn same_polygon(a: &[[u32; 3]], b: &[[u32; 3]]) -> Option<usize> {
    if a[0] == b[0] {
        return Some(1);
    }
    let mut outlines = [Vec::new(), Vec::new()];
    for count in 1..=LARGEST_RECUT.min(a.len()) {
        extend_outline(&mut outlines[0], a[count - 1]);
        extend_outline(&mut outlines[1], b[count - 1]);
        if outlines[0] == outlines[1] {
            let reordered = a[..count].iter().all(|triangle| b[..count].contains(triangle));
            return (outlines[0].len() <= count + 2 && !reordered).then_some(count);
        }
    }
    None
}

/// Adds a triangle's edges to a sorted list, in which opposite edges cancel.
fn extend_outline(outline: &mut Vec<(u32, u32)>, [a, b, c]: [u32; 3]) {
    for (from, to) in [(a, b), (b, c), (c, a)] {
        match outline.binary_search(&(to, from)) {
            Ok(opposite) => _ = outline.remove(opposite),
            Err(_) => outline.insert(outline.partition_point(|&e| e < (from, to)), (from, to)),
        }
    }
}
