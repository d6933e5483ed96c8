//! Rids a base mesh of long slivers, whose samples would show as streaks, by flips and splits.

use glam::Vec3;
use rustc_hash::FxHashSet;

use super::field::HeightField;
use super::prism::{area_vector, even_area, longest_side};
use crate::geometry::Mesh;
use crate::geometry::topology::{Edges, Side};

/// Each round can halve a sliver.
const MOST_ROUNDS: usize = 32;

/// Slivers no longer than `short` may stay.
pub(super) fn even_out(base: &mut Mesh, field: &mut HeightField, short: f32) {
    for _ in 0..MOST_ROUNDS {
        let edges = Edges::new(&base.triangles);
        let mut joined: FxHashSet<_> = edges.iter().map(|sides| sides[0].edge).collect();
        let mut changed = vec![false; base.triangles.len()];
        for sides in edges.iter().filter(|sides| sides.len() <= 2) {
            if sides.iter().all(|side| !changed[side.triangle as usize])
                && sides.iter().any(|&side| is_long_side_of_sliver(base, side, short))
                && (flip(base, field, sides, &mut joined) || split(base, field, sides))
            {
                sides.iter().for_each(|side| changed[side.triangle as usize] = true);
            }
        }
        if !changed.contains(&true) {
            return;
        }
    }
}

/// Below 1, a face is a sliver.
fn breadth(positions: &[Vec3], corners: [u32; 3]) -> f32 {
    area_vector(positions, corners).length() / even_area(longest_side(positions, corners))
}

fn is_long_side_of_sliver(base: &Mesh, side: Side, short: f32) -> bool {
    let corners = base.triangles[side.triangle as usize];
    let [a, b] = side.edge.map(|end| base.positions[end as usize]);
    a.distance(b) >= longest_side(&base.positions, corners).max(short)
        && breadth(&base.positions, corners) < 1.0
}

/// A side's two ends, then the corner across from it.
fn corners_from(base: &Mesh, side: Side) -> [u32; 3] {
    [0, 1, 2]
        .map(|step| base.triangles[side.triangle as usize][(usize::from(side.corner) + step) % 3])
}

/// Swaps the diagonal between two faces, if that makes the narrower of them broader.
fn flip(
    base: &mut Mesh,
    field: &mut HeightField,
    sides: &[Side],
    joined: &mut FxHashSet<[u32; 2]>,
) -> bool {
    let &[left, right] = sides else { return false };
    let before @ [[a, b, c], [_, _, d]] = [left, right].map(|side| corners_from(base, side));
    let after = [[a, d, c], [d, b, c]];
    let narrower = |faces: [[u32; 3]; 2]| {
        breadth(&base.positions, faces[0]).min(breadth(&base.positions, faces[1]))
    };
    let ring = [(left.triangle, after[0]), (right.triangle, after[1])];
    let flips = left.ascends != right.ascends
        && c != d
        && narrower(after) > 1.05 * narrower(before)
        && joined.insert([c.min(d), c.max(d)])
        && field.rearrange(&base.positions, &ring, None);
    if flips {
        ring.iter().for_each(|&(face, corners)| base.triangles[face as usize] = corners);
    }
    flips
}

/// Halves an edge and its faces.
fn split(base: &mut Mesh, field: &mut HeightField, sides: &[Side]) -> bool {
    let (edge, middle) = (sides[0].edge, base.positions.len() as u32);
    base.positions
        .push(base.positions[edge[0] as usize].midpoint(base.positions[edge[1] as usize]));
    let halves = |(new, &side): (u32, &Side)| {
        let [a, b, c] = corners_from(base, side);
        [(side.triangle, [a, middle, c]), (new, [middle, b, c])]
    };
    let ring: Vec<_> = (base.triangles.len() as u32..).zip(sides).flat_map(halves).collect();
    if !field.rearrange(&base.positions, &ring, Some(edge)) {
        base.positions.pop();
        return false;
    }
    base.triangles.resize(base.triangles.len() + sides.len(), [0; 3]);
    ring.iter().for_each(|&(face, corners)| base.triangles[face as usize] = corners);
    true
}
