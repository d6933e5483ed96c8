//! Fits a Bézier curve to points, by least squares on their distances to it.

use glam::{DMat3, DVec3};

use super::spline::bezier_point;

/// Each round finds where the points lie along the curve, then the best control points for that.
const ROUNDS: usize = 40;

/// How much sliding along the curve counts against straying from it. A little keeps the system
/// regular where the points lie on a line.
const SLIDING_WEIGHT: f64 = 0.001;

/// The `degree + 1` control points of the curve from the first point to the last that passes
/// nearest to those between. There must be more points than `degree`, which is at least 1.
pub(crate) fn fit_bezier(points: &[DVec3], degree: usize) -> Vec<DVec3> {
    let (first, last) = (points[0], points[points.len() - 1]);
    let mut controls: Vec<_> =
        (0..=degree).map(|index| first.lerp(last, index as f64 / degree as f64)).collect();
    let mut parameters = chord_parameters(points);
    let mut least = f64::INFINITY;
    for round in 0..if degree > 1 { ROUNDS } else { 0 } {
        let sliding = if round == 0 { 1.0 } else { SLIDING_WEIGHT };
        let better = improve(&controls, points, &parameters, sliding);
        let pairs = || points.iter().zip(&parameters);
        let nearest: Vec<_> = pairs().map(|(&p, &t)| nearest_parameter(&better, p, t)).collect();
        let miss = |(p, &t): (&DVec3, &f64)| p.distance_squared(bezier_point(&better, t));
        let error: f64 = points.iter().zip(&nearest).map(miss).sum();
        if error.is_nan() || error >= least {
            break;
        }
        (controls, parameters, least) = (better, nearest, error);
    }
    controls
}

fn chord_parameters(points: &[DVec3]) -> Vec<f64> {
    let mut lengths = vec![0.0];
    for (index, pair) in points.windows(2).enumerate() {
        lengths.push(lengths[index] + pair[0].distance(pair[1]));
    }
    let total = lengths[lengths.len() - 1].max(f64::MIN_POSITIVE);
    lengths.into_iter().map(|length| length / total).collect()
}

fn velocity(controls: &[DVec3], t: f64) -> DVec3 {
    let steps: Vec<_> = controls.windows(2).map(|pair| pair[1] - pair[0]).collect();
    bezier_point(&steps, t) * steps.len() as f64
}

fn nearest_parameter(controls: &[DVec3], point: DVec3, guess: f64) -> f64 {
    (0..8).fold(guess, |t, _| {
        let velocity = velocity(controls, t);
        let slide = (point - bezier_point(controls, t)).dot(velocity);
        (t + slide / velocity.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    })
}

/// One Gauss-Newton step on the inner control points, whose normal equations are solved by
/// elimination on 3 × 3 blocks. They are positive definite, so need no pivoting.
fn improve(controls: &[DVec3], points: &[DVec3], parameters: &[f64], sliding: f64) -> Vec<DVec3> {
    let inner = controls.len() - 2;
    let mut rows = vec![(vec![DMat3::ZERO; inner], DVec3::ZERO); inner];
    for (&point, &t) in points.iter().zip(parameters) {
        let along = velocity(controls, t).normalize_or_zero();
        let tangential = DMat3::from_cols(along * along.x, along * along.y, along * along.z);
        let weight = DMat3::IDENTITY - tangential * (1.0 - sliding);
        let miss = weight * (point - bezier_point(controls, t));
        let influences: Vec<_> = (1..=inner).map(|index| bernstein(inner + 1, index, t)).collect();
        for ((blocks, target), &own) in rows.iter_mut().zip(&influences) {
            *target += miss * own;
            blocks.iter_mut().zip(&influences).for_each(|(b, other)| *b += weight * (own * other));
        }
    }
    for pivot in 0..inner {
        let (known, known_target) = rows[pivot].clone();
        for (_, (blocks, target)) in rows.iter_mut().enumerate().filter(|(row, _)| *row != pivot) {
            let factor = blocks[pivot] * known[pivot].inverse();
            *target -= factor * known_target;
            blocks.iter_mut().zip(&known).for_each(|(block, &other)| *block -= factor * other);
        }
    }
    let mut moved = controls.to_vec();
    for (index, (blocks, target)) in rows.iter().enumerate() {
        moved[index + 1] += blocks[index].inverse() * *target;
    }
    moved
}

fn bernstein(degree: usize, index: usize, t: f64) -> f64 {
    let rising: f64 = (0..index).map(|k| t * (degree - k) as f64 / (k + 1) as f64).product();
    (index..degree).fold(rising, |product, _| product * (1.0 - t))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_taken_unevenly_from_a_curve_give_it_back() {
        let cubic =
            [DVec3::ZERO, DVec3::new(1.0, 2.0, 0.0), DVec3::new(3.0, 2.0, 1.0), DVec3::X * 5.0];
        for controls in [&cubic[..3], &cubic] {
            let points =
                [0.0, 0.1, 0.2, 0.45, 0.5, 0.7, 0.9, 1.0].map(|t| bezier_point(controls, t));
            for (found, wanted) in fit_bezier(&points, controls.len() - 1).iter().zip(controls) {
                assert!(found.distance(*wanted) < 1e-3, "{found} is not {wanted}");
            }
        }
    }

    #[test]
    fn no_nearby_bend_fits_the_purlins_better() {
        let purlins = [(0.0, 0.0), (1.0, 0.5), (2.0, 1.15), (3.0, 1.9), (4.0, 2.9)];
        let purlins = purlins.map(|(x, y)| DVec3::new(x, y, 0.0));
        let fitted = fit_bezier(&purlins, 2);
        let error = |shift: DVec3| -> f64 {
            let curve = [fitted[0], fitted[1] + shift, fitted[2]];
            let nearest = |p| bezier_point(&curve, nearest_parameter(&curve, p, 0.5));
            purlins.iter().map(|&p| p.distance_squared(nearest(p))).sum()
        };
        for shift in [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y] {
            assert!(error(DVec3::ZERO) < error(shift * 0.01));
        }
    }

    #[test]
    fn points_on_a_line_or_a_spot_give_finite_control_points() {
        for step in [DVec3::ZERO, DVec3::ONE] {
            let fitted = fit_bezier(&[0.0, 0.0, 1.0, 4.0].map(|t| step * t), 3);
            assert!(fitted.iter().all(|p| p.is_finite() && p.cross(DVec3::ONE).length() < 1e-6));
        }
    }
}
