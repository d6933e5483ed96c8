//! The running box around what has been drawn.

use glam::Vec3A;

use crate::geometry::Bounds;

#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    min: Vec3A,
    max: Vec3A,
    all_finite: bool,
    /// The end of the last segment and its heading.
    tip: [Vec3A; 2],
    /// The radius there, unless that end is in the box already. It waits, as it may still change.
    tip_radius: Option<f32>,
}

/// How far a circle of radius 1 across the heading reaches along each axis.
#[inline(always)]
fn round_reach(heading: Vec3A) -> Vec3A {
    (1.0 - heading * heading).max(Vec3A::ZERO).sqrt()
}

impl Extent {
    pub const EMPTY: Self = Self {
        min: Vec3A::INFINITY,
        max: Vec3A::NEG_INFINITY,
        all_finite: true,
        tip: [Vec3A::ZERO; 2],
        tip_radius: None,
    };

    #[inline(always)]
    pub fn add(&mut self, center: Vec3A, reach: Vec3A) {
        let (low, high) = (center - reach, center + reach);
        (self.min, self.max) = (self.min.min(low), self.max.max(high));
        self.all_finite &= (high - low).is_finite();
    }

    #[inline(always)]
    pub fn add_points(&mut self, points: impl Iterator<Item = Vec3A>) {
        // Zero times what is not finite is NaN, which stays in a sum.
        let (mut min, mut max, mut zero) = (self.min, self.max, Vec3A::ZERO);
        for point in points {
            (min, max, zero) = (min.min(point), max.max(point), zero + point * 0.0);
        }
        (self.min, self.max) = (min, max);
        self.all_finite &= zero == Vec3A::ZERO;
    }

    #[inline(always)]
    pub fn add_segment(&mut self, [from, to]: [Vec3A; 2], heading: Vec3A, radii: [f32; 2]) {
        // Soon nearly every segment lies inside the box, and its exact shape does not matter.
        let inside =
            self.contains(from, Vec3A::splat(radii[0])) & self.contains(to, Vec3A::splat(radii[1]));
        if !inside || self.tip_radius.is_some() {
            std::hint::cold_path();
            self.add_tip();
            self.add(from, round_reach(heading) * radii[0]);
            self.tip_radius = (!inside).then_some(radii[1]);
        }
        self.tip = [to, heading];
    }

    #[inline(always)]
    pub fn taper(&mut self, radius: f32) {
        self.tip_radius = Some(radius);
    }

    #[inline(always)]
    fn add_tip(&mut self) {
        if let Some(radius) = self.tip_radius.take() {
            self.add(self.tip[0], round_reach(self.tip[1]) * radius);
        }
    }

    #[inline(always)]
    pub fn contains(&self, center: Vec3A, reach: Vec3A) -> bool {
        ((center - reach).cmpge(self.min) & (center + reach).cmple(self.max)).all()
    }

    pub fn union(mut self, mut other: Self) -> Self {
        other.add_tip();
        (self.min, self.max) = (self.min.min(other.min), self.max.max(other.max));
        self.all_finite &= other.all_finite;
        self
    }

    /// `None` if something was not finite.
    pub fn bounds(mut self) -> Option<Bounds> {
        self.add_tip();
        // Adding zero turns -0 into 0, whichever came first.
        let [min, max] = [self.min, self.max].map(|corner| (corner + 0.0).into());
        self.all_finite.then_some(Bounds { min, max })
    }
}
