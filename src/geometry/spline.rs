//! Points along Bézier curves, splines and arcs.

use glam::{DVec2, DVec3};

/// The point of a Bézier curve at parameter `t`. There must be a control point.
pub(crate) fn bezier_point(controls: &[DVec3], t: f64) -> DVec3 {
    let mut level = controls.to_vec();
    for count in (1..level.len()).rev() {
        for index in 0..count {
            level[index] = level[index].lerp(level[index + 1], t);
        }
    }
    level[0]
}

pub(crate) fn bezier(controls: &[DVec3], segments: usize) -> Vec<DVec3> {
    (0..=segments).map(|index| bezier_point(controls, index as f64 / segments as f64)).collect()
}

/// A uniform cubic B-spline, with `segments` pieces to each span. An open one starts and ends on
/// its control points. There must be two of them.
pub(crate) fn b_spline(controls: &[DVec3], closed: bool, segments: usize) -> Vec<DVec3> {
    spans(controls, closed, segments, |[a, b, c, d]| {
        [
            (a + 4.0 * b + c) / 6.0,
            b.lerp(c, 1.0 / 3.0),
            b.lerp(c, 2.0 / 3.0),
            (b + 4.0 * c + d) / 6.0,
        ]
    })
}

/// A smooth curve through the points. Its handles follow each span's own length, so it does not
/// overshoot where the points are unevenly spaced. There must be two points.
pub(crate) fn interpolating_spline(points: &[DVec3], closed: bool, segments: usize) -> Vec<DVec3> {
    spans(points, closed, segments, |[a, b, c, d]| {
        let handle = |before: DVec3, after: DVec3| {
            let direction = before.normalize_or_zero() + after.normalize_or_zero();
            direction.normalize_or_zero() * b.distance(c) / 3.0
        };
        [b, b + handle(b - a, c - b), c - handle(c - b, d - c), c]
    })
}

/// Samples one cubic Bézier curve for each run of four points.
fn spans(
    points: &[DVec3],
    closed: bool,
    segments: usize,
    cubic: impl Fn([DVec3; 4]) -> [DVec3; 4],
) -> Vec<DVec3> {
    let last = points.len() - 1;
    let padded: Vec<DVec3> = if closed {
        [&points[last..], points, &points[..2]].concat()
    } else {
        [&[2.0 * points[0] - points[1]], points, &[2.0 * points[last] - points[last - 1]]].concat()
    };
    let mut samples = Vec::new();
    for run in padded.windows(4) {
        samples.extend(&bezier(&cubic([run[0], run[1], run[2], run[3]]), segments)[..segments]);
    }
    samples.extend((!closed).then_some(points[last]));
    samples
}

/// An arc about the origin in the XY plane, between angles in degrees from the x axis.
pub(crate) fn arc(radius: f64, from: f64, to: f64, segments: usize) -> Vec<DVec3> {
    let angle = |index| from + (to - from) * index as f64 / segments as f64;
    (0..=segments).map(|index| (unit_circle(angle(index)) * radius).extend(0.0)).collect()
}

/// The cosine and sine of an angle in degrees, exact at right angles so that poles close.
pub(crate) fn unit_circle(degrees: f64) -> DVec2 {
    let (sin, cos) = libm::sincos((degrees % 360.0).to_radians());
    let point = DVec2::new(cos, sin);
    if degrees % 90.0 == 0.0 { point.round() } else { point }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ZIGZAG: [DVec3; 4] = [DVec3::ZERO, DVec3::X, DVec3::ONE, DVec3::new(5.0, 1.0, 1.0)];

    #[test]
    fn a_quadratic_is_half_way_to_its_bend_in_the_middle() {
        let points = bezier(&[DVec3::NEG_X, DVec3::Y * 2.0, DVec3::X], 2);
        assert_eq!(points, [DVec3::NEG_X, DVec3::Y, DVec3::X]);
    }

    #[test]
    fn an_interpolating_spline_passes_through_its_points() {
        for closed in [false, true] {
            let samples = interpolating_spline(&ZIGZAG, closed, 5);
            assert_eq!(samples.into_iter().step_by(5).collect::<Vec<_>>(), ZIGZAG);
        }
    }

    #[test]
    fn an_open_b_spline_keeps_its_ends_and_rounds_its_corners() {
        let samples = b_spline(&ZIGZAG, false, 4);
        assert_eq!((samples[0], samples[12]), (ZIGZAG[0], ZIGZAG[3]));
        assert!(samples[4].distance(DVec3::new(5.0, 1.0, 1.0) / 6.0) < 1e-12);
    }
}
