//! The lights, and the colour that a surface takes under them.

use glam::{Vec3, Vec3A};

use super::color::{brightness, linear, ramp};
use super::lens::Lens;
use super::shadow::Exposure;
use super::stage::Space;
use super::surface::Surface;
use crate::scene::Light;

struct Lamp {
    /// The unit direction toward it, or its position.
    vector: Vec3A,
    is_point: bool,
    /// In linear light.
    color: Vec3A,
}

impl Lamp {
    fn seen_from(&self, position: Vec3A) -> Vec3A {
        if self.is_point { (self.vector - position).normalize_or_zero() } else { self.vector }
    }
}

pub(super) struct Lighting {
    /// The first is the sun, which casts shadows unless it is a point.
    lamps: Vec<Lamp>,
    /// The surrounding light from above and from below.
    sky: Vec3A,
    earth: Vec3A,
    up: Vec3A,
}

impl Lighting {
    pub fn new(lights: &[Light], lens: &Lens, space: Space) -> Self {
        let from_camera = |v: Vec3| lens.right * v.x + lens.up * v.y + lens.back * v.z;
        let lamp = |light: &Light| {
            let vector = match (light.is_point, light.follows_camera) {
                (false, false) => Vec3A::from(light.vector).normalize_or(lens.back),
                (false, true) => from_camera(light.vector).normalize_or(lens.back),
                (true, false) => space.enter(light.vector),
                (true, true) => {
                    lens.eye + space.enter(from_camera(light.vector).into())
                        - space.enter(Vec3::ZERO)
                }
            };
            Lamp { vector, is_point: light.is_point, color: linear(light.color.into()) * 0.85 }
        };
        if !lights.is_empty() {
            let (sky, earth) = (Vec3A::splat(0.26), Vec3A::splat(0.16));
            return Self { lamps: lights.iter().map(lamp).collect(), sky, earth, up: lens.up };
        }
        // A photographer's three lights: a warm key, a cool fill and a rim.
        let lamps = [
            ([-0.52, 0.62, 0.6], [0.92, 0.85, 0.74]),
            ([0.75, 0.05, 0.6], [0.15, 0.17, 0.21]),
            ([0.6, 0.45, -0.65], [0.22, 0.22, 0.24]),
        ];
        let lamps = lamps.map(|(toward, color)| Lamp {
            vector: from_camera(toward.into()).normalize(),
            is_point: false,
            color: color.into(),
        });
        let (sky, earth) = (Vec3A::new(0.43, 0.46, 0.52), Vec3A::new(0.33, 0.3, 0.27));
        Self { lamps: lamps.into(), sky, earth, up: lens.up }
    }

    pub fn toward_sun(&self) -> Option<Vec3A> {
        self.lamps.first().filter(|lamp| !lamp.is_point).map(|lamp| lamp.vector)
    }

    /// The linear light that leaves a surface toward the eye.
    pub fn shade(&self, surface: &Surface, normal: Vec3A, exposure: Exposure) -> Vec3A {
        let (paint, eye, color) = (surface.paint, surface.toward_eye, linear(surface.color));
        let gloss = Vec3A::splat(0.04).lerp(color, paint.metallic);
        let facing = normal.dot(eye).clamp(0.0, 1.0);
        // Light that bounces in a hollow takes on the surface's colour, and is not simply lost.
        let ambient = Vec3A::splat(exposure.ambient) + color * (0.35 * (1.0 - exposure.ambient));
        let mut diffuse = self.earth.lerp(self.sky, 0.5 + 0.5 * normal.dot(self.up)) * ambient;
        let mut highlight = Vec3A::ZERO;
        let mut share = Vec3A::splat(exposure.sun * (0.7 + 0.3 * exposure.ambient));
        for lamp in &self.lamps {
            let toward = lamp.seen_from(surface.position);
            let incidence = normal.dot(toward);
            if incidence > 0.0 {
                let light = lamp.color * share * incidence;
                diffuse += light;
                highlight += light * sheen(normal, toward + eye, paint.roughness);
            }
            share = ambient;
        }
        let mirrored = (normal * (2.0 * facing) - eye).dot(self.up);
        let blur = 0.15 + paint.roughness;
        let surroundings =
            (self.earth * 0.8).lerp(self.sky * 2.0, ramp(-0.2 - blur, blur - 0.2, mirrored));
        let grazing = (1.0 - facing) * (1.0 - facing);
        let reflected =
            gloss + (Vec3A::ONE - gloss) * (grazing * grazing * 0.6 * (1.0 - paint.roughness));
        color * diffuse * (1.0 - 0.8 * paint.metallic)
            + gloss * highlight
            + surroundings * reflected * ambient * (0.4 + 0.4 * paint.metallic)
            + paint.emission
    }

    /// How brightly a point is lit, from 0 to 1, whatever its colour.
    pub fn level(&self, position: Vec3A, normal: Vec3A, exposure: Exposure) -> f32 {
        let (mut sum, mut total, mut share) = (0.0, 1e-6, ramp(0.42, 0.58, exposure.sun));
        for lamp in &self.lamps {
            let strength = brightness(lamp.color);
            sum += strength * share * normal.dot(lamp.seen_from(position)).max(0.0);
            (total, share) = (strength.max(total), 1.0);
        }
        (0.86 * sum / total + 0.12 * ramp(0.1, 0.5, exposure.ambient)).min(1.0)
    }
}

/// The GGX highlight. `between` is the sum of the unit directions to the light and to the eye.
fn sheen(normal: Vec3A, between: Vec3A, roughness: f32) -> f32 {
    let width = (roughness * roughness).max(0.03);
    let (width, length) = (width * width, between.length_squared().max(0.4));
    let aligned = normal.dot(between);
    let spread = aligned * aligned / length * (width - 1.0) + 1.0;
    width / (spread * spread * length)
}
