//! What all poses share: welded vertices, edges, hinges and which triangles are neighbours.

use glam::DVec3;

use super::graph::{Graph, Partition, cheapest_first, connect};
use super::mix::Mix;
use crate::geometry::Mesh;
use crate::geometry::topology::{DisjointSets, Edges, Side, is_proper};

/// Points closer than this fraction of the largest coordinate are one: a few steps of an `f32`.
const ROUNDING: f64 = 5e-7;

#[derive(Debug)]
pub(super) struct Surface {
    /// Vertices that coincide in every pose are one vertex here, so that seams stay shut.
    pub vertex_of: Vec<usize>,
    pub poses: Vec<Vec<DVec3>>,
    /// In the mesh's order. Welding may repeat a vertex in one.
    pub triangles: Vec<[usize; 3]>,
    /// Each triangle's mean over the poses. Never quite zero, so that any can weight an average.
    pub areas: Vec<f64>,
    pub edges: Vec<[usize; 2]>,
    /// An edge's two ends, then the far corners of two triangles on it.
    pub hinges: Vec<[usize; 4]>,
    /// Pairs of triangles that share an edge, or a vertex where nothing else connects them.
    pub links: Vec<[usize; 2]>,
    pub graph: Graph,
    /// The connected pieces, as groups of vertices. An unused vertex is one on its own.
    pub components: Partition,
    /// The distance below which points count as the same.
    pub tolerance: f64,
}

impl Surface {
    pub fn new(meshes: &[&Mesh]) -> Self {
        let points = meshes.iter().flat_map(|mesh| &mesh.positions);
        let largest = points.map(|point| point.abs().max_element()).fold(1e-30, f32::max);
        let tolerance = ROUNDING * f64::from(largest);
        let welded = weld(meshes, tolerance);
        let groups = welded.groups();
        let pose = |mesh: &&Mesh| groups.iter().map(|g| mesh.positions[g[0]].as_dvec3()).collect();
        let poses: Vec<Vec<DVec3>> = meshes.iter().map(pose).collect();
        let renumber = |triangle: &[u32; 3]| triangle.map(|v| welded.group_of[v as usize]);
        let triangles: Vec<_> = meshes[0].triangles.iter().map(renumber).collect();
        let mean_area = |triangle: &[usize; 3]| {
            let areas = poses.iter().map(|pose| area_vector(triangle.map(|v| pose[v])).length());
            areas.sum::<f64>() / poses.len() as f64 + tolerance * tolerance
        };
        let Connections { edges, hinges, links } = Connections::new(&triangles, welded.count);
        Self {
            areas: triangles.iter().map(mean_area).collect(),
            graph: Graph::new(triangles.len(), &links),
            components: Partition::linked(welded.count, edges.iter().copied()),
            vertex_of: welded.group_of,
            poses,
            triangles,
            edges,
            hinges,
            links,
            tolerance,
        }
    }

    pub fn vertex_count(&self) -> usize {
        self.poses[0].len()
    }

    pub fn corners(&self, triangle: usize, points: &[DVec3]) -> [DVec3; 3] {
        self.triangles[triangle].map(|vertex| points[vertex])
    }

    /// Whether three points are far enough from a line to have a plane.
    pub fn spans_plane(&self, [a, b, c]: [DVec3; 3]) -> bool {
        let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
        area_vector([a, b, c]).length_squared() > longest * self.tolerance * self.tolerance
    }

    pub fn component_of(&self, triangle: usize) -> usize {
        self.components.group_of[self.triangles[triangle][0]]
    }

    /// The connected pieces, as groups of triangles.
    pub fn triangles_by_component(&self) -> Partition {
        Partition::by_label((0..self.triangles.len()).map(|t| self.component_of(t)).collect())
    }

    /// The weighted sum of a vertex's positions.
    pub fn mixed(&self, vertex: usize, mix: &Mix) -> DVec3 {
        mix.sum(|pose| self.poses[pose][vertex])
    }
}

pub(super) fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a) / 2.0
}

pub(super) fn centroid([a, b, c]: [DVec3; 3]) -> DVec3 {
    (a + b + c) / 3.0
}

/// Groups the vertices that are together in every pose.
fn weld(meshes: &[&Mesh], tolerance: f64) -> Partition {
    // Along a direction that no model lines up with, only near vertices have near heights.
    let skew = DVec3::new(0.453_718, 0.617_291, 0.642_719);
    let at = |vertex: usize| meshes.iter().map(move |mesh| mesh.positions[vertex].as_dvec3());
    let height = |vertex| at(vertex).map(|p| p.dot(skew)).sum::<f64>() / meshes.len() as f64;
    let together = |a, b| at(a).zip(at(b)).all(|(a, b)| a.distance(b) <= tolerance);
    let mut labels: Vec<usize> = (0..meshes[0].positions.len()).collect();
    let mut kept: Vec<(f64, usize)> = Vec::new();
    for vertex in cheapest_first(0..labels.len(), |&vertex| height(vertex)) {
        let here = height(vertex);
        // The cap keeps a crowd of vertices at one height from taking quadratic time.
        let mut near = kept.iter().rev().take(1024).take_while(|k| here - k.0 <= tolerance);
        match near.find(|&&(_, other)| together(vertex, other)) {
            Some(&(_, other)) => labels[vertex] = other,
            None => kept.push((here, vertex)),
        }
    }
    Partition::by_label(labels)
}

#[derive(Default)]
struct Connections {
    edges: Vec<[usize; 2]>,
    hinges: Vec<[usize; 4]>,
    links: Vec<[usize; 2]>,
}

impl Connections {
    fn new(triangles: &[[usize; 3]], vertex_count: usize) -> Self {
        let narrow: Vec<_> = triangles.iter().map(|t| t.map(|vertex| vertex as u32)).collect();
        let far = |side: &Side| triangles[side.triangle as usize][(side.corner as usize + 2) % 3];
        let mut found = Self::default();
        for sides in Edges::new(&narrow).iter().filter(|s| s[0].edge[0] != s[0].edge[1]) {
            let [from, to] = sides[0].edge.map(|vertex| vertex as usize);
            found.edges.push([from, to]);
            let proper = sides.iter().filter(|side| is_proper(narrow[side.triangle as usize]));
            for (left, right) in proper.clone().zip(proper.skip(1)) {
                found.links.push([left, right].map(|side| side.triangle as usize));
                if far(left) != far(right) {
                    found.hinges.push([from, to, far(left), far(right)]);
                }
            }
        }
        found.link_at_vertices(triangles, vertex_count);
        found
    }

    fn link_at_vertices(&mut self, triangles: &[[usize; 3]], vertex_count: usize) {
        let mut connected = DisjointSets::new(triangles.len());
        self.links.iter().for_each(|&[a, b]| connected.join(a as u32, b as u32));
        let mut first_user = vec![None; vertex_count];
        for (triangle, corners) in triangles.iter().enumerate() {
            for &vertex in corners {
                let first = *first_user[vertex].get_or_insert(triangle);
                if connect(&mut connected, [first, triangle]) {
                    self.links.push([first, triangle]);
                }
            }
        }
    }
}
