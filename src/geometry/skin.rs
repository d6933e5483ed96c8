//! Stretches triangles over a sequence of rings. Sweeps, lathes and lofts all end here.

use glam::{DVec3, Vec3};

use super::{Mesh, triangulate};

/// How the rings of a skin join up.
#[derive(Clone, Copy)]
pub(super) struct Seams {
    /// Each ring's last point joins its first.
    pub around: bool,
    /// The last ring joins the first.
    pub along: bool,
    /// The first and last rings are filled, if they are closed and the ends are free.
    pub capped: bool,
}

/// Joins rings with equal counts of points. A ring that runs counter-clockwise, seen from the
/// next, gives faces that look outward; a solid is turned right side out in any case.
pub(super) fn skin(rings: impl IntoIterator<Item = Vec<DVec3>>, seams: Seams) -> Mesh {
    let mut mesh = Mesh::default();
    let rings: Vec<Vec<u32>> = rings.into_iter().map(|ring| add_ring(&mut mesh, &ring)).collect();
    let [first, .., last] = &rings[..] else { return Mesh::default() };
    let count = first.len();
    for index in 0..rings.len() - usize::from(!seams.along) {
        let (near, far) = (&rings[index], &rings[(index + 1) % rings.len()]);
        for a in 0..count - usize::from(!seams.around) {
            let b = (a + 1) % count;
            mesh.triangles.extend([[near[a], near[b], far[b]], [near[a], far[b], far[a]]]);
        }
    }
    if seams.around && seams.capped && !seams.along {
        cap(&mut mesh, &first.iter().rev().copied().collect::<Vec<_>>());
        cap(&mut mesh, last);
    }
    let positions = &mesh.positions;
    mesh.triangles.retain(|triangle| {
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
        a != b && b != c && c != a
    });
    if seams.around && (seams.capped || seams.along) && mesh.volume() < 0.0 {
        mesh.flip();
    }
    mesh
}

/// Neighbours at one place share a vertex, so that a ring shrunk to a point is shaded as one.
fn add_ring(mesh: &mut Mesh, ring: &[DVec3]) -> Vec<u32> {
    let start = mesh.positions.len();
    let add = |point: &DVec3| {
        if mesh.positions[start..].last() != Some(&point.as_vec3()) {
            mesh.positions.push(point.as_vec3());
        }
        mesh.positions.len() as u32 - 1
    };
    ring.iter().map(add).collect()
}

fn cap(mesh: &mut Mesh, ring: &[u32]) {
    let points: Vec<Vec3> = ring.iter().map(|&vertex| mesh.positions[vertex as usize]).collect();
    let triangles = stitch(triangulate(&points), &[ring.len() as u32]);
    mesh.triangles.extend(triangles.iter().map(|t| t.map(|corner| ring[corner as usize])));
}

/// The triangulator passes over points in the middle of a straight edge, which the walls use.
/// This splits its triangles at them. `ends` holds the index after each ring's last point.
pub(super) fn stitch(triangles: Vec<[u32; 3]>, ends: &[u32]) -> Vec<[u32; 3]> {
    let mut used = vec![false; ends.last().map_or(0, |&end| end as usize)];
    triangles.iter().flatten().for_each(|&corner| used[corner as usize] = true);
    let next = |corner: u32| {
        let ring = ends.partition_point(|&end| end <= corner);
        let start = if ring == 0 { 0 } else { ends[ring - 1] };
        if corner + 1 == ends[ring] { start } else { corner + 1 }
    };
    let skips = |from: u32, to: u32| {
        let mut onward = std::iter::successors(Some(next(from)), |&corner| Some(next(corner)));
        !used[next(from) as usize] && onward.find(|&c| used[c as usize]) == Some(to)
    };
    let (mut pending, mut done) = (triangles, Vec::new());
    while let Some([a, b, c]) = pending.pop() {
        let turns = [[a, b, c], [b, c, a], [c, a, b]];
        let Some([from, to, apex]) =
            turns.into_iter().find(|t| used[t[0] as usize] && skips(t[0], t[1]))
        else {
            done.push([a, b, c]);
            continue;
        };
        let mut corner = from;
        while corner != to {
            pending.push([corner, next(corner), apex]);
            corner = next(corner);
        }
    }
    done
}
