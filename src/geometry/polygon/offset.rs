//! Mitred insets and outsets.

use glam::DVec2;

use super::error::OutlineError;
use super::rings::{assemble, nest};
use super::{LARGEST_COORDINATE, Polygon, Skeleton};

impl Polygon {
    /// Moves every edge inward by `distance`, or outward if it is negative. An inset may split the
    /// polygon or leave nothing; an outset is always one polygon.
    pub fn offset(&self, distance: f64) -> Result<Vec<Self>, OutlineError> {
        if distance.abs() <= 1e-7 * self.size() {
            Ok(vec![self.clone()])
        } else if distance > 0.0 {
            Skeleton::of(self)?.inset(distance)
        } else {
            Ok(vec![self.outset(-distance)?])
        }
    }

    /// Insets what is not the polygon, within a frame too far off to matter.
    fn outset(&self, distance: f64) -> Result<Self, OutlineError> {
        let [min, max] = self.extent();
        let margin = 0.1 * self.size() + 2.0 * distance * (1.0 + self.longest_mitre());
        if (min.abs().max(max.abs()) + margin).max_element() > LARGEST_COORDINATE {
            return Err(OutlineError::OutsetTooLarge { distance });
        }
        let frame = Self::rectangle(min - margin, max + margin);
        let failure = || OutlineError::NoOutset { distance };
        let mut rings = Vec::new();
        for outside in assemble(frame.rings_without(self)).map_err(|_| failure())? {
            for piece in Skeleton::of(&outside)?.inset(distance)? {
                let is_frame = piece.size() > self.size() + distance;
                rings.extend(piece.rings().skip(is_frame.into()).map(reversed));
            }
        }
        nest(rings).ok().and_then(|mut pieces| pieces.pop()).ok_or_else(failure)
    }

    /// The rings of what is left without `inner`, which lies inside and clear of the edges.
    pub fn rings_without(&self, inner: &Self) -> Vec<Vec<DVec2>> {
        self.rings().map(<[_]>::to_vec).chain(inner.rings().map(reversed)).collect()
    }

    /// How many times faster than the edges the sharpest outer corner moves.
    fn longest_mitre(&self) -> f64 {
        let mitre = |[a, b, c]: [DVec2; 3]| {
            let (arriving, leaving) = ((b - a).normalize(), (c - b).normalize());
            if arriving.perp_dot(leaving) > 0.0 { 2.0 / (arriving + leaving).length() } else { 1.0 }
        };
        self.bends().map(mitre).fold(1.0, f64::max)
    }
}

fn reversed(ring: &[DVec2]) -> Vec<DVec2> {
    ring.iter().rev().copied().collect()
}
