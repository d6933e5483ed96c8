//! Bicubic patches.

use glam::{Vec2, Vec3};

use crate::geometry::Mesh;

/// How many strips a patch has each way, unless told.
pub(crate) const USUAL_STRIPS: usize = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Basis {
    #[default]
    Bezier,
    BSpline,
    Cardinal,
}

impl Basis {
    /// The shares of four control points in the point at `t`.
    pub fn weights(self, t: f32) -> [f32; 4] {
        let s = 1.0 - t;
        match self {
            Self::Bezier => [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t],
            Self::BSpline => {
                let inner = |t: f32| (3.0 * t - 6.0) * t * t + 4.0;
                [s * s * s, inner(t), inner(s), t * t * t].map(|weight| weight / 6.0)
            }
            Self::Cardinal => {
                let inner = |t: f32| (3.0 * t - 5.0) * t * t + 2.0;
                [-t * s * s, inner(t), inner(s), -s * t * t].map(|weight| weight / 2.0)
            }
        }
    }

    pub fn point(self, controls: [Vec3; 4], t: f32) -> Vec3 {
        controls.into_iter().zip(self.weights(t)).map(|(point, weight)| point * weight).sum()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Patch {
    /// Row by row.
    pub controls: [[Vec3; 4]; 4],
    pub basis: Basis,
}

impl Patch {
    /// Adds a grid of quads to `mesh`, with texture coordinates from 0 to 1.
    pub fn add_to(&self, mesh: &mut Mesh, [rows, columns]: [usize; 2]) {
        let (base, stride) = (mesh.positions.len() as u32, columns as u32 + 1);
        for v in (0..=rows).map(|row| row as f32 / rows as f32) {
            let row =
                [0, 1, 2, 3].map(|column| self.basis.point(self.controls.map(|r| r[column]), v));
            for u in (0..=columns).map(|column| column as f32 / columns as f32) {
                mesh.positions.push(self.basis.point(row, u));
                mesh.uvs.push(Vec2::new(u, v));
            }
        }
        for row in 0..rows as u32 {
            for a in (0..columns as u32).map(|column| base + row * stride + column) {
                let above = a + stride;
                mesh.triangles.extend([[a, a + 1, above], [above, a + 1, above + 1]]);
            }
        }
    }
}
