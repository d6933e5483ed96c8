//! Soft shadows, from maps of what the sun and the sky see.

use glam::{UVec2, Vec2, Vec3A};

use super::lens::Lens;
use super::sight::{EMPTY, Sight};
use super::stage::Stage;

/// The tangent of the sun's angular radius, which sets how soft its shadows are.
const SUN_SIZE: f32 = 0.075;

/// The widest half-shadow, as a share of the sun's map.
const WIDEST_PENUMBRA: f32 = 0.035;

/// How far to the side things still hide the sky, in the stage's units.
pub(super) const SKY_REACH: f32 = 0.4;

const SKY_MAP_SIDE: u32 = 160;

/// Points that fill the unit disc evenly: the direction of each, and the share of the disc's
/// area that lies nearer the centre.
pub(super) type Taps = [(Vec2, f32); 8];

/// The nearness of the first thing in the way of light from one direction.
pub(super) struct ShadowMap {
    lens: Lens,
    blockers: Vec<f32>,
}

impl ShadowMap {
    /// Covers a rectangle on the grid of a lens of unit scale.
    fn new(stage: &Stage, mut lens: Lens, [min, max]: [Vec2; 2], side: u32) -> Self {
        let size = (max - min).max(Vec2::splat(1e-6));
        lens.scale = side as f32 / size.max_element();
        lens.center = -min * lens.scale;
        lens.size = (size * lens.scale).ceil().as_uvec2().clamp(UVec2::ONE, UVec2::splat(side));
        Self { lens, blockers: Sight::new(stage, lens, None).blockers() }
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
        let margin = (max - min).max_element() * 2.0 * WIDEST_PENUMBRA;
        Self::new(stage, lens, [min - margin, max + margin], side)
    }

    pub fn of_sky(stage: &Stage, outermost: &[Vec3A]) -> Self {
        let lens = Lens::facing(Vec3A::Y, 4.0);
        let [min, max] = lens.rectangle(outermost.iter().copied());
        Self::new(stage, lens, [min - 0.03, max + 0.03], SKY_MAP_SIDE)
    }

    fn blocker(&self, at: Vec2) -> f32 {
        let (x, y) = ((at.x + 1.0) as i32 - 1, (at.y + 1.0) as i32 - 1);
        let inside = (x as u32) < self.lens.size.x && (y as u32) < self.lens.size.y;
        if inside {
            self.blockers[y as usize * self.lens.size.x as usize + x as usize]
        } else {
            EMPTY
        }
    }

    /// A point's place on the map and its nearness, unless it is more than `reach` off the map.
    fn place(&self, point: Vec3A, reach: f32) -> Option<(Vec2, f32)> {
        let local = self.lens.local(point - self.lens.eye);
        let at = local.truncate() * self.lens.scale + self.lens.center;
        let near =
            at.min_element() > -reach && (at - self.lens.size.as_vec2()).max_element() < reach;
        near.then_some((at, -local.z))
    }

    /// The share of the sun that a point sees. The farther the blocker, the softer the shadow.
    pub fn sunlight(&self, point: Vec3A, normal: Vec3A, taps: &Taps) -> f32 {
        let facing = self.lens.local(normal);
        if facing.z >= 0.0 {
            return 0.0;
        }
        let texel = self.lens.scale.recip();
        let widest = self.lens.size.max_element() as f32 * WIDEST_PENUMBRA;
        let Some((at, nearness)) = self.place(point + normal * (1.5 * texel), widest) else {
            return 1.0;
        };
        // Taps are held against the surface's own plane, so that it doesn't shade itself.
        let slope = facing.truncate() * (texel / -facing.z.min(-0.2));
        let height = |offset: Vec2| {
            self.blocker(at + offset) - nearness - (-slope.dot(offset)).max(0.0) - texel
        };
        let (mut total, mut count) = (0.0, 0.0);
        for offset in [Vec2::ZERO].into_iter().chain(taps.iter().map(|&(to, r)| to * r * widest)) {
            let spread = height(offset) * SUN_SIZE * self.lens.scale;
            if spread > 0.0 && spread * spread * 2.0 >= offset.length_squared() {
                (total, count) = (total + spread, count + 1.0);
            }
        }
        if count == 0.0 {
            return 1.0;
        }
        let radius = (total / count).max(1.0).min(widest);
        let lit = taps.iter().filter(|(to, area)| height(*to * (area.sqrt() * radius)) <= 0.0);
        lit.count() as f32 / taps.len() as f32
    }

    /// The share of the sky above it that a point sees.
    pub fn skylight(&self, point: Vec3A, normal: Vec3A, taps: &Taps) -> f32 {
        let reach = SKY_REACH * self.lens.scale;
        let lifted = point + normal * (1.5 / self.lens.scale);
        let Some((at, nearness)) = self.place(lifted, reach) else { return 1.0 };
        let facing = self.lens.local(normal).truncate();
        let hidden = |&(to, share): &(Vec2, f32)| {
            // Taps keep to the side that the surface faces.
            let to = if to.dot(facing) < 0.0 { -to } else { to };
            let height = self.blocker(at + to * (share * reach)) - nearness;
            (height / (share * SKY_REACH) - 0.3).clamp(0.0, 1.0) * (1.5 - 1.5 * share * share)
        };
        (1.0 - taps.iter().map(hidden).sum::<f32>() / taps.len() as f32).max(0.0)
    }
}
