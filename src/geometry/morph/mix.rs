//! How much of each pose goes into a shape: between two, by weights, or along keyframes.

use std::iter::Sum;
use std::ops::Mul;

use glam::{DQuat, DVec3};

use super::error::MorphError;

/// The sum of the weights' magnitudes, which says how far a shape lies outside its poses.
const MAX_EXAGGERATION: f64 = 21.0;

/// Poses and their weights, which sum to one. A whole shape turns the shorter way from each
/// pose in this list to the next.
#[derive(Clone, Debug)]
pub(crate) struct Mix(Vec<(usize, f64)>);

impl Mix {
    /// The first pose at 0, the second at 1.
    pub fn between(t: f64) -> Result<Self, MorphError> {
        let beyond = (MAX_EXAGGERATION - 1.0) / 2.0;
        match (-beyond..=1.0 + beyond).contains(&t) {
            true => Ok(Self(vec![(0, 1.0 - t), (1, t)])),
            false => {
                Err(MorphError::OutOfRange { name: "t", value: t, min: -beyond, max: beyond + 1.0 })
            }
        }
    }

    /// Weights in proportion to those given.
    pub fn weighted(weights: &[f64]) -> Result<Self, MorphError> {
        let total: f64 = weights.iter().sum();
        if !(total > 0.0 && total.is_finite()) {
            return Err(MorphError::WeightsNotPositive(total));
        }
        if weights.iter().map(|weight| weight.abs()).sum::<f64>() > MAX_EXAGGERATION * total {
            return Err(MorphError::WeightsCancel { limit: MAX_EXAGGERATION });
        }
        Ok(Self(weights.iter().map(|weight| weight / total).enumerate().collect()))
    }

    /// A Catmull-Rom spline through evenly spaced poses as `t` goes from 0 to 1. A closed path
    /// returns to the first pose and repeats; an open one starts and ends at rest.
    pub fn along(count: usize, t: f64, closed: bool) -> Result<Self, MorphError> {
        if !t.is_finite() {
            return Err(MorphError::TimeNotFinite(t));
        }
        let last = count.saturating_sub(1);
        let spans = if closed { last + 1 } else { last };
        let position = if closed { t - t.floor() } else { t.clamp(0.0, 1.0) } * spans as f64;
        // A grammar's `t` has the precision of an `f32`, in which a third is not quite one.
        let on_key = (position - position.round()).abs() < 1e-7 * spans as f64;
        let position = if on_key { position.round() } else { position };
        let (span, u) = (position as isize, position.fract());
        let weights = [
            u * ((2.0 - u) * u - 1.0) / 2.0,
            (u * u * (3.0 * u - 5.0) + 2.0) / 2.0,
            u * ((4.0 - 3.0 * u) * u + 1.0) / 2.0,
            u * u * (u - 1.0) / 2.0,
        ];
        // Mirroring the poses at an open end makes the speed there zero.
        let pose = |key: isize| match closed {
            true => key.rem_euclid(spans as isize) as usize,
            false => last.saturating_sub(last.abs_diff(key.unsigned_abs())),
        };
        Ok(Self((span - 1..).map(pose).zip(weights).collect()))
    }

    /// The pose that has all the weight, if one has.
    pub(super) fn only_pose(&self) -> Option<usize> {
        let mut poses = self.0.iter().filter(|share| share.1 != 0.0).map(|share| share.0);
        poses.next().filter(|&first| poses.all(|pose| pose == first))
    }

    pub(super) fn sum<T: Mul<f64, Output = T> + Sum>(&self, value: impl Fn(usize) -> T) -> T {
        self.0.iter().filter(|share| share.1 != 0.0).map(|&(pose, w)| value(pose) * w).sum()
    }

    /// Blends rotations whose signs tell which way round they go, up to a full turn.
    pub(super) fn turn(&self, rotation: impl Fn(usize) -> DQuat) -> DQuat {
        average(self.0.iter().map(|&(pose, weight)| (rotation(pose), weight)))
    }

    /// Blends rotations, going the shorter way from each to the next.
    pub(super) fn shortest_turn(&self, rotation: impl Fn(usize) -> DQuat) -> DQuat {
        average(self.0.iter().scan(DQuat::IDENTITY, |previous, &(pose, weight)| {
            *previous = same_side(rotation(pose), *previous);
            Some((*previous, weight))
        }))
    }
}

/// Of a rotation's two quaternions, the one nearer to `other`.
pub(super) fn same_side(rotation: DQuat, other: DQuat) -> DQuat {
    if rotation.dot(other) < 0.0 { -rotation } else { rotation }
}

/// One step from the chordal mean toward the geodesic one. For two rotations that is slerp.
fn average(rotations: impl Iterator<Item = (DQuat, f64)> + Clone) -> DQuat {
    let rotations = rotations.filter(|&(_, weight)| weight != 0.0);
    let chord: DQuat = rotations.clone().map(|(rotation, weight)| rotation * weight.abs()).sum();
    let middle = if chord.length() > 1e-9 { chord.normalize() } else { DQuat::IDENTITY };
    let away =
        rotations.map(|(rotation, weight)| logarithm(middle.conjugate() * rotation) * weight);
    middle * DQuat::from_scaled_axis(away.sum())
}

/// The axis times the angle, which keeps to the quaternion's sign and so reaches a full turn.
fn logarithm(rotation: DQuat) -> DVec3 {
    let sine = rotation.xyz().length();
    let axis = if sine > 0.0 { rotation.xyz() / sine } else { DVec3::Y };
    axis * 2.0 * libm::atan2(sine, rotation.w)
}
