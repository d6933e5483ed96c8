//! Regions of the ground plane.

use glam::DVec2;

/// A region with holes, in map coordinates: (east, north), which is (x, -z) in the scene.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polygon {
    /// Counter-clockwise, without a repeated first point.
    pub outline: Vec<DVec2>,
    /// Clockwise.
    pub holes: Vec<Vec<DVec2>>,
}
