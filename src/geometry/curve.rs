//! Curves in space, kept as finely sampled polylines.

use std::sync::OnceLock;

use glam::{DVec3, FloatExt};

/// A polyline that turns by less than 25 degrees at a point stands for a smooth curve there.
const GENTLE_BEND_COSINE: f64 = 0.906;

/// Points nearer than this share of a curve's length are one: a grammar's numbers are `f32`s.
const COINCIDENT: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    points: Vec<DVec3>,
    closed: bool,
    /// The arc length up to each point, and for a closed curve back to the first.
    distances: Vec<f64>,
    /// The least and the greatest x up to each point, once the curve has been read as a graph.
    x_ranges: OnceLock<Vec<[f64; 2]>>,
}

impl PartialEq for Curve {
    fn eq(&self, other: &Self) -> bool {
        self.closed == other.closed && self.points == other.points
    }
}

impl Curve {
    /// A closed curve does not repeat its first point. `None` with fewer than two points.
    pub fn polyline(points: Vec<DVec3>, closed: bool) -> Option<Self> {
        (points.len() >= 2).then(|| Self::measure(points, closed))
    }

    fn measure(points: Vec<DVec3>, closed: bool) -> Self {
        let mut distances = vec![0.0];
        for index in 0..points.len() - usize::from(!closed) {
            let step = points[index].distance(points[(index + 1) % points.len()]);
            distances.push(distances[index] + step);
        }
        Self { points, closed, distances, x_ranges: OnceLock::new() }
    }

    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The y where the curve first reaches `x`, or else at the end that is nearer to `x`.
    pub fn height_at(&self, x: f64) -> f64 {
        let points = self.points();
        // The curve may turn back, but the range that it has covered only ever widens.
        let end = self.x_ranges().partition_point(|&[min, max]| !(min..max).contains(&x));
        if let Some(&[from, to]) = points.get(end - 1..=end) {
            return from.y.lerp(to.y, (x - from.x) / (to.x - from.x));
        }
        let (first, last) = (points[0], points[points.len() - 1]);
        if (first.x - x).abs() <= (last.x - x).abs() { first.y } else { last.y }
    }

    fn x_ranges(&self) -> &[[f64; 2]] {
        let widen = |range: &mut [f64; 2], point: &DVec3| {
            *range = [range[0].min(point.x), range[1].max(point.x)];
            Some(*range)
        };
        self.x_ranges
            .get_or_init(|| self.points.iter().scan([self.points[0].x; 2], widen).collect())
    }

    pub fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    /// The point at a fraction of the arc length, clamped to the curve's ends.
    pub fn point_at(&self, fraction: f64) -> DVec3 {
        let (segment, along) = self.locate(fraction);
        self.points[segment].lerp(self.points[(segment + 1) % self.points.len()], along)
    }

    /// The unit direction at a fraction of the arc length; zero if the curve has no length.
    /// It turns evenly through gentle bends, and jumps at corners.
    pub fn tangent_at(&self, fraction: f64) -> DVec3 {
        let (segment, along) = self.locate(fraction);
        let (segment, count) = (segment as isize, self.distances.len() as isize - 1);
        let step = |index: isize| {
            let index = if self.closed { index.rem_euclid(count) } else { index };
            let index = (0..count).contains(&index).then_some(index as usize)?;
            Some(self.points[(index + 1) % self.points.len()] - self.points[index])
        };
        let own = step(segment).unwrap_or_default();
        let toward = if along < 0.5 { -1 } else { 1 };
        // Past an end, the curve is taken to go on turning as it did.
        let (other, sign) = match step(segment + toward) {
            Some(other) => (other, 1.0),
            None => (step(segment - toward).unwrap_or(own), -1.0),
        };
        let (direction, neighbour) = (own.normalize_or_zero(), other.normalize_or_zero());
        if direction.dot(neighbour) < GENTLE_BEND_COSINE {
            return direction;
        }
        let share = (2.0 * along - 1.0).abs() * own.length() / (own.length() + other.length());
        direction.lerp(neighbour, sign * share).normalize_or(direction)
    }

    /// The ends of `segments` pieces of equal arc length. A closed curve's start comes once.
    pub fn spaced(&self, segments: usize) -> Vec<DVec3> {
        let point = |index| self.point_at(index as f64 / segments as f64);
        (0..segments + usize::from(!self.closed)).map(point).collect()
    }

    /// The open stretch between two fractions of the arc length; backwards if `from` is greater.
    pub fn between(&self, from: f64, to: f64) -> Self {
        if from > to {
            return self.between(to, from).reversed();
        }
        let margin = self.length() * COINCIDENT;
        let before =
            |distance| self.distances[..self.points.len()].partition_point(|&d| d < distance);
        let inside = before(from * self.length() + margin)..before(to * self.length() - margin);
        let mut points = vec![self.point_at(from)];
        points.extend(self.points.get(inside).unwrap_or_default());
        points.push(self.point_at(to));
        Self::measure(points, false)
    }

    pub fn reversed(&self) -> Self {
        let mut points = self.points.clone();
        points[usize::from(self.closed)..].reverse();
        Self::measure(points, self.closed)
    }

    pub fn map(&self, change: impl Fn(DVec3) -> DVec3) -> Self {
        Self::measure(self.points.iter().copied().map(change).collect(), self.closed)
    }

    /// The points, without those that repeat the one before. May be a single point.
    pub fn distinct_points(&self) -> Vec<DVec3> {
        let same = |a: DVec3, b: DVec3| a.distance(b) <= self.length() * COINCIDENT;
        let mut points = self.points.clone();
        points.dedup_by(|a, b| same(*a, *b));
        if self.closed && points.len() > 1 && same(points[0], points[points.len() - 1]) {
            points.pop();
        }
        points
    }

    /// The segment that a fraction of the arc length falls in, and how far along it.
    fn locate(&self, fraction: f64) -> (usize, f64) {
        let distance = fraction.clamp(0.0, 1.0) * self.length();
        // Repeated points at either end make segments with no direction, which this passes over.
        let end = self.distances.partition_point(|&d| d <= distance && d < self.length());
        let end = end.clamp(1, self.distances.len() - 1);
        let (from, to) = (self.distances[end - 1], self.distances[end]);
        (end - 1, if to > from { (distance - from) / (to - from) } else { 0.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::spline::arc;

    fn elbow() -> Curve {
        let points = [(0.0, 0.0), (3.0, 0.0), (3.0, 1.0), (3.0, 1.0)];
        Curve::polyline(points.map(|(x, y)| DVec3::new(x, y, 0.0)).to_vec(), false).unwrap()
    }

    #[test]
    fn points_are_spaced_by_arc_length() {
        let xs: Vec<_> = elbow().spaced(4).iter().map(|p| (p.x, p.y)).collect();
        assert_eq!(xs, [(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (3.0, 0.0), (3.0, 1.0)]);
    }

    #[test]
    fn a_graph_s_height_is_that_of_the_first_piece_that_spans_x() {
        let xs = [3, 3, 5, 4, 1, 1, 6, 0, 8, 2];
        let points: Vec<_> =
            (0..).zip(xs).map(|(y, x)| DVec3::new(x.into(), f64::from(y), 0.0)).collect();
        let curve = Curve::polyline(points.clone(), false).unwrap();
        for x in (0..32).map(|quarters| f64::from(quarters) / 4.0) {
            let &[from, to] =
                points.array_windows().find(|[a, b]| (a.x <= x) != (b.x <= x)).unwrap();
            assert_eq!(curve.height_at(x), from.y.lerp(to.y, (x - from.x) / (to.x - from.x)));
        }
        assert_eq!([-1.0, 8.0, f64::NAN].map(|x| curve.height_at(x)), [9.0, 0.0, 9.0]);
    }

    #[test]
    fn tangents_jump_at_corners_and_are_true_on_bends() {
        assert_eq!(elbow().tangent_at(0.74), DVec3::X);
        assert_eq!(elbow().tangent_at(1.0), DVec3::Y);
        let quarter = Curve::polyline(arc(2.0, 0.0, 90.0, 16), false).unwrap();
        for fraction in [0.0, 0.3, 0.5, 0.77, 1.0] {
            let radial = quarter.point_at(fraction).normalize();
            assert!(quarter.tangent_at(fraction).distance(DVec3::Z.cross(radial)) < 1e-3);
        }
    }

    #[test]
    fn a_stretch_keeps_its_corners_and_may_run_backwards() {
        let stretch = elbow().between(0.875, 0.5);
        assert_eq!(stretch.length(), 1.5);
        assert_eq!(stretch.points()[1..], [DVec3::X * 3.0, DVec3::X * 2.0]);
    }
}
