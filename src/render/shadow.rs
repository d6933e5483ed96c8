//! Soft shadows on the model, from a map of what the sun sees.

use glam::{UVec2, Vec2, Vec3A};

use super::lens::Lens;
use super::stage::Stage;
use super::visibility::{EMPTY, Visibility};

/// The shares of the light that arrive, from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Exposure {
    pub sun: f32,
    pub ambient: f32,
}

impl Exposure {
    pub const FULL: Self = Self { sun: 1.0, ambient: 1.0 };
}

/// The tangent of the sun's angular radius, which sets how soft its shadows are.
pub(super) const SUN_SIZE: f32 = 0.06;

/// The widest half-shadow, as a share of the sun's map.
const WIDEST_PENUMBRA: f32 = 0.03;

/// Points that fill the unit disc evenly, from its centre outward.
pub(super) type Taps = [Vec2; 8];

/// The nearness of the first thing in the way of light from one direction.
pub(super) struct ShadowMap {
    pub lens: Lens,
    pub blockers: Vec<f32>,
}

impl ShadowMap {
    /// Covers a rectangle on the grid of a lens of unit scale.
    pub fn new(stage: &Stage, mut lens: Lens, [min, max]: [Vec2; 2], side: u32) -> Self {
        let size = (max - min).max(Vec2::splat(1e-6));
        lens.scale = side as f32 / size.max_element();
        lens.center = -min * lens.scale;
        lens.size = (size * lens.scale).ceil().as_uvec2().clamp(UVec2::ONE, UVec2::splat(side));
        Self { lens, blockers: Visibility::new(stage, lens, None).blockers() }
    }

    /// The sun's map spends its samples on the points that are `seen`, so close-ups stay sharp.
    pub fn of_sun(
        stage: &Stage,
        toward_sun: Vec3A,
        outermost: &[Vec3A],
        seen: impl Iterator<Item = Vec3A>,
        side: u32,
    ) -> Self {
        let lens = Lens::facing(toward_sun, 4.0);
        let [model_min, model_max] = lens.rectangle(outermost.iter().copied());
        let [seen_min, seen_max] = lens.rectangle(seen);
        let (min, max) = (model_min.max(seen_min), model_max.min(seen_max));
        let margin = (max - min).max_element() * 0.1;
        Self::new(stage, lens, [min - margin, max + margin], side)
    }

    /// A point's place on the map, and its nearness.
    fn place(&self, point: Vec3A) -> (Vec2, f32) {
        let local = self.lens.local(point - self.lens.eye);
        (local.truncate() * self.lens.scale + self.lens.center, -local.z)
    }

    /// The share of the sun that a point sees. The farther the blocker, the softer the shadow.
    pub fn sunlight(&self, point: Vec3A, normal: Vec3A, taps: &Taps) -> f32 {
        let facing = self.lens.local(normal);
        if facing.z >= 0.0 {
            return 0.0;
        }
        let texel = self.lens.scale.recip();
        let widest = self.lens.size.max_element() as f32 * WIDEST_PENUMBRA;
        let (at, nearness) = self.place(point + normal * (1.5 * texel));
        // Taps are held against the surface's own plane, so that it doesn't shade itself.
        let slope = facing.truncate() * (texel / facing.z.min(-0.2));
        let height = |offset: Vec2| {
            let blocker = self.lens.index(at + offset).map_or(EMPTY, |index| self.blockers[index]);
            blocker - nearness - slope.dot(offset).max(0.0) - texel
        };
        let (mut total, mut count) = (0.0, 0.0);
        for offset in [Vec2::ZERO, taps[0], taps[1], taps[2], taps[5]] {
            let spread = height(offset * widest).max(0.0) * (SUN_SIZE * self.lens.scale);
            let reaches = f32::from(spread * spread * 2.0 > (offset * widest).length_squared());
            (total, count) = (total + spread * reaches, count + reaches);
        }
        if count == 0.0 {
            return 1.0;
        }
        let radius = (total / count).max(1.0).min(widest);
        taps.iter().map(|&tap| f32::from(height(tap * radius) <= 0.0)).sum::<f32>() / 8.0
    }
}
