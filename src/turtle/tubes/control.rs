//! The points that the turtle marks for a tube.

use std::sync::Arc;

use glam::{Mat3A, Vec2, Vec3A};

use crate::turtle::setup::Contour;

/// What the turtle gives each control point. Each pair is for arriving, then for leaving.
#[derive(Clone, Debug)]
pub(in crate::turtle) struct Shaping {
    pub tangents: [f32; 2],
    /// The tangents of the radius's graph. One of no length makes it a straight line.
    pub slopes: [Vec2; 2],
    /// The slopes grow with the span's length.
    pub stretches: bool,
    pub contour: Option<Arc<Contour>>,
}

impl Default for Shaping {
    fn default() -> Self {
        Self { tangents: [1.2; 2], slopes: [Vec2::ZERO; 2], stretches: false, contour: None }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Control {
    pub position: Vec3A,
    /// What rounding has taken from the position.
    pub remainder: Vec3A,
    pub frame: Mat3A,
    pub radius: f32,
    pub sides: u16,
    /// Between the point before and this one.
    pub strips: usize,
    pub shaping: Shaping,
}
