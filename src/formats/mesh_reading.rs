//! What the readers of OBJ and PLY share.

use glam::Vec3;

use super::error::{Cause, ReadError};
use crate::geometry::{Mesh, triangulate};
use crate::limits::Limits;

/// The most corners in one face. Triangulating a concave face takes more than linear time.
pub(super) const MAX_CORNERS: usize = 20_000;

/// A mesh, and what was amiss in its file without being fatal.
#[derive(Debug)]
pub(crate) struct Loaded {
    pub mesh: Mesh,
    pub warnings: Vec<String>,
}

/// Counts the triangles of a file's faces against the limits.
pub(super) struct TriangleCounter {
    triangles: u64,
    limit: u64,
}

impl TriangleCounter {
    pub fn new(limits: &Limits) -> Self {
        Self { triangles: 0, limit: limits.triangles }
    }

    pub fn add_face(&mut self, corners: usize) -> Result<(), ReadError> {
        if corners > MAX_CORNERS {
            return Err(Cause::TooManyCorners { corners, limit: MAX_CORNERS }.into());
        }
        self.triangles += corners.saturating_sub(2) as u64;
        if self.triangles > self.limit {
            return Err(Cause::TooManyTriangles { limit: self.limit }.into());
        }
        Ok(())
    }
}

/// Adds one face's triangles. A fan is used wherever it fits, so that two poses of one mesh get
/// the same triangles.
pub(super) fn add_face(mesh: &mut Mesh, face: &[u32]) {
    let Some(&first) = face.first() else { return };
    let fan = || face[1..].windows(2).map(move |pair| [first, pair[0], pair[1]]);
    let normal = |triangle| {
        let [a, b, c] = mesh.corners(triangle).map(Vec3::as_dvec3);
        (b - a).cross(c - a)
    };
    let fan_fits = face.len() <= 3 || {
        let whole = fan().map(normal).sum();
        fan().all(|triangle| normal(triangle).dot(whole) >= 0.0)
    };
    if fan_fits {
        return mesh.triangles.extend(fan());
    }
    let points: Vec<Vec3> = face.iter().map(|&vertex| mesh.positions[vertex as usize]).collect();
    let triangles = triangulate(&points).into_iter();
    mesh.triangles.extend(triangles.map(|corners| corners.map(|corner| face[corner as usize])));
}

/// Files give colours from 0 to 1 or from 0 to 255, and don't always say which.
pub(super) fn rescale_colors(colors: &mut [Vec3]) {
    let full = if colors.iter().any(|color| color.max_element() >= 2.0) { 255.0 } else { 1.0 };
    for color in colors {
        *color = (*color / full).clamp(Vec3::ZERO, Vec3::ONE);
    }
}
