//! Smooth random variation through space, the same on every platform.

use glam::{DVec3, I64Vec3, Vec3};

/// Noise from about -1 to 1, with features of size 1 and two finer octaves.
pub(super) fn fractal(point: DVec3, seed: u64) -> f32 {
    let (mut point, mut sum) = (point, 0.0);
    for (octave, weight) in (0..).zip([1.3, 0.7, 0.35]) {
        // A turn hides the grid, whose axes would line up with a model's faces.
        let DVec3 { x, y, z } = point;
        point = DVec3::new(
            0.8 * y + 0.6 * z,
            0.36 * y - 0.8 * x - 0.48 * z,
            0.64 * z - 0.6 * x - 0.48 * y,
        );
        sum += weight * gradient_noise(point + 0.37, seed.wrapping_mul(3).wrapping_add(octave));
        point *= 2.1;
    }
    sum
}

fn gradient_noise(point: DVec3, seed: u64) -> f32 {
    let (cell, inside) = (point.floor().as_i64vec3(), (point - point.floor()).as_vec3());
    let eased = inside * inside * (3.0 - 2.0 * inside);
    let from_corner = |corner: i64| {
        let step = I64Vec3::new(corner & 1, corner >> 1 & 1, corner >> 2);
        let share = (1.0 - step.as_vec3() - eased).abs().element_product();
        share * gradient(cell.wrapping_add(step), seed).dot(inside - step.as_vec3())
    };
    (0..8).map(from_corner).sum()
}

fn gradient(cell: I64Vec3, seed: u64) -> Vec3 {
    let stir = |hash: u64, word: i64| {
        let hash = (hash ^ word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        hash ^ hash >> 29
    };
    let hash = [cell.x, cell.y, cell.z, 1].into_iter().fold(stir(1, seed as i64), stir);
    Vec3::from([16, 32, 48].map(|shift| f32::from((hash >> shift) as i16))) / 32768.0
}
