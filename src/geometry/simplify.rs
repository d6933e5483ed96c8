//! Mesh simplification by edge collapse, cheapest quadric error first.
//!
//! It keeps the topology, the course of borders, and every edge where more than two faces meet.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec3, Vec3};

use super::Mesh;
use super::quadric::Quadric;
use super::topology::{DisjointSets, Edges, is_proper};

/// How much more it costs to move a border than a face.
const BORDER_WEIGHT: f64 = 10.0;
/// Makes short edges go first where the surface is flat, so that triangles stay even.
const LENGTH_WEIGHT: f64 = 1e-4;
/// A collapse may not make the worst triangle around it thinner than this; 1 is equilateral.
const MIN_ROUNDNESS: f32 = 0.3;
/// An edge with more faces around it waits until its neighbours have thinned them: the work for a
/// collapse grows with their square.
pub(super) const LARGEST_RING: usize = 48;

/// A coarse mesh, and how the fine one maps to it.
pub(crate) struct Simplified {
    /// Positions and triangles only.
    pub mesh: Mesh,
    /// For each fine vertex, the coarse vertex that it became.
    pub coarse_vertex: Vec<u32>,
    /// For each coarse triangle, the fine triangle that it was.
    pub fine_triangle: Vec<u32>,
}

/// A proposal to merge two vertices. Its indices are the fine mesh's.
pub(crate) struct Collapse<'a> {
    /// The lower of the two vertices, which stands for both afterwards.
    pub kept: u32,
    pub gone: u32,
    /// Every vertex as it would be afterwards.
    pub positions: &'a [Vec3],
    /// The triangles around `kept` afterwards, with their corners.
    pub ring: &'a [(u32, [u32; 3])],
    /// The one or two triangles that would vanish.
    pub vanishing: &'a [u32],
}

/// Collapses edges until `triangles` are left or no collapse is possible.
///
/// `permit` has the last word: a collapse happens if and only if it returns true.
pub(crate) fn simplify(
    mesh: &Mesh,
    triangles: usize,
    mut permit: impl FnMut(&Collapse) -> bool,
) -> Simplified {
    let mut work = Simplifier::new(mesh);
    loop {
        let before = work.remaining;
        work.sweep(triangles, &mut permit);
        // An edge that was refused may be free once its surroundings have changed.
        if work.remaining <= triangles || (before - work.remaining) * 50 <= before {
            return work.finish();
        }
    }
}

/// Cheapest first: the cost's bits, the edge, and the sum of its ends' versions when it was priced.
type Candidate = Reverse<(u32, [u32; 2], u32)>;

#[derive(Clone)]
struct Vertex {
    quadric: Quadric,
    faces: Vec<u32>,
    version: u32,
    on_border: bool,
    locked: bool,
}

struct Simplifier {
    /// Quadrics are taken about this point, to keep their precision.
    center: DVec3,
    positions: Vec<Vec3>,
    vertices: Vec<Vertex>,
    triangles: Vec<[u32; 3]>,
    alive: Vec<bool>,
    remaining: usize,
    merged: DisjointSets,
    ring: Vec<(u32, [u32; 3])>,
    vanishing: Vec<u32>,
}

impl Simplifier {
    fn new(mesh: &Mesh) -> Self {
        let quadric = Quadric::ZERO;
        let blank = Vertex { quadric, faces: vec![], version: 0, on_border: false, locked: false };
        let alive: Vec<bool> = mesh.triangles.iter().copied().map(is_proper).collect();
        let mut work = Self {
            center: mesh.bounds().center().as_dvec3(),
            positions: mesh.positions.clone(),
            vertices: vec![blank; mesh.positions.len()],
            triangles: mesh.triangles.clone(),
            remaining: alive.iter().filter(|&&alive| alive).count(),
            alive,
            merged: DisjointSets::new(mesh.positions.len()),
            ring: Vec::new(),
            vanishing: Vec::new(),
        };
        (0..).zip(&mesh.triangles).filter(|(_, t)| is_proper(**t)).for_each(|(face, &corners)| {
            work.add_face(face, corners);
        });
        work.mark_borders();
        work
    }

    fn point(&self, vertex: u32) -> DVec3 {
        self.positions[vertex as usize].as_dvec3() - self.center
    }

    fn area_vector(&self, corners: [u32; 3]) -> DVec3 {
        let [a, b, c] = corners.map(|vertex| self.point(vertex));
        (b - a).cross(c - a) / 2.0
    }

    fn add_face(&mut self, face: u32, corners: [u32; 3]) {
        let area = self.area_vector(corners);
        let plane = Quadric::plane(self.point(corners[0]), area.normalize_or_zero(), area.length());
        for corner in corners {
            let vertex = &mut self.vertices[corner as usize];
            vertex.quadric = vertex.quadric + plane;
            vertex.faces.push(face);
        }
    }

    fn living_triangles(&self) -> Vec<[u32; 3]> {
        self.triangles.iter().zip(&self.alive).filter(|(_, alive)| **alive).map(|t| *t.0).collect()
    }

    fn mark_borders(&mut self) {
        let triangles = self.living_triangles();
        for sides in Edges::new(&triangles).iter().filter(|sides| sides.len() != 2) {
            let [a, b] = sides[0].edge.map(|vertex| self.point(vertex));
            let across = self.area_vector(triangles[sides[0].triangle as usize]).cross(b - a);
            let weight = BORDER_WEIGHT * a.distance_squared(b);
            let wall = Quadric::plane(a, across.normalize_or_zero(), weight);
            for end in sides[0].edge {
                let vertex = &mut self.vertices[end as usize];
                vertex.quadric = vertex.quadric + wall;
                vertex.on_border = true;
                vertex.locked |= sides.len() > 2;
            }
        }
    }

    /// Where the merged vertex would go, and at what cost.
    fn price(&self, edge: [u32; 2]) -> (Vec3, f64) {
        let [a, b] = edge.map(|vertex| self.point(vertex));
        let quadric =
            self.vertices[edge[0] as usize].quadric + self.vertices[edge[1] as usize].quadric;
        let (best, squared) = (quadric.minimum(a.midpoint(b)), a.distance_squared(b));
        ((best + self.center).as_vec3(), quadric.error(best) + LENGTH_WEIGHT * squared * squared)
    }

    fn version(&self, [a, b]: [u32; 2]) -> u32 {
        self.vertices[a as usize].version + self.vertices[b as usize].version
    }

    fn candidate(&self, edge: [u32; 2]) -> Candidate {
        // The top half of a positive double's bits keeps its order and its range.
        Reverse(((self.price(edge).1.to_bits() >> 32) as u32, edge, self.version(edge)))
    }

    fn sweep(&mut self, target: usize, permit: &mut impl FnMut(&Collapse) -> bool) {
        let edges = Edges::new(&self.living_triangles());
        let mut queue: BinaryHeap<_> = edges.iter().map(|s| self.candidate(s[0].edge)).collect();
        let mut neighbours = Vec::new();
        while self.remaining > target
            && let Some(Reverse((_, edge, version))) = queue.pop()
        {
            if version != self.version(edge) || !self.try_collapse(edge, permit) {
                continue;
            }
            let kept = edge[0];
            neighbours.clear();
            neighbours.extend(self.ring.iter().flat_map(|face| face.1).filter(|&v| v != kept));
            neighbours.sort_unstable();
            neighbours.dedup();
            queue.extend(neighbours.iter().map(|&v| self.candidate([v.min(kept), v.max(kept)])));
        }
    }

    fn try_collapse(&mut self, edge: [u32; 2], permit: &mut impl FnMut(&Collapse) -> bool) -> bool {
        if edge.iter().map(|&end| self.vertices[end as usize].faces.len()).sum::<usize>()
            > LARGEST_RING
        {
            return false;
        }
        self.gather(edge);
        let position = self.price(edge).0;
        if !self.keeps_topology(edge) || !self.keeps_shape(edge[0], position) {
            return false;
        }
        let [kept, gone] = edge;
        let before = std::mem::replace(&mut self.positions[kept as usize], position);
        let (positions, ring, vanishing) = (&self.positions, &self.ring, &self.vanishing);
        let permitted = permit(&Collapse { kept, gone, positions, ring, vanishing });
        if permitted {
            self.commit(edge);
        } else {
            self.positions[kept as usize] = before;
        }
        permitted
    }

    /// Fills `ring` and `vanishing`.
    fn gather(&mut self, [kept, gone]: [u32; 2]) {
        self.ring.clear();
        self.vanishing.clear();
        for end in [kept, gone] {
            for &face in &self.vertices[end as usize].faces {
                let after = self.triangles[face as usize].map(|v| if v == gone { kept } else { v });
                if is_proper(after) {
                    self.ring.push((face, after));
                } else if end == kept {
                    self.vanishing.push(face);
                }
            }
        }
    }

    fn keeps_topology(&self, edge: [u32; 2]) -> bool {
        let [a, b] = edge.map(|end| &self.vertices[end as usize]);
        let pinches = self.vanishing.len() == 2 && a.on_border && b.on_border;
        let least_ring = if a.on_border || b.on_border { 1 } else { 3 };
        if a.locked || b.locked || pinches || self.ring.len() < least_ring {
            return false;
        }
        // The ends may share no neighbour but the tips of the vanishing triangles.
        let touches = |faces: &[u32], vertex: u32| {
            faces.iter().any(|&face| self.triangles[face as usize].contains(&vertex))
        };
        let mut neighbours = a.faces.iter().flat_map(|&face| self.triangles[face as usize]);
        neighbours.all(|vertex| match touches(&self.vanishing, vertex) {
            true => edge.contains(&vertex) || self.vertices[vertex as usize].faces.len() > 1,
            false => !touches(&b.faces, vertex),
        })
    }

    /// No triangle turns over, and none becomes a sliver where there was none.
    fn keeps_shape(&self, kept: u32, position: Vec3) -> bool {
        let (mut worst_before, mut worst_after) = (MIN_ROUNDNESS, 1.0f32);
        let now = |vertex: u32| self.positions[vertex as usize];
        for &face in &self.vanishing {
            worst_before =
                worst_before.min(roundness(self.triangles[face as usize].map(now)).length());
        }
        for &(face, corners) in &self.ring {
            let before = roundness(self.triangles[face as usize].map(now));
            let after = roundness(corners.map(|v| if v == kept { position } else { now(v) }));
            // A sliver's normal means little.
            if before.dot(after) < 0.0 && before.length() > 1e-3 {
                return false;
            }
            worst_before = worst_before.min(before.length());
            worst_after = worst_after.min(after.length());
        }
        worst_after >= worst_before
    }

    fn commit(&mut self, [kept, gone]: [u32; 2]) {
        for &face in &self.vanishing {
            self.alive[face as usize] = false;
            for corner in self.triangles[face as usize] {
                self.vertices[corner as usize].faces.retain(|&other| other != face);
            }
        }
        self.remaining -= self.vanishing.len();
        self.ring.iter().for_each(|&(face, corners)| self.triangles[face as usize] = corners);
        let ends = self.vertices.get_disjoint_mut([kept as usize, gone as usize]);
        let [a, b] = ends.expect("an edge has two ends");
        a.faces.append(&mut b.faces);
        a.quadric = a.quadric + b.quadric;
        a.on_border |= b.on_border;
        a.version += 1;
        b.version += 1;
        self.merged.join(kept, gone);
    }

    fn finish(self) -> Simplified {
        let mut triangles = self.living_triangles();
        let (coarse_vertex, count) = self.merged.labels();
        let mut positions = vec![Vec3::ZERO; count];
        // Backwards, so that each set's lowest member, the one that was kept, is written last.
        for (&coarse, &position) in coarse_vertex.iter().zip(&self.positions).rev() {
            positions[coarse as usize] = position;
        }
        triangles.iter_mut().flatten().for_each(|vertex| *vertex = coarse_vertex[*vertex as usize]);
        let fine_triangle = (0..).zip(&self.alive).filter(|t| *t.1).map(|t| t.0).collect();
        Simplified { mesh: Mesh::new(positions, triangles), coarse_vertex, fine_triangle }
    }
}

/// A triangle's normal, with a length from 0 for a sliver to 1 for an equilateral one.
fn roundness([a, b, c]: [Vec3; 3]) -> Vec3 {
    let squares = a.distance_squared(b) + b.distance_squared(c) + c.distance_squared(a);
    (b - a).cross(c - a) * (12f32.sqrt() / squares.max(f32::MIN_POSITIVE))
}

#[cfg(test)]
mod tests {
    use super::super::specimens::{cube, sheet, sphere};
    use super::*;

    #[test]
    fn a_divided_cube_comes_back_to_its_corners() {
        let coarse = simplify(&cube(6), 12, |_| true).mesh;
        assert_eq!(coarse.triangles.len(), 12);
        assert!(coarse.is_closed() && (coarse.volume() - 8.0).abs() < 1e-3, "{}", coarse.volume());
    }

    #[test]
    fn fine_vertices_and_triangles_map_to_coarse_ones() {
        let fine = sphere(10);
        let coarse = simplify(&fine, 200, |_| true);
        for (position, &vertex) in fine.positions.iter().zip(&coarse.coarse_vertex) {
            assert!(position.distance(coarse.mesh.positions[vertex as usize]) < 0.5);
        }
        for (corners, &origin) in coarse.mesh.triangles.iter().zip(&coarse.fine_triangle) {
            let mapped = fine.triangles[origin as usize].map(|v| coarse.coarse_vertex[v as usize]);
            assert_eq!(*corners, mapped);
        }
    }

    #[test]
    fn borders_keep_their_course_and_solids_stay_solid() {
        assert!((simplify(&sheet(8), 2, |_| true).mesh.area() - 4.0).abs() < 1e-3);
        let least = simplify(&sphere(4), 0, |_| true).mesh;
        assert!(least.is_closed() && least.triangles.len() >= 4 && least.volume() > 0.0);
    }

    #[test]
    fn a_refusal_leaves_the_mesh_as_it_was() {
        assert_eq!(simplify(&sphere(4), 0, |_| false).mesh, sphere(4));
    }
}
