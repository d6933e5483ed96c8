//! Wind shadows: which samples lie behind another part, by a depth image taken from upwind.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{Mat3A, UVec2, Vec2, Vec3A, Vec3Swizzles};
use rayon::prelude::*;

use super::sample_mesh::{BATCH, Patch, SampleMesh};

/// The most pixels across the depth image.
const WIDEST: f32 = 1024.0;

/// How much of the wind reaches each sample, from 0 to 1. `wind` is a unit vector.
pub(super) fn exposure(
    sample_mesh: &SampleMesh,
    positions: &[Vec3A],
    patches: &[Patch],
    wind: Vec3A,
    spacing: f32,
) -> Vec<f32> {
    let (x, y) = wind.any_orthonormal_pair();
    let scale = (1.0 / spacing).min(WIDEST);
    let to_image = Mat3A::from_cols(x, y, wind).transpose() * scale;
    let mut points: Vec<Vec3A> =
        positions.par_iter().with_min_len(BATCH).map(|&position| to_image * position).collect();
    // The margin leaves room to look beside the outline, and keeps depths positive.
    let corner = points.iter().fold(Vec3A::MAX, |least, &point| least.min(point)) - 4.0;
    points.iter_mut().for_each(|point| *point -= corner);
    let image =
        DepthImage::new(points.iter().fold(Vec3A::ZERO, |most, &point| most.max(point)).xy() + 5.0);
    sample_mesh.triangles.par_iter().with_min_len(BATCH).for_each(|corners| {
        image.draw(corners.map(|sample| points[sample as usize]));
    });
    // Looking from a little above the surface keeps a slope from shading itself.
    let lit = |(&point, patch): (&Vec3A, &Patch)| {
        image.light(point + to_image * patch.normal * (1.5 / scale))
    };
    sample_mesh.low_pass(points.par_iter().zip(patches).with_min_len(BATCH).map(lit).collect())
}

/// The least depth at each whole coordinate. The bits of positive floats order as they do.
struct DepthImage {
    size: UVec2,
    depths: Vec<AtomicU32>,
}

impl DepthImage {
    fn new(size: Vec2) -> Self {
        let size = size.as_uvec2();
        let far = |_| AtomicU32::new(f32::MAX.to_bits());
        Self { size, depths: (0..size.element_product()).map(far).collect() }
    }

    fn at(&self, x: u32, y: u32) -> &AtomicU32 {
        &self.depths[(y * self.size.x + x) as usize]
    }

    fn draw(&self, [a, b, c]: [Vec3A; 3]) {
        let (first, last) = (a.min(b).min(c).xy().as_uvec2() + 1, a.max(b).max(c).xy().as_uvec2());
        let (ab, ac) = (b - a, c - a);
        let inverse_area = 1.0 / ab.xy().perp_dot(ac.xy());
        for y in first.y..last.y + 1 {
            for x in first.x..last.x + 1 {
                let offset = (Vec2::new(x as f32, y as f32) - a.xy()) * inverse_area;
                let (u, v) = (offset.perp_dot(ac.xy()), ab.xy().perp_dot(offset));
                if u >= -1e-3 && v >= -1e-3 && u + v <= 1.001 {
                    self.at(x, y).fetch_min((a.z + u * ab.z + v * ac.z).to_bits(), Relaxed);
                }
            }
        }
    }

    /// The share of the four pixels around a point that have nothing in front of it.
    fn light(&self, point: Vec3A) -> f32 {
        let cell = point.xy().as_uvec2();
        let inside = point.xy() - cell.as_vec2();
        let open =
            |x, y| f32::from(point.z.to_bits() <= self.at(cell.x + x, cell.y + y).load(Relaxed));
        let row = |y| open(0, y) * (1.0 - inside.x) + open(1, y) * inside.x;
        row(0) * (1.0 - inside.y) + row(1) * inside.y
    }
}
