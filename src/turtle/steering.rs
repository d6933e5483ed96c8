//! The turns that are no plain rotations: tropisms, torques, and those that aim or undo twist.

use glam::{DVec3, Mat3A, Quat, Vec3A};

use super::fault::{Fault, Outcome};
use super::habits::Habits;
use super::pose::{Axis, carried, facing, same_heading};
use super::setup::Setup;
use super::state::State;
use super::trig::sin_cos;
use crate::builtins::Tropism;

/// Axes that are less askew than this are square.
const MIN_SKEW: f32 = 1e-4;

pub(super) fn is_skewed(frame: &Mat3A) -> bool {
    frame.y_axis.dot(frame.z_axis).abs() > MIN_SKEW
}

pub(super) fn bend_before_move(state: &mut State, Setup { tropisms, habits, .. }: &Setup) {
    if tropisms.is_empty() {
        return;
    }
    let elasticities = &state.style().elasticities;
    let (frame, mut pull, mut has_torque) = (state.pose().frame, Vec3A::ZERO, false);
    for (tropism, &elasticity) in tropisms.iter().zip(elasticities).filter(|(_, it)| **it != 0.0) {
        match tropism.is_torque {
            true => has_torque = true,
            false => pull += pull_of(&frame, tropism) * elasticity,
        }
    }
    if let Some(toward) = pull.try_normalize() {
        let [sin, cos] = turn_under(pull.length());
        turn_without_twist(state, *habits, (frame.y_axis * cos + toward * sin).normalize());
    }
    if !has_torque {
        return;
    }
    let (right, elasticities) = (state.pose().frame.x_axis, state.style().elasticities);
    let torques = || {
        let all = tropisms.iter().zip(elasticities);
        all.filter(|(tropism, elasticity)| tropism.is_torque && *elasticity != 0.0)
    };
    let torque: f32 =
        torques().map(|(torque, elasticity)| right.dot(torque.direction.into()) * elasticity).sum();
    if torque != 0.0 {
        state.pose_mut().turn(Axis::Heading, turn_under(-torque));
    }
    // As in cpfg, a torque records the frame even where it turns nothing, unless it is along the
    // heading.
    let heading = state.pose().frame.y_axis;
    if torques().any(|(torque, _)| heading.cross(torque.direction.into()).length() > 1e-6) {
        state.record_frame();
    }
}

/// Across the heading, and as long as the sine of the angle still to turn.
fn pull_of(frame: &Mat3A, tropism: &Tropism) -> Vec3A {
    let direction = Vec3A::from(tropism.direction);
    let along = frame.y_axis.dot(direction);
    let across = direction - frame.y_axis * along;
    if tropism.angle == 0.0 {
        return across;
    }
    let [sin, cos] = sin_cos(tropism.angle);
    let toward = if across.length() > 1e-6 { across.normalize() } else { -frame.z_axis };
    across * cos - toward * (along * sin)
}

/// The sine and cosine of the turn that a pull makes: itself in radians up to 1, and beyond that
/// ever nearer to a half turn.
fn turn_under(pull: f32) -> [f32; 2] {
    let radians = if pull.abs() <= 1.0 { pull } else { 2.0 * libm::atanf(libm::tanf(0.5) * pull) };
    sin_cos(radians.to_degrees())
}

pub(super) fn bend_after_move(state: &mut State, old_tropism: &Tropism) {
    let elasticity = state.style().old_elasticity;
    if elasticity != 0.0 {
        let (frame, direction) = (state.pose().frame, old_tropism.direction.into());
        for (axis, side) in [(Axis::Left, frame.z_axis), (Axis::Up, frame.x_axis)] {
            let sin = (-elasticity * side.dot(direction)).clamp(-1.0, 1.0);
            state.pose_mut().turn(axis, [sin, (1.0 - sin * sin).sqrt()]);
        }
    }
}

/// Takes the recorded frame to a new heading. A mere roll since then is kept.
pub(super) fn turn_without_twist(state: &mut State, habits: Habits, heading: Vec3A) {
    let recorded = state.style().recorded_frame;
    let frame = &mut state.pose_mut().frame;
    let is_same = same_heading(recorded.y_axis, heading);
    let skewed = habits.skews_frame.then(|| {
        let z = match is_same || same_heading(recorded.y_axis, -heading) {
            true => frame.z_axis,
            false if is_skewed(&recorded) => {
                // A skewed frame's heading may have any length, but is taken for a unit.
                let (axis, sin) = recorded.y_axis.cross(heading).normalize_and_length();
                let cos = (1.0 - sin * sin).max(0.0).sqrt().copysign(recorded.y_axis.dot(heading));
                Quat::from_axis_angle(axis.into(), libm::atan2f(sin, cos)) * recorded.z_axis
            }
            false => return None,
        };
        let x = heading.cross(z);
        (x.length() > MIN_SKEW).then(|| Mat3A::from_cols(x, heading, z))
    });
    *frame = skewed
        .flatten()
        .unwrap_or_else(|| carried(if is_same { *frame } else { recorded }, heading));
}

/// `@R`, whose vectors are in the scene's coordinates.
pub(super) fn set_heading(state: &mut State, habits: Habits, [given, up]: [Option<Vec3A>; 2]) {
    let Some(given) = given else { return };
    let Some(heading) = given.try_normalize().or(habits.takes_no_heading_as_y.then_some(Vec3A::Y))
    else {
        return;
    };
    let exact = given.as_dvec3().normalize_or(DVec3::Y);
    let is_taken = |up: &Vec3A| !habits.wants_square_up || exact.dot(up.as_dvec3()).abs() < 1e-12;
    let frame = |up: Vec3A| facing(heading, -up.try_normalize()?);
    if let Some(frame) = up.filter(is_taken).and_then(frame) {
        state.pose_mut().frame = frame;
        return;
    }
    if let Some(up) = up.filter(|&up| frame(up).is_some()) {
        state.pose_mut().frame.z_axis = -up;
    }
    turn_without_twist(state, habits, heading);
}

/// The frame with the heading, and perhaps the z axis, that are given in an old frame.
pub(super) fn aimed(frame: Mat3A, y: Option<Vec3A>, z: Option<Vec3A>) -> Outcome<Mat3A> {
    let direction = |axis: Option<Vec3A>| (frame * axis?).try_normalize();
    let heading = direction(y).ok_or(Fault::NoHeading)?;
    let rolled = direction(z).and_then(|z| facing(heading, z));
    Ok(rolled.unwrap_or_else(|| carried(frame, heading)))
}
