//! Stretches triangles over a sequence of rings. Sweeps, lathes and lofts all end here.

use glam::{DVec3, Vec3};

use super::Mesh;
use super::polygon::fill;
use super::triangulate::laid_flat;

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
    let fan = || (2..ring.len() as u32).map(|corner| [0, corner - 1, corner]).collect();
    let triangles = laid_flat(&points).map_or_else(fan, |flat| fill(&flat, &[flat.len()]));
    mesh.triangles.extend(triangles.iter().map(|t| t.map(|corner| ring[corner as usize])));
}
