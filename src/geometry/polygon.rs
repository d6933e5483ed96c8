//! Regions of the ground plane.

mod contacts;
mod error;
mod fill;
mod index;
mod offset;
mod rectangles;
mod rings;
mod simplify;
mod skeleton;
mod tidy;

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

pub(crate) use error::{Flaw, OutlineError};
pub(crate) use fill::fill;
pub(crate) use index::PolygonIndex;
pub(crate) use rings::{SMALLEST_SIZE, nest, unmatched};
pub(crate) use skeleton::Skeleton;

/// Beyond this, squares and `f32` positions would overflow.
pub(crate) const LARGEST_COORDINATE: f64 = 1e12;

/// The corners of one polygon, holes included. A skeleton's time grows with their square.
pub(crate) const MAX_CORNERS: usize = 50_000;

/// A region with holes, in map coordinates: (east, north), which is (x, -z) in the scene.
///
/// Rings never cross. They may touch, but only at a corner that both of them have.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polygon {
    /// Counter-clockwise, without a repeated first point.
    pub outline: Vec<DVec2>,
    /// Clockwise.
    pub holes: Vec<Vec<DVec2>>,
}

impl Polygon {
    /// Centred on the origin, with its first side facing south.
    pub fn regular(sides: usize, radius: f64) -> Self {
        let corner = |index: usize| {
            let (sin, cos) = libm::sincos((TAU * index as f64 - PI) / sides as f64);
            DVec2::new(sin, -cos) * radius
        };
        Self { outline: (0..sides).map(corner).collect(), holes: Vec::new() }
    }

    pub fn rectangle(min: DVec2, max: DVec2) -> Self {
        Self { outline: vec![min, min.with_x(max.x), max, max.with_x(min.x)], holes: Vec::new() }
    }

    /// The outline, then the holes.
    pub fn rings(&self) -> impl Iterator<Item = &[DVec2]> {
        [&self.outline].into_iter().chain(&self.holes).map(Vec::as_slice)
    }

    pub fn corners(&self) -> impl Iterator<Item = DVec2> {
        self.rings().flatten().copied()
    }

    /// In the order of the corners they start at, each with the interior on its left.
    pub fn edges(&self) -> impl Iterator<Item = [DVec2; 2]> {
        self.rings().flat_map(around)
    }

    /// Each corner, between the one before it and the one after it.
    pub fn bends(&self) -> impl Iterator<Item = [DVec2; 3]> {
        self.rings().flat_map(|ring| {
            let count = ring.len();
            (0..count).map(move |index| [count - 1, 0, 1].map(|step| ring[(index + step) % count]))
        })
    }

    pub fn area(&self) -> f64 {
        self.rings().map(signed_area).sum()
    }

    pub fn centroid(&self) -> DVec2 {
        let base = self.outline[0];
        let moment = |[a, b]: [DVec2; 2]| (a + b - 2.0 * base) * (a - base).perp_dot(b - base);
        base + self.edges().map(moment).sum::<DVec2>() / (6.0 * self.area())
    }

    /// The south-west and north-east corners of its box.
    pub fn extent(&self) -> [DVec2; 2] {
        extent(self.outline.iter().copied())
    }

    /// The longer side of its box.
    pub fn size(&self) -> f64 {
        let [min, max] = self.extent();
        (max - min).max_element()
    }

    /// How far a point is from the region; 0 inside it.
    pub fn distance(&self, point: DVec2) -> f64 {
        if self.rings().filter(|ring| encloses(ring, point)).count() % 2 == 1 {
            return 0.0;
        }
        self.edges().map(|edge| distance_to_edge(point, edge)).fold(f64::INFINITY, f64::min)
    }

    /// `change` must not mirror.
    pub fn moved(&self, change: impl Fn(DVec2) -> DVec2) -> Self {
        let moved = |ring: &Vec<DVec2>| ring.iter().copied().map(&change).collect();
        Self { outline: moved(&self.outline), holes: self.holes.iter().map(moved).collect() }
    }

    /// Counter-clockwise triangles over [`Self::corners`], which meet every edge exactly.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        let lengths: Vec<usize> = self.rings().map(<[_]>::len).collect();
        fill(&self.corners().collect::<Vec<_>>(), &lengths)
    }
}

/// A point of the map, at a height in the scene.
pub(crate) fn to_scene(point: DVec2, height: f64) -> DVec3 {
    DVec3::new(point.x, height, 0.0 - point.y)
}

/// Where a point of the scene is on the map.
pub(crate) fn to_map(point: DVec3) -> DVec2 {
    DVec2::new(point.x, 0.0 - point.z)
}

/// Each item of a ring, with the next.
pub(crate) fn around<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> {
    (0..ring.len()).map(|index| [ring[index], ring[(index + 1) % ring.len()]])
}

/// The least and the greatest coordinates.
pub(crate) fn extent(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    let nothing = [DVec2::INFINITY, DVec2::NEG_INFINITY];
    points.into_iter().fold(nothing, |[min, max], point| [min.min(point), max.max(point)])
}

/// Positive for a counter-clockwise ring.
pub(super) fn signed_area(ring: &[DVec2]) -> f64 {
    around(ring).map(|[a, b]| (a - ring[0]).perp_dot(b - ring[0])).sum::<f64>() / 2.0
}

fn encloses(ring: &[DVec2], point: DVec2) -> bool {
    around(ring).filter(|&edge| passes_east(edge, point)).count() % 2 == 1
}

fn passes_east([a, b]: [DVec2; 2], point: DVec2) -> bool {
    (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
}

fn distance_to_edge(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    let along = (point - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE);
    (point - a).distance((b - a) * along.clamp(0.0, 1.0))
}

/// Equal for equal points, so that they can be sorted and hashed.
fn key(point: DVec2) -> [u64; 2] {
    (point + DVec2::ZERO).to_array().map(f64::to_bits)
}

#[cfg(test)]
pub(crate) mod samples;
#[cfg(test)]
mod tests;
