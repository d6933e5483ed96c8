//! The projection between the stage and a grid of samples.
//!
//! Depth is kept as *nearness*, which grows toward the eye and is linear across the grid.

use glam::{Mat4, Quat, UVec2, Vec2, Vec3A, Vec4};

/// In perspective, what is nearer to the eye than this is cut away.
pub(super) const NEAR: f32 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Lens {
    pub eye: Vec3A,
    pub right: Vec3A,
    pub up: Vec3A,
    /// Toward the eye.
    pub back: Vec3A,
    pub perspective: bool,
    /// Samples to a unit of length; in perspective, at unit distance.
    pub scale: f32,
    /// Where the line of sight meets the grid, whose y runs down.
    pub center: Vec2,
    pub size: UVec2,
}

impl Lens {
    /// Looks at the origin from a distance along the unit vector `back`, as upright as can be.
    pub fn facing(back: Vec3A, distance: f32) -> Self {
        let level = Vec3A::Y.cross(back);
        let right = if level.length_squared() > 1e-10 { level.normalize() } else { Vec3A::X };
        Self {
            eye: back * distance,
            right,
            up: back.cross(right),
            back,
            perspective: false,
            scale: 1.0,
            center: Vec2::ZERO,
            size: UVec2::ONE,
        }
    }

    /// Carried round the origin.
    pub fn turned(self, turn: Quat) -> Self {
        let [eye, right, up, back] = [self.eye, self.right, self.up, self.back].map(|v| turn * v);
        Self { eye, right, up, back, ..self }
    }

    /// The same view on a grid that is finer by a factor.
    pub fn resampled(self, factor: f32) -> Self {
        let size = (self.size.as_vec2() * factor).ceil().as_uvec2().max(UVec2::ONE);
        Self { scale: self.scale * factor, center: self.center * factor, size, ..self }
    }

    /// A vector along the grid's x and y, and away from the eye.
    #[inline]
    pub fn local(&self, vector: Vec3A) -> Vec3A {
        Vec3A::new(self.right.dot(vector), -self.up.dot(vector), -self.back.dot(vector))
    }

    /// Gives a point's x, y and nearness, each times w, and then w.
    pub fn matrix(&self) -> Mat4 {
        let row = |axis: Vec3A| axis.extend(-axis.dot(self.eye));
        let (nearness, w) =
            if self.perspective { (Vec4::W, row(-self.back)) } else { (row(self.back), Vec4::W) };
        let x = row(self.right) * self.scale + w * self.center.x;
        let y = row(-self.up) * self.scale + w * self.center.y;
        Mat4::from_cols(x, y, nearness, w).transpose()
    }

    /// Where a point falls on the grid, unless it is behind the eye.
    pub fn project(&self, point: Vec3A) -> Option<Vec2> {
        let local = self.local(point - self.eye);
        let w = if self.perspective { local.z } else { 1.0 };
        (w >= NEAR).then(|| local.truncate() * (self.scale / w) + self.center)
    }

    /// The least and the greatest corner of the rectangle that some points fall in.
    pub fn rectangle(&self, points: impl IntoIterator<Item = Vec3A>) -> [Vec2; 2] {
        (points.into_iter().filter_map(|point| self.project(point)))
            .fold([Vec2::INFINITY, Vec2::NEG_INFINITY], |[min, max], p| [min.min(p), max.max(p)])
    }

    /// The point at a place on the grid that has this nearness.
    #[inline]
    pub fn point(&self, at: Vec2, nearness: f32) -> Vec3A {
        let offset = (at - self.center) / self.scale;
        let across = self.right * offset.x - self.up * offset.y;
        if self.perspective {
            self.eye + (across - self.back) / nearness
        } else {
            self.eye + across + self.back * nearness
        }
    }

    /// The nearness of the level plane at a height, where it is seen from above.
    #[inline]
    pub fn floor_nearness(&self, at: Vec2, height: f32) -> Option<f32> {
        let offset = (at - self.center) / self.scale;
        let (rise, drop) = (self.right.y * offset.x - self.up.y * offset.y, self.eye.y - height);
        if self.perspective {
            (drop > 0.0 && self.back.y - rise > 1e-3).then(|| (self.back.y - rise) / drop)
        } else {
            (self.back.y > 1e-3).then(|| -(drop + rise) / self.back.y)
        }
    }

    /// The length that one sample spans at this nearness.
    #[inline]
    pub fn footprint(&self, nearness: f32) -> f32 {
        (if self.perspective { self.scale * nearness } else { self.scale }).recip()
    }

    #[inline]
    pub fn footprint_at(&self, point: Vec3A) -> f32 {
        (if self.perspective { self.back.dot(self.eye - point) } else { 1.0 }) / self.scale
    }

    /// The index of the sample at a place, if that is on the grid.
    #[inline]
    pub fn index(&self, at: Vec2) -> Option<usize> {
        let (x, y) = (first_after(at.x - 0.5) as u32, first_after(at.y - 0.5) as u32);
        ((x < self.size.x) & (y < self.size.y))
            .then(|| y as usize * self.size.x as usize + x as usize)
    }

    /// How much nearness changes over a short step toward the eye.
    #[inline]
    pub fn nearness_step(&self, nearness: f32, step: f32) -> f32 {
        if self.perspective { step * nearness * nearness } else { step }
    }

    #[inline]
    pub fn toward_eye(&self, point: Vec3A) -> Vec3A {
        if self.perspective { (self.eye - point).normalize_or(self.back) } else { self.back }
    }
}

/// The place of a sample on its grid.
#[inline]
pub(super) fn middle(x: usize, y: usize) -> Vec2 {
    Vec2::new(x as u32 as f32, y as u32 as f32) + 0.5
}

/// The first row or column whose samples lie past a coordinate. A huge one gives a huge one.
#[inline]
pub(super) fn first_after(coordinate: f32) -> i32 {
    // Adding this leaves the nearest integer in the low bits; `round` is a slow call on x86-64.
    const SHIFT: f32 = 12_582_912.0;
    ((coordinate + SHIFT).to_bits() as i32).wrapping_sub(SHIFT.to_bits() as i32)
}
