//! Turns any triangles into connected shells that face outward.
//!
//! Split vertices are joined, and solids that only touch are parted again.

use glam::Vec3;

use super::UnitFrame;
use crate::geometry::Mesh;
use crate::geometry::topology::{
    Adjacency, DisjointSets, Edges, Side, components, is_proper, weld,
};

/// Vertices on open edges are joined if they are this near, as a share of the mesh's size.
const SEAM_WIDTH: f32 = 1e-6;

pub(super) struct Shells {
    /// In the unit frame.
    pub mesh: Mesh,
    /// For each triangle, the input's triangle, and the input's vertices at its corners.
    pub sources: Vec<(u32, [u32; 3])>,
    /// Each triangle's shell.
    pub shell: Vec<u32>,
    pub count: usize,
}

impl Shells {
    pub fn new(input: &Mesh, frame: UnitFrame) -> Self {
        let unit: Vec<_> = input.positions.iter().map(|&p| frame.to_unit(p)).collect();
        let (positions, mut welded) = weld(&unit);
        let triangles_of = |welded: &[u32], sources: &[(u32, [u32; 3])]| -> Vec<[u32; 3]> {
            sources.iter().map(|source| source.1.map(|v| welded[v as usize])).collect()
        };
        let mut sources: Vec<_> = (0..).zip(input.triangles.iter().copied()).collect();
        let mut seams = close_seams(&positions, &triangles_of(&welded, &sources));
        welded.iter_mut().for_each(|vertex| *vertex = seams.find(*vertex));
        sources.retain(|source| is_proper(source.1.map(|v| welded[v as usize])));

        let mut mesh = Mesh::new(positions, triangles_of(&welded, &sources));
        for (source, turned) in sources.iter_mut().zip(wrong_way_round(&mesh)) {
            if turned {
                source.1.swap(1, 2);
            }
        }
        mesh.triangles = triangles_of(&welded, &sources);
        let mesh = parted(&mesh);
        let (of_vertex, count) = components(mesh.positions.len(), &mesh.triangles);
        let shell = mesh.triangles.iter().map(|t| of_vertex[t[0] as usize]).collect();
        Self { mesh, sources, shell, count }
    }
}

/// Joins the vertices of open edges that differ by rounding alone.
fn close_seams(positions: &[Vec3], triangles: &[[u32; 3]]) -> DisjointSets {
    // Along a skew axis, few points are level with each other.
    let height = |vertex: u32| positions[vertex as usize].dot(Vec3::new(0.48, 0.6, 0.64));
    let proper: Vec<_> = triangles.iter().copied().filter(|&t| is_proper(t)).collect();
    let edges = Edges::new(&proper);
    let mut open: Vec<_> = edges.iter().filter(|s| s.len() == 1).flat_map(|s| s[0].edge).collect();
    open.sort_unstable_by(|&a, &b| height(a).total_cmp(&height(b)).then(a.cmp(&b)));
    open.dedup();
    let mut sets = DisjointSets::new(positions.len());
    for (index, &a) in open.iter().enumerate() {
        let level = open[index + 1..].iter().take_while(|&&b| height(b) - height(a) < SEAM_WIDTH);
        for &b in level.take(256) {
            if positions[a as usize].distance(positions[b as usize]) < SEAM_WIDTH {
                sets.join(a, b);
            }
        }
    }
    sets
}

/// The triangles that disagree with most of their patch; all the others, if a solid is inside out.
fn wrong_way_round(mesh: &Mesh) -> Vec<bool> {
    let edges = Edges::new(&mesh.triangles);
    let pairs: Vec<_> = edges.iter().filter(|sides| sides.len() == 2).collect();
    let links = pairs.iter().flat_map(|sides| {
        let (a, b, clash) =
            (sides[0].triangle, sides[1].triangle, sides[0].ascends == sides[1].ascends);
        [(a, (b, clash)), (b, (a, clash))]
    });
    let neighbours = Adjacency::new(mesh.triangles.len(), links);
    let mut turned = vec![false; mesh.triangles.len()];
    let mut seen = turned.clone();
    for first in 0..turned.len() {
        if std::mem::replace(&mut seen[first], true) {
            continue;
        }
        let (mut patch, mut next) = (vec![first], 0);
        while let Some(&triangle) = patch.get(next) {
            for &(other, clash) in &neighbours[triangle] {
                if !std::mem::replace(&mut seen[other as usize], true) {
                    turned[other as usize] = turned[triangle] != clash;
                    patch.push(other as usize);
                }
            }
            next += 1;
        }
        if 2 * patch.iter().filter(|&&triangle| turned[triangle]).count() > patch.len() {
            patch.iter().for_each(|&triangle| turned[triangle] ^= true);
        }
    }
    let sixfold_volume = |(&triangle, &turned): (&[u32; 3], &bool)| {
        let [a, b, c] = mesh.corners(triangle);
        f64::from(a.dot(b.cross(c))) * if turned { -1.0 } else { 1.0 }
    };
    let is_closed = edges.iter().all(|sides| sides.len() % 2 == 0);
    if is_closed && mesh.triangles.iter().zip(&turned).map(sixfold_volume).sum::<f64>() < -1e-7 {
        turned.iter_mut().for_each(|turned| *turned ^= true);
    }
    turned
}

/// Gives each fan of triangles around a vertex a vertex of its own.
fn parted(mesh: &Mesh) -> Mesh {
    let mut fans = DisjointSets::new(3 * mesh.triangles.len());
    let corner = |side: Side, step: u8| 3 * side.triangle + u32::from((side.corner + step) % 3);
    let mut join = |a: Side, b: Side| {
        let opposed = u8::from(a.ascends != b.ascends);
        fans.join(corner(a, 0), corner(b, opposed));
        fans.join(corner(a, 1), corner(b, 1 - opposed));
    };
    for sides in Edges::new(&mesh.triangles).iter() {
        match *sides {
            [_] => {}
            [a, b] => join(a, b),
            _ => wedges(mesh, sides).into_iter().for_each(|(a, b)| join(a, b)),
        }
    }
    let (vertex_of, count) = fans.labels();
    let mut positions = vec![Vec3::ZERO; count];
    for (&new, &old) in vertex_of.iter().zip(mesh.triangles.as_flattened()) {
        positions[new as usize] = mesh.positions[old as usize];
    }
    Mesh::new(positions, vertex_of.as_chunks().0.to_vec())
}

/// Pairs the faces on a crowded edge so that each pair has solid between them.
fn wedges(mesh: &Mesh, sides: &[Side]) -> Vec<(Side, Side)> {
    let [from, to] = sides[0].edge.map(|vertex| mesh.positions[vertex as usize]);
    let (x, y) = (to - from).normalize_or(Vec3::X).any_orthonormal_pair();
    let bearing = |side: &Side| {
        let tip =
            mesh.corners(mesh.triangles[side.triangle as usize])[(side.corner as usize + 2) % 3];
        let angle = libm::atan2f(y.dot(tip - from), x.dot(tip - from));
        // Where two faces coincide, one solid ends before the next begins.
        (angle + if side.ascends { -1e-3 } else { 1e-3 }).rem_euclid(std::f32::consts::TAU)
    };
    let mut around = sides.to_vec();
    around.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
    // Turning about the edge, a descending side enters a solid and an ascending one leaves it.
    let (mut entered, mut early, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
    for side in around {
        if !side.ascends {
            entered.push(side);
        } else if let Some(entry) = entered.pop() {
            pairs.push((entry, side));
        } else {
            early.push(side);
        }
    }
    pairs.extend(entered.into_iter().rev().zip(early));
    pairs
}
