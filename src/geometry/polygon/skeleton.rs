//! The straight skeleton: what a polygon's corners trace as its edges all move inward.
//! Only this file knows the crate that computes it.

use geo_straight_skeleton as engine;
use glam::{DVec2, DVec3};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::error::OutlineError;
use super::{Polygon, around, key, rings, tidy::tidy};

/// Events that almost coincide can defeat the engine. It then tries again with the corners moved
/// by these shares of the polygon's size.
const NUDGES: [f64; 8] = [0.0, 1e-9, 1e-8, 1e-8, 1e-7, 1e-7, 1e-6, 1e-6];
/// How far off the engine's nodes may be, as a share of the polygon's size.
const NOISE: f64 = 1e-7;

#[derive(Clone, Debug)]
pub(crate) struct Skeleton {
    /// East, north and the inset at which the edges get there. The polygon's corners come first.
    pub nodes: Vec<DVec3>,
    /// For each edge of the polygon, the nodes of the area it sweeps: counter-clockwise, starting
    /// with the edge's own two.
    pub faces: Vec<Vec<usize>>,
    /// The longer side of the polygon's box.
    size: f64,
}

/// A line of the skeleton, from its lower node to its higher.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub nodes: [usize; 2],
    /// The faces on its left and right.
    pub faces: [usize; 2],
}

impl Skeleton {
    pub fn of(polygon: &Polygon) -> Result<Self, OutlineError> {
        let size = polygon.size();
        let attempt = |(seed, share): (u64, f64)| {
            let rings = polygon.rings().map(|ring| nudged(ring, seed, share * size));
            engine::Skeleton::build(&rings.collect::<Vec<_>>()).ok().map(|built| (built, share))
        };
        let computed = (0..).zip(NUDGES).find_map(attempt);
        let (computed, nudge) = computed.ok_or(OutlineError::NoSkeleton)?;
        let mut nodes: Vec<DVec3> = computed.vertices.iter().map(|&node| node.into()).collect();
        for (node, corner) in nodes.iter_mut().zip(polygon.corners()) {
            *node = corner.extend(0.0);
        }
        let mut faces: Vec<_> = computed.faces.iter().map(|face| face.vertices.clone()).collect();
        faces.iter_mut().for_each(|face| face.rotate_right(1));
        tidy(&nodes, &mut faces, NOISE.max(4.0 * nudge) * size);
        Ok(Self { nodes, faces, size })
    }

    pub fn bytes(&self) -> usize {
        200 * self.nodes.len()
    }

    /// The inset at which the polygon vanishes.
    pub fn height(&self) -> f64 {
        self.nodes.iter().map(|node| node.z).fold(0.0, f64::max)
    }

    /// The ends of the edge that sweeps a face.
    pub fn edge(&self, face: usize) -> [DVec2; 2] {
        [0, 1].map(|end| self.nodes[self.faces[face][end]].truncate())
    }

    /// The direction in which a face's edge moves.
    pub fn inward(&self, face: usize) -> DVec2 {
        let [a, b] = self.edge(face);
        (b - a).perp().normalize_or_zero()
    }

    pub fn arcs(&self) -> Vec<Arc> {
        // By place, since each of the rings that touch at a corner has its own node there.
        let place = |node: usize| (self.nodes[node].z.to_bits(), key(self.nodes[node].truncate()));
        let mut sides = Vec::new();
        for (face, nodes) in self.faces.iter().enumerate() {
            for [a, b] in around(nodes).skip(1).filter(|&[a, b]| place(a) != place(b)) {
                let falls = place(a) > place(b);
                let nodes = if falls { [b, a] } else { [a, b] };
                sides.push((nodes.map(place), falls, nodes, face));
            }
        }
        sides.sort_unstable();
        let pairs = sides.chunk_by(|a, b| a.0 == b.0);
        pairs.map(|two| Arc { nodes: two[0].2, faces: [two[0].3, two[two.len() - 1].3] }).collect()
    }

    /// The sides of a face, its edge first.
    pub fn sides(&self, face: usize) -> impl Iterator<Item = [DVec3; 2]> {
        around(&self.faces[face]).map(|ends| ends.map(|node| self.nodes[node]))
    }

    /// The pieces that a face's edge is in when it has moved inward by `level`.
    pub fn contour(&self, face: usize, level: f64) -> Vec<[DVec2; 2]> {
        let along = -self.inward(face).perp();
        // Always from the lower node, so that the faces on both sides get the same point.
        let crossings = |sides: &mut dyn Iterator<Item = [DVec3; 2]>| {
            let crossing = sides.filter(|[low, high]| low.z <= level && level < high.z);
            let at =
                |[low, high]: [DVec3; 2]| low + (high - low) * ((level - low.z) / (high.z - low.z));
            let mut points: Vec<DVec2> = crossing.map(|side| at(side).truncate()).collect();
            points.sort_by(|a, b| along.dot(*a).total_cmp(&along.dot(*b)));
            points
        };
        let starts = crossings(&mut self.sides(face).map(|[from, to]| [to, from]));
        starts.into_iter().zip(crossings(&mut self.sides(face))).map(Into::into).collect()
    }

    /// What is left of the polygon when its edges have moved inward by `distance`.
    pub fn inset(&self, distance: f64) -> Result<Vec<Polygon>, OutlineError> {
        // A cut through a node may tangle, but one a hair above it does not.
        let attempt = |share: f64| {
            let level = distance + share * self.size;
            let edges = (0..self.faces.len()).flat_map(|face| self.contour(face, level));
            rings::assemble(rings::trace(edges.collect()).ok()?).ok()
        };
        let pieces = NUDGES.into_iter().find_map(attempt);
        let mut pieces = pieces.ok_or(OutlineError::NoInset)?;
        // Rounding can leave a speck or a thread where a part has just vanished.
        pieces.retain(|piece| piece.area() > 1e-9 * self.size * piece.size());
        Ok(pieces)
    }
}

/// Equal corners move alike, so rings that touch still do.
fn nudged(ring: &[DVec2], seed: u64, distance: f64) -> Vec<[f64; 2]> {
    let shift = |corner: DVec2| {
        let [x, y] = key(corner);
        let mut random = ChaCha8Rng::seed_from_u64(x ^ y.rotate_left(29) ^ seed);
        let mut unit = || f64::from(random.next_u32()) / f64::from(u32::MAX) - 0.5;
        DVec2::new(unit(), unit()) * distance
    };
    let moved = |&corner: &DVec2| if distance > 0.0 { corner + shift(corner) } else { corner };
    ring.iter().map(moved).map(Into::into).collect()
}
