//! Curves in space, kept as finely sampled polylines.

use glam::DVec3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curve {
    points: Vec<DVec3>,
    closed: bool,
    /// The arc length up to each point, and for a closed curve back to the first.
    distances: Vec<f64>,
}

impl Curve {
    /// A closed curve does not repeat its first point. `None` with fewer than two points.
    pub fn polyline(points: Vec<DVec3>, closed: bool) -> Option<Self> {
        if points.len() < 2 {
            return None;
        }
        let mut distances = vec![0.0];
        for index in 0..points.len() - usize::from(!closed) {
            let step = points[index].distance(points[(index + 1) % points.len()]);
            distances.push(distances[index] + step);
        }
        Some(Self { points, closed, distances })
    }

    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    pub fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    /// The point at a fraction of the arc length, clamped to the curve's ends.
    pub fn point_at(&self, fraction: f64) -> DVec3 {
        let distance = fraction.clamp(0.0, 1.0) * self.length();
        let end = self.distances.partition_point(|&d| d <= distance);
        let end = end.clamp(1, self.distances.len() - 1);
        let (from, to) = (self.distances[end - 1], self.distances[end]);
        let along = if to > from { (distance - from) / (to - from) } else { 0.0 };
        self.points[end - 1].lerp(self.points[end % self.points.len()], along)
    }
}
