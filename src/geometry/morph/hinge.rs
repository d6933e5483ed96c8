//! The angle at which two triangles fold along an edge, and how it changes with their corners.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

pub(super) struct Hinge {
    edge: DVec3,
    /// Twice the area vector of each triangle.
    normals: [DVec3; 2],
    /// The far corners, from the start of the edge.
    wings: [DVec3; 2],
}

impl Hinge {
    /// `vertices` are the edge's ends, then the two far corners.
    pub fn new(vertices: [usize; 4], points: &[DVec3]) -> Self {
        let [edge, left, right] = [1, 2, 3].map(|k| points[vertices[k]] - points[vertices[0]]);
        Self { edge, normals: [edge.cross(left), right.cross(edge)], wings: [left, right] }
    }

    pub fn length(&self) -> f64 {
        self.edge.length()
    }

    /// Zero when flat, and positive when the far corners rise along the normals.
    pub fn angle(&self) -> f64 {
        let [left, right] = self.normals;
        libm::atan2(right.cross(left).dot(self.edge), left.dot(right) * self.length())
    }

    /// The edge's length over each triangle's height, summed. It is large beside a sliver.
    pub fn steepness(&self) -> f64 {
        self.normals.iter().map(|normal| self.edge.length_squared() / normal.length()).sum()
    }

    /// The angle's gradient at each of the four vertices.
    pub fn gradient(&self) -> [DVec3; 4] {
        let [left, right] = self.normals.map(|n| n * (self.length() / n.length_squared()));
        let [u, v] = self.wings.map(|wing| wing.dot(self.edge) / self.edge.length_squared());
        [left * (u - 1.0) + right * (v - 1.0), -left * u - right * v, left, right]
    }
}

/// The same angle, between -π and π.
pub(super) fn wrapped(angle: f64) -> f64 {
    angle - TAU * ((angle + PI) / TAU).floor()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_matches_finite_differences() {
        let points = [[0.0, 0.1, 0.0], [2.0, 0.0, 0.3], [0.4, 1.0, 0.5], [2.5, -0.7, 0.9]];
        let points = points.map(DVec3::from);
        let hinge = Hinge::new([0, 1, 2, 3], &points);
        for (vertex, gradient) in hinge.gradient().into_iter().enumerate() {
            for axis in DVec3::AXES {
                let mut moved = points;
                moved[vertex] += axis * 1e-7;
                let slope = (Hinge::new([0, 1, 2, 3], &moved).angle() - hinge.angle()) / 1e-7;
                assert!((slope - gradient.dot(axis)).abs() < 1e-5);
            }
        }
    }
}
