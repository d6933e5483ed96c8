//! OpenGL's fixed lighting, in which cpfg shows its materials.
//!
//! It adds its terms up as they are displayed, not in linear light, and has no soft shading in
//! hollows. That is what gives cpfg's pictures their deep colours and hard highlights.

use glam::Vec3A;

use super::lens::Lens;
use super::stage::Space;
use crate::geometry::Phong;
use crate::scene::{FixedLight, FixedLighting};

/// The light that is there with no lamp at all.
const GLOBAL_AMBIENT: f32 = 0.2;

pub(super) struct FixedFunction<'a> {
    lighting: &'a FixedLighting,
    space: Space,
    /// Highlights are worked out for an eye that is far away.
    toward_eye: Vec3A,
}

impl<'a> FixedFunction<'a> {
    pub fn new(lighting: &'a FixedLighting, lens: &Lens, space: Space) -> Self {
        Self { lighting, space, toward_eye: lens.back }
    }

    /// A surface's colour, in sRGB. `sun` gives the share of the first light that arrives.
    pub fn shade(
        &self,
        phong: &Phong,
        position: Vec3A,
        normal: Vec3A,
        sun: impl FnOnce() -> f32,
    ) -> Vec3A {
        let mut sum = Vec3A::from(phong.emission + phong.ambient * GLOBAL_AMBIENT);
        let (mut tint, mut shine) = match self.lighting.shadow.map(|shadow| (shadow, sun())) {
            Some((shadow, sun)) => (Vec3A::from(shadow).lerp(Vec3A::ONE, sun), sun),
            None => (Vec3A::ONE, 1.0),
        };
        for light in &self.lighting.lights {
            let (toward, strength) = self.arriving(light, position);
            let mut reflected = Vec3A::from(phong.ambient * light.ambient);
            let incidence = normal.dot(toward);
            if incidence > 0.0 {
                let aligned = normal.dot((toward + self.toward_eye).normalize_or_zero()).max(0.0);
                let highlight = libm::powf(aligned, phong.shininess) * shine;
                reflected += Vec3A::from(phong.diffuse * light.diffuse) * tint * incidence
                    + Vec3A::from(phong.specular * light.specular) * highlight;
            }
            sum += reflected * strength;
            (tint, shine) = (Vec3A::ONE, 1.0);
        }
        sum.max(Vec3A::ZERO).min(Vec3A::ONE)
    }

    /// The direction toward a light, and what distance and its cone leave of it.
    fn arriving(&self, light: &FixedLight, position: Vec3A) -> (Vec3A, f32) {
        if !light.is_point {
            return (Vec3A::from(light.vector).normalize_or(self.toward_eye), 1.0);
        }
        let way = Vec3A::from(light.vector - self.space.leave(position));
        let (toward, distance) = way.normalize_and_length();
        let [constant, linear, quadratic] = light.attenuation.to_array();
        let left = (constant + (linear + quadratic * distance) * distance).max(1e-6).recip();
        let in_cone = light.spot.map_or(1.0, |spot| {
            let aligned = -toward.dot(spot.direction.into());
            if aligned < spot.least_cosine { 0.0 } else { libm::powf(aligned.abs(), spot.exponent) }
        });
        (toward, left * in_cone)
    }
}
