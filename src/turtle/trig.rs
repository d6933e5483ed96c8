//! Sines and cosines of angles in degrees: quick, the same on every platform, and exact at right
//! angles.

/// Adding and subtracting this rounds a double to a whole number, which its low bits then hold.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// The angle must be finite.
#[inline]
pub(super) fn sin_cos(degrees: f32) -> [f32; 2] {
    let degrees = if degrees.abs() < 1e9 { f64::from(degrees) } else { f64::from(degrees % 360.0) };
    let shifted = degrees * (1.0 / 90.0) + ROUNDER;
    let x = (degrees - (shifted - ROUNDER) * 90.0).to_radians();
    // Within 45 degrees of zero, these terms of the series are exact to an `f32`.
    let (x2, x4) = (x * x, x * x * (x * x));
    let sin = x
        * (1.0 - x2 * (1.0 / 6.0)
            + x4 * (1.0 / 120.0 - x2 * (1.0 / 5040.0) + x4 * (1.0 / 362_880.0)));
    let cos = 1.0 - x2 * 0.5
        + x4 * (1.0 / 24.0 - x2 * (1.0 / 720.0) + x4 * (1.0 / 40_320.0 - x2 * (1.0 / 3_628_800.0)));
    let (sin, cos) = (sin as f32, cos as f32);
    let wheel = [sin, cos, -sin, -cos];
    let quadrant = shifted.to_bits() as usize;
    [wheel[quadrant % 4], wheel[quadrant.wrapping_add(1) % 4]]
}

/// Remembers recent angles, since most models turn by a few.
#[derive(Clone)]
pub(super) struct Angles([(f32, [f32; 2]); 256]);

impl Default for Angles {
    fn default() -> Self {
        Self([(0.0, [0.0, 1.0]); 256])
    }
}

impl Angles {
    /// `None` if the angle is not finite.
    #[inline]
    pub fn sin_cos(&mut self, degrees: f32) -> Option<[f32; 2]> {
        let slot = &mut self.0[(degrees.to_bits().wrapping_mul(0x9e37_79b1) >> 24) as usize];
        if slot.0.to_bits() != degrees.to_bits() {
            let fresh = degrees.is_finite().then(|| sin_cos(degrees))?;
            *slot = (degrees, fresh);
            return Some(fresh);
        }
        Some(slot.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_libm_and_is_exact_at_right_angles() {
        for degrees in (-8000..8000).map(|step| step as f32 * 0.173).chain([1e8, -3e20]) {
            let (sin, cos) = libm::sincos((f64::from(degrees) % 360.0).to_radians());
            let ours = sin_cos(degrees).map(f64::from);
            assert!((ours[0] - sin).abs().max((ours[1] - cos).abs()) < 4e-8, "{degrees}");
        }
        assert_eq!([90.0, 180.0, -90.0].map(sin_cos), [[1.0, 0.0], [0.0, -1.0], [-1.0, 0.0]]);
    }
}
