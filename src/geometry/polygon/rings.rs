//! Makes valid polygons of rings as people draw them, or says why they bound no region.

use glam::DVec2;

use super::error::Flaw;
use super::{
    LARGEST_COORDINATE, MAX_CORNERS, Polygon, around, contacts, encloses, extent, key, signed_area,
};

/// A smaller shape is taken for a point.
pub(crate) const SMALLEST_SIZE: f64 = 1e-9;
/// Points closer than this share of a shape's size are one point. An `f32` cannot part them.
const COINCIDENT: f64 = 1e-8;

impl Polygon {
    /// The region inside the first ring and outside the others, which holes may cut into pieces.
    ///
    /// Rings may wind either way, repeat points, double back, and touch at points or along edges.
    pub fn from_rings(mut rings: Vec<Vec<DVec2>>) -> Result<Vec<Self>, Flaw> {
        let is_closed = |ring: &&Vec<DVec2>| ring.len() > 1 && ring.first() == ring.last();
        let count = rings.iter().flatten().count() - rings.iter().filter(is_closed).count();
        if count > MAX_CORNERS {
            return Err(Flaw::TooManyCorners(count));
        }
        for (index, ring) in rings.iter_mut().enumerate() {
            if (signed_area(ring) < 0.0) == (index == 0) && !ring.is_empty() {
                ring[1..].reverse();
            }
        }
        let pieces = assemble(rings)?;
        if pieces.is_empty() { Err(Flaw::NoArea) } else { Ok(pieces) }
    }
}

/// The polygons that lie on the left of the rings, less what has no width.
pub(super) fn assemble(mut rings: Vec<Vec<DVec2>>) -> Result<Vec<Polygon>, Flaw> {
    let corners = || rings.iter().flatten().copied();
    if !corners().all(|corner| corner.abs().cmple(DVec2::splat(LARGEST_COORDINATE)).all()) {
        return Err(Flaw::OutOfRange);
    }
    let [min, max] = extent(corners());
    let size = (max - min).max_element();
    if size < SMALLEST_SIZE {
        return Ok(Vec::new());
    }
    let rounding = 4.0 * f64::EPSILON * min.abs().max(max.abs()).max_element();
    contacts::join(&mut rings, COINCIDENT * size + rounding)?;
    nest(trace(rings.iter().flat_map(|ring| around(ring)).collect())?)
}

/// Chains edges into rings, less those that are walked both ways. Where rings touch, it joins the
/// two edges that bound each wedge of the exterior, as the skeleton needs.
pub(super) fn trace(edges: Vec<[DVec2; 2]>) -> Result<Vec<Vec<DVec2>>, Flaw> {
    let edges = without_opposites(edges);
    let mut next = successors(&edges)?;
    let mut traced = Vec::new();
    for mut edge in 0..edges.len() {
        let mut ring = Vec::new();
        while let Some(following) = next[edge].take() {
            ring.push(edges[edge][0]);
            edge = following;
        }
        if !ring.is_empty() {
            traced.push(ring);
        }
    }
    Ok(traced)
}

fn without_opposites(edges: Vec<[DVec2; 2]>) -> Vec<[DVec2; 2]> {
    let keys: Vec<_> = edges.iter().map(|edge| edge.map(key)).collect();
    unmatched(&keys).into_iter().map(|index| edges[index]).collect()
}

/// The indices, in order, of the edges that are left when opposite pairs cancel.
pub(crate) fn unmatched<T: Copy + Ord>(edges: &[[T; 2]]) -> Vec<usize> {
    let undirected = |(index, &[a, b]): (usize, &[T; 2])| ([a.min(b), a.max(b)], a < b, index);
    let mut sorted: Vec<_> = edges.iter().enumerate().map(undirected).collect();
    sorted.sort_unstable();
    let mut left = Vec::new();
    for same in sorted.chunk_by(|a, b| a.0 == b.0).filter(|same| same[0].0[0] != same[0].0[1]) {
        let forwards = same.iter().filter(|edge| edge.1).count();
        let pairs = forwards.min(same.len() - forwards);
        left.extend(same[pairs..same.len() - pairs].iter().map(|edge| edge.2));
    }
    left.sort_unstable();
    left
}

/// An edge as seen from one of its ends.
struct Ray {
    corner: DVec2,
    toward: DVec2,
    edge: usize,
    arrives: bool,
}

/// The edge that follows each edge.
fn successors(edges: &[[DVec2; 2]]) -> Result<Vec<Option<usize>>, Flaw> {
    let ends = |(edge, &[a, b]): (usize, &[DVec2; 2])| {
        [(a, b, false), (b, a, true)].map(|(corner, toward, arrives)| Ray {
            corner,
            toward,
            edge,
            arrives,
        })
    };
    let mut rays: Vec<Ray> = edges.iter().enumerate().flat_map(ends).collect();
    rays.sort_by_key(|ray| key(ray.corner));
    let mut next = vec![None; edges.len()];
    for fan in rays.chunk_by_mut(|a, b| a.corner == b.corner) {
        if fan.len() > 2 {
            let angle = |ray: &Ray| (ray.toward - ray.corner).to_angle();
            fan.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        }
        for (place, ray) in fan.iter().enumerate().filter(|(_, ray)| ray.arrives) {
            let following = &fan[(place + 1) % fan.len()];
            if following.arrives {
                return Err(Flaw::Crossing(ray.corner));
            }
            next[ray.edge] = Some(following.edge);
        }
    }
    Ok(next)
}

/// Gives each clockwise ring, as a hole, to the ring around it. The rings must not cross.
pub(crate) fn nest(rings: Vec<Vec<DVec2>>) -> Result<Vec<Polygon>, Flaw> {
    let areas: Vec<f64> = rings.iter().map(|ring| signed_area(ring)).collect();
    let boxes: Vec<_> = rings.iter().map(|ring| extent(ring.iter().copied())).collect();
    let parent = |inner: usize| {
        // A corner may lie on another ring, but the middle of an edge never does.
        let probe = rings[inner][0].midpoint(rings[inner][1]);
        let in_box = |[min, max]: [DVec2; 2]| probe.cmpge(min).all() && probe.cmple(max).all();
        (0..rings.len())
            .filter(|&outer| outer != inner && in_box(boxes[outer]))
            .filter(|&outer| encloses(&rings[outer], probe))
            .min_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs()))
    };
    let mut holes = vec![Vec::new(); rings.len()];
    for (index, ring) in rings.iter().enumerate() {
        match (areas[index] > 0.0, parent(index).filter(|&outer| areas[outer] > 0.0)) {
            (true, None) => {}
            (true, Some(_)) => return Err(Flaw::Crossing(ring[0])),
            (false, Some(outer)) => holes[outer].push(ring.clone()),
            (false, None) => return Err(Flaw::StrayHole(ring[0])),
        }
    }
    let polygons = rings.into_iter().zip(holes).map(|(outline, holes)| Polygon { outline, holes });
    Ok(polygons.zip(areas).filter(|(_, area)| *area > 0.0).map(|(polygon, _)| polygon).collect())
}
