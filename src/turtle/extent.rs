//! The running box and triangle count of what has been drawn.

use glam::{Mat3A, Vec3A};

use crate::geometry::Bounds;

#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    min: Vec3A,
    max: Vec3A,
    /// Zero until something that is not finite is added, and NaN from then on.
    poison: Vec3A,
    /// The end of the last segment, which waits because a width may still change it.
    tip: Vec3A,
    /// How far a circle of diameter 1 there reaches along each axis.
    tip_reach: Vec3A,
    pub tip_width: f32,
    has_tip: bool,
    pub triangles: u64,
}

/// How far a circle of diameter 1 across the heading reaches along each axis.
#[inline(always)]
pub(super) fn round_reach(frame: &Mat3A) -> Vec3A {
    hypotenuse(frame.x_axis, frame.z_axis) * 0.5
}

#[inline(always)]
pub(super) fn hypotenuse(a: Vec3A, b: Vec3A) -> Vec3A {
    (a * a + b * b).sqrt()
}

impl Extent {
    pub const EMPTY: Self = Self {
        min: Vec3A::INFINITY,
        max: Vec3A::NEG_INFINITY,
        poison: Vec3A::ZERO,
        tip: Vec3A::ZERO,
        tip_reach: Vec3A::ZERO,
        tip_width: 0.0,
        has_tip: false,
        triangles: 0,
    };

    #[inline(always)]
    pub fn add(&mut self, center: Vec3A, reach: Vec3A) {
        let (low, high) = (center - reach, center + reach);
        (self.min, self.max) = (self.min.min(low), self.max.max(high));
        self.poison += (high - low) * 0.0;
    }

    #[inline(always)]
    pub fn add_segment(&mut self, [from, to]: [Vec3A; 2], reach: Vec3A, widths: [f32; 2]) {
        self.settle();
        self.add(from, reach * widths[0]);
        (self.tip, self.tip_reach, self.tip_width, self.has_tip) = (to, reach, widths[1], true);
    }

    #[inline(always)]
    fn settle(&mut self) {
        if self.has_tip {
            self.add(self.tip, self.tip_reach * self.tip_width);
        }
    }

    pub fn contains(&self, center: Vec3A, reach: Vec3A) -> bool {
        (center - reach).cmpgt(self.min).all() && (center + reach).cmplt(self.max).all()
    }

    pub fn union(mut self, mut other: Self) -> Self {
        other.settle();
        (self.min, self.max) = (self.min.min(other.min), self.max.max(other.max));
        self.poison += other.poison;
        self.triangles += other.triangles;
        self
    }

    /// `None` if something was not finite.
    pub fn bounds(mut self) -> Option<Bounds> {
        self.settle();
        // Adding zero turns -0 into 0, whichever came first.
        let [min, max] = [self.min, self.max].map(|corner| (corner + 0.0).into());
        (self.poison == Vec3A::ZERO).then_some(Bounds { min, max })
    }
}
