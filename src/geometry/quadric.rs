//! Sums of squared distances to planes, the error measure of mesh simplification.

use std::ops::Add;

use glam::{DMat3, DVec3};

/// How strongly a minimum is drawn toward the starting point, where the planes leave it free.
const DAMPING: f64 = 1e-3;

/// The function `p · (square p) + 2 linear · p + constant`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quadric {
    square: DMat3,
    linear: DVec3,
    constant: f64,
}

impl Quadric {
    pub const ZERO: Self = Self { square: DMat3::ZERO, linear: DVec3::ZERO, constant: 0.0 };

    pub fn plane(point: DVec3, normal: DVec3, weight: f64) -> Self {
        let (offset, weighted) = (-normal.dot(point), normal * weight);
        let [x, y, z] = normal.to_array().map(|component| weighted * component);
        let square = DMat3::from_cols(x, y, z);
        Self { square, linear: weighted * offset, constant: weight * offset * offset }
    }

    pub fn error(&self, point: DVec3) -> f64 {
        (point.dot(self.square * point + 2.0 * self.linear) + self.constant).max(0.0)
    }

    /// The point of least error that is nearest to `start`.
    pub fn minimum(&self, start: DVec3) -> DVec3 {
        let trace = self.square.x_axis.x + self.square.y_axis.y + self.square.z_axis.z;
        if trace <= 0.0 {
            return start;
        }
        let damped = self.square / trace + DMat3::IDENTITY * DAMPING;
        let inverse = damped.inverse() / trace;
        // Repeating the damped step lands exactly on a sharp corner.
        (0..3).fold(start, |point, _| point - inverse * (self.square * point + self.linear))
    }
}

impl Add for Quadric {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            square: self.square + other.square,
            linear: self.linear + other.linear,
            constant: self.constant + other.constant,
        }
    }
}
