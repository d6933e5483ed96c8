//! Carries a profile along a path.

use glam::DVec3;

use super::frame::carry;
use super::skin::{Seams, skin};
use super::spline::unit_circle;
use super::{Curve, Mesh};

/// A mitre is at most this many times as wide as the profile, however sharp the corner.
const WIDEST_MITRE: f64 = 4.0;

#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    /// The profile's scale at even steps of arc length, from the path's start to its end.
    pub scales: Vec<f64>,
    /// How far the profile turns from start to end, in degrees.
    pub twist: f64,
    /// Where the profile's y axis points at the start.
    pub up: DVec3,
    /// Whether a closed profile's free ends are filled.
    pub capped: bool,
}

impl Default for Sweep {
    fn default() -> Self {
        Self { scales: Vec::new(), twist: 0.0, up: DVec3::Y, capped: true }
    }
}

impl Sweep {
    fn scale_at(&self, fraction: f64) -> f64 {
        let Some(last) = self.scales.len().checked_sub(1) else { return 1.0 };
        let place = fraction * last as f64;
        let (from, along) = ((place as usize).min(last), place.fract());
        self.scales[from] * (1.0 - along) + self.scales[(from + 1).min(last)] * along
    }
}

/// Puts the profile, which lies in the XY plane, at each point of the path. A section halves the
/// angle between its neighbours, so on evenly spaced points it is square to the line that joins
/// them. The mesh has about `2 * profile points * path points` triangles, and none if either
/// curve has no length.
pub(crate) fn sweep(profile: &Curve, path: &Curve, options: &Sweep) -> Mesh {
    let (outline, points) = (profile.distinct_points(), path.distinct_points());
    if outline.len() < 2 || points.len() < 2 {
        return Mesh::default();
    }
    let closed = path.is_closed() && points.len() > 2;
    let legs: Vec<_> = (0..points.len()).map(|index| legs(&points, index, closed)).collect();
    let halfway = |&(before, after): &(DVec3, DVec3)| (before + after).normalize_or(before);
    let frames = carry(&points, &legs.iter().map(halfway).collect::<Vec<_>>(), options.up, closed);
    let length: f64 = frames.iter().map(|frame| frame.reach).sum();
    let mut travelled = 0.0;
    let rings = frames.iter().zip(legs).map(|(frame, (before, after))| {
        let fraction = travelled / length;
        travelled += frame.reach;
        let turn = unit_circle(options.twist * fraction) * options.scale_at(fraction);
        let inward = (after - before).normalize_or_zero();
        let widening = (1.0 / frame.heading.dot(before)).min(WIDEST_MITRE) - 1.0;
        let place = |point: &DVec3| {
            let offset = frame.offset(turn.rotate(point.truncate()).extend(0.0));
            frame.position + offset + inward * offset.dot(inward) * widening
        };
        outline.iter().map(place).collect()
    });
    skin(rings, Seams { around: profile.is_closed(), along: closed, capped: options.capped })
}

/// The directions in which the path reaches and leaves a point.
fn legs(points: &[DVec3], index: usize, closed: bool) -> (DVec3, DVec3) {
    let count = points.len();
    let leg = |from: usize| (points[(from + 1) % count] - points[from]).normalize_or_zero();
    if closed {
        (leg((index + count - 1) % count), leg(index))
    } else {
        (leg(index.saturating_sub(1)), leg(index.min(count - 2)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::geometry::spline::{arc, b_spline, bezier};

    fn curve(points: &[(f64, f64)], closed: bool) -> Curve {
        Curve::polyline(points.iter().map(|&(x, y)| DVec3::new(x, y, 0.0)).collect(), closed)
            .unwrap()
    }

    fn square() -> Curve {
        curve(&[(-0.5, -0.5), (0.0, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)], true)
    }

    #[test]
    fn a_mitred_frame_has_the_volume_of_its_centre_line() {
        for closed in [false, true] {
            let path = curve(&[(0.0, 0.0), (9.0, 0.0), (9.0, 3.0), (0.0, 3.0)], closed);
            let mesh = sweep(&square(), &path, &Sweep::default());
            assert!(mesh.is_closed());
            assert!((mesh.volume() - path.length()).abs() < 1e-4);
        }
    }

    #[test]
    fn tapering_to_nothing_gives_a_closed_pyramid() {
        let options = Sweep { scales: vec![1.0, 0.0], ..Sweep::default() };
        let mesh = sweep(&square().reversed(), &curve(&[(0.0, 0.0), (0.0, 6.0)], false), &options);
        assert!(mesh.is_closed());
        assert!((mesh.volume() - 2.0).abs() < 1e-5);
    }

    #[test]
    fn sections_are_square_to_the_line_between_their_neighbours() {
        let ridge = bezier(
            &[DVec3::Y * 90.0, DVec3::new(40.0, 0.0, 40.0), DVec3::new(99.0, 9.0, 99.0)],
            256,
        );
        let points = Curve::polyline(ridge, false).unwrap().spaced(12);
        let mesh =
            sweep(&square(), &Curve::polyline(points.clone(), false).unwrap(), &Sweep::default());
        for (around, ring) in points.windows(3).zip(mesh.positions.chunks(5).skip(1)) {
            let line = (around[2] - around[0]).normalize();
            assert!(ring.iter().all(|p| (p.as_dvec3() - around[1]).dot(line).abs() < 1e-4));
        }
    }

    #[test]
    fn a_knotted_loop_has_no_jump_where_its_ends_meet() {
        let corners = [[9, 0, 0], [0, 9, 7], [-9, 0, -3], [0, -9, 9], [3, 2, -9]];
        let corners = corners.map(|corner| DVec3::from(corner.map(f64::from)));
        let path = Curve::polyline(b_spline(&corners, true, 40), true).unwrap();
        let mesh = sweep(&square(), &path, &Sweep::default());
        let edges: Vec<_> =
            mesh.positions.chunks(5).map(|ring| (ring[2] - ring[0]).normalize()).collect();
        assert!(edges.iter().zip(edges.iter().cycle().skip(1)).all(|(a, b)| a.dot(*b) > 0.98));
    }

    #[test]
    fn a_path_with_no_length_gives_nothing() {
        let spot = curve(&[(1.0, 1.0), (1.0, 1.0)], false);
        assert_eq!(sweep(&square(), &spot, &Sweep::default()), Mesh::default());
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 64, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn any_path_gives_a_closed_solid(
            points in prop::collection::vec([-2..3, -2..3, -2..3], 2..7),
            closed: bool,
        ) {
            let points = points.iter().map(|p| DVec3::from(p.map(f64::from))).collect();
            let path = Curve::polyline(points, closed).unwrap();
            let profile = Curve::polyline(arc(0.1, 0.0, 360.0, 7), true).unwrap();
            let mesh = sweep(&profile, &path, &Sweep::default());
            prop_assert!(mesh.positions.iter().all(|p| p.is_finite()));
            prop_assert!(path.length() == 0.0 || (mesh.is_closed() && mesh.volume() >= 0.0));
        }
    }
}
