//! A roof's height at each distance from its eaves.

use glam::DVec2;

use super::error::RoofError;

/// Each bend of a section cuts every slope of the roof.
pub(crate) const MAX_SECTION_POINTS: usize = 1000;

/// Points of (distance, height), from distance 0 inward. Past the last, the roof is level.
#[derive(Clone, Debug)]
pub(crate) struct Section(Vec<DVec2>);

impl Section {
    pub fn level() -> Self {
        Self(vec![DVec2::ZERO])
    }

    /// Straight slopes in turn, each with its run and its pitch in degrees.
    pub fn pitched(slopes: &[(f64, f64)]) -> Self {
        let mut points = vec![DVec2::ZERO];
        for &(run, pitch) in slopes {
            let rise = run * libm::tan(pitch.to_radians());
            points.push(points[points.len() - 1] + DVec2::new(run, rise));
        }
        Self(points)
    }

    /// The first point is the eave. Points that change the shape by under a 500th are dropped.
    pub fn through(points: &[DVec2]) -> Result<Self, RoofError> {
        if points.len() > MAX_SECTION_POINTS {
            let count = points.len();
            return Err(RoofError::SectionTooLong { count, limit: MAX_SECTION_POINTS });
        }
        if !points.is_sorted_by(|a, b| a.x < b.x) {
            return Err(RoofError::SectionTurnsBack);
        }
        let points: Vec<DVec2> = points.iter().map(|&point| point - points[0]).collect();
        let last = points.len() - 1;
        let tolerance = points[last].length() / 500.0;
        let mut kept = vec![0];
        for end in 2..=last {
            let start = kept[kept.len() - 1];
            let chord = (points[end] - points[start]).normalize();
            if points[start..end]
                .iter()
                .any(|&p| chord.perp_dot(p - points[start]).abs() > tolerance)
            {
                kept.push(end - 1);
            }
        }
        Ok(Self(kept.into_iter().chain([last]).map(|index| points[index]).collect()))
    }

    pub fn height(&self, distance: f64) -> f64 {
        let next = self.0.partition_point(|point| point.x <= distance).max(1);
        let before = self.0[next - 1];
        self.0.get(next).map_or(before.y, |after| {
            before.y + (after.y - before.y) * (distance - before.x) / (after.x - before.x)
        })
    }

    /// The distance at which the slopes end.
    pub fn run(&self) -> f64 {
        self.0[self.0.len() - 1].x
    }

    /// The distances at which the pitch changes, from the eaves inward.
    pub fn bends(&self) -> impl Iterator<Item = f64> {
        self.0[1..].iter().map(|point| point.x)
    }
}
