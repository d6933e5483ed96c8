//! Triangles that meet every edge of a polygon exactly, so that solids built on it are closed.
//! Ear clipping alone won't do: it drops collinear corners, and nearly collinear ones mislead it.

use std::collections::BTreeMap;

use glam::DVec2;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::{around, key, signed_area, unmatched};
use crate::geometry::triangulate_rings;

/// Triangulates an outline and its holes, whose corners follow each other in `points`.
/// Any points after those lie inside, and are used too.
pub(crate) fn fill(points: &[DVec2], ring_lengths: &[usize]) -> Vec<[u32; 3]> {
    match (points, ring_lengths) {
        ([_, _, _], _) => return vec![[0, 1, 2]],
        (&[a, b, c, d], [4]) => return fill_quadrilateral([a, b, c, d]),
        _ => {}
    }
    let first = first_at_each_place(points);
    let mut boundary = Vec::with_capacity(points.len());
    let mut starts = Vec::new();
    for &length in ring_lengths {
        starts.push(boundary.len() as u32);
        boundary.extend(around(&first[boundary.len()..][..length]));
    }
    let mut triangles = delaunay(points, &first, &boundary).unwrap_or_else(|| {
        let clipped = triangulate_rings(&points[..boundary.len()], &starts[1..]).into_iter();
        clipped.map(|triangle| triangle.map(|corner| first[corner as usize])).collect()
    });
    close_gaps(&mut triangles, boundary);
    triangles
}

/// Takes the diagonal whose smaller triangle is larger.
fn fill_quadrilateral(corners: [DVec2; 4]) -> Vec<[u32; 3]> {
    let area = |triangle: [u32; 3]| signed_area(&triangle.map(|corner| corners[corner as usize]));
    let smaller = |[a, b]: [[u32; 3]; 2]| area(a).min(area(b));
    let (one, other) = ([[0, 1, 2], [0, 2, 3]], [[0, 1, 3], [1, 2, 3]]);
    if smaller(one) >= smaller(other) { one.into() } else { other.into() }
}

/// For each point, the index of the first point equal to it.
fn first_at_each_place(points: &[DVec2]) -> Vec<u32> {
    let mut order: Vec<_> = points.iter().map(|&point| key(point)).zip(0u32..).collect();
    order.sort_unstable();
    let mut first = vec![0; points.len()];
    for equal in order.chunk_by(|a, b| a.0 == b.0) {
        equal.iter().for_each(|&(_, index)| first[index as usize] = equal[0].1);
    }
    first
}

/// `None` if rounding has made the boundary cross itself.
fn delaunay(points: &[DVec2], first: &[u32], boundary: &[[u32; 2]]) -> Option<Vec<[u32; 3]>> {
    let distinct: Vec<u32> =
        (0..).zip(first).filter(|(i, first)| i == *first).map(|(i, _)| i).collect();
    let vertex =
        |&corner: &u32| spade::mitigate_underflow(points[corner as usize].to_array().into());
    let renumbered = |edge: usize| boundary[edge].map(|end| distinct.partition_point(|&i| i < end));
    let mut crosses = false;
    let hull = ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(
        distinct.iter().map(vertex).collect(),
        unmatched(boundary).into_iter().map(renumbered).collect(),
        |_| crosses = true,
    );
    let hull = hull.ok().filter(|hull| !crosses && hull.num_vertices() == distinct.len())?;
    // Walks in from outside. Each boundary edge on the way leads into the polygon or out of it.
    let mut is_seen = vec![false; hull.num_all_faces()];
    let mut waiting: Vec<_> = hull.convex_hull().map(|edge| (edge, false)).collect();
    let mut triangles = Vec::with_capacity(points.len());
    while let Some((edge, was_inside)) = waiting.pop() {
        let Some(face) = edge.rev().face().as_inner() else { continue };
        if !std::mem::replace(&mut is_seen[face.index()], true) {
            let is_inside = was_inside != edge.is_constraint_edge();
            triangles.extend(is_inside.then(|| face.vertices().map(|end| distinct[end.index()])));
            waiting.extend(face.adjacent_edges().map(|edge| (edge, is_inside)));
        }
    }
    Some(triangles)
}

/// Where a ring has no width, it leaves loops that no triangle fills. Each gets a fan.
fn close_gaps(triangles: &mut Vec<[u32; 3]>, mut edges: Vec<[u32; 2]>) {
    edges.extend(triangles.iter().flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]]));
    let mut open: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for [from, to] in unmatched(&edges).into_iter().map(|index| edges[index]) {
        open.entry(from).or_default().push(to);
    }
    let starts: Vec<u32> = open.keys().copied().collect();
    for start in starts {
        let mut path = vec![start];
        let mut places = BTreeMap::from([(start, 0)]);
        while let Some(next) = open.get_mut(&path[path.len() - 1]).and_then(Vec::pop) {
            let place = *places.entry(next).or_insert(path.len());
            if place == path.len() {
                path.push(next);
                continue;
            }
            let gap = path.split_off(place + 1);
            triangles.extend(gap.windows(2).map(|pair| [next, pair[0], pair[1]]));
            gap.iter().for_each(|corner| _ = places.remove(corner));
        }
    }
}
