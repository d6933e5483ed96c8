//! Rids a base mesh of long slivers, whose samples would show as streaks, by flips and splits.

use glam::Vec3;
use rustc_hash::FxHashSet;

use super::field::HeightField;
use super::prism::{area_vector, even_area, longest_side};
use crate::geometry::Mesh;
use crate::geometry::topology::{Edges, Side};

/// A round changes each face at most once.
const MAX_ROUNDS: usize = 48;

/// Slivers no longer than `short` may stay.
pub(super) fn even_out(base: &mut Mesh, field: &mut HeightField, short: f32) {
    for _ in 0..MAX_ROUNDS {
        let is_sliver = |&corners: &[u32; 3]| {
            longest_side(&base.positions, corners) > short
                && breadth(&base.positions, corners) < 1.0
        };
        let slivers: Vec<bool> = base.triangles.iter().map(is_sliver).collect();
        let edges = Edges::new(&base.triangles);
        let longest = longest_edges(base, &edges);
        let mut joined: FxHashSet<_> = edges.iter().map(|sides| sides[0].edge).collect();
        let mut changed = vec![false; slivers.len()];
        let touches =
            |faces: &[bool], sides: &[Side]| sides.iter().any(|side| faces[side.triangle as usize]);
        for sides in edges.iter().filter(|sides| touches(&slivers, sides)) {
            if !touches(&changed, sides) && flip(base, field, sides, &mut joined) {
                sides.iter().for_each(|side| changed[side.triangle as usize] = true);
            }
        }
        for face in (0..slivers.len()).filter(|&face| slivers[face]) {
            let sides = terminal_edge(&longest, face);
            if !changed[face]
                && sides.len() <= 2
                && !touches(&changed, sides)
                && split(base, field, sides)
            {
                sides.iter().for_each(|side| changed[side.triangle as usize] = true);
            }
        }
        if !changed.contains(&true) {
            return;
        }
    }
}

/// Each face's longest edge, with its length.
fn longest_edges<'a>(base: &Mesh, edges: &'a Edges) -> Vec<(f32, &'a [Side])> {
    let mut longest = vec![(-1.0, &[][..]); base.triangles.len()];
    for sides in edges.iter() {
        let [a, b] = sides[0].edge.map(|end| base.positions[end as usize]);
        for side in sides {
            let best = &mut longest[side.triangle as usize];
            if a.distance(b) > best.0 {
                *best = (a.distance(b), sides);
            }
        }
    }
    longest
}

/// Follows longest edges to one that is the longest of all its faces. Splitting any other edge
/// would make new slivers.
fn terminal_edge<'a>(longest: &[(f32, &'a [Side])], face: usize) -> &'a [Side] {
    let longer = |&(length, sides): &(f32, &'a [Side])| {
        sides.iter().map(|side| longest[side.triangle as usize]).find(|next| next.0 > length)
    };
    std::iter::successors(Some(longest[face]), longer).last().unwrap_or(longest[face]).1
}

/// Below 1, a face is a sliver.
fn breadth(positions: &[Vec3], corners: [u32; 3]) -> f32 {
    area_vector(positions, corners).length() / even_area(longest_side(positions, corners))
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
