//! The turns that are no plain rotations: tropisms, torques, and those that aim or undo twist.

use glam::{Mat3A, Vec3A};

use super::fault::{Fault, Outcome};
use super::pose::{Axis, carried, facing, same_heading};
use super::setup::Setup;
use super::state::State;
use super::trig::sin_cos;
use crate::builtins::Tropism;

pub(super) fn bend_before_move(state: &mut State, tropisms: &[Tropism]) {
    if tropisms.is_empty() {
        return;
    }
    let elasticities = state.style().elasticities;
    let active = |torques: bool| {
        let all = tropisms.iter().zip(elasticities);
        all.filter(move |(tropism, elasticity)| tropism.is_torque == torques && *elasticity != 0.0)
    };
    let frame = state.pose().frame;
    let pull: Vec3A =
        active(false).map(|(tropism, elasticity)| pull(&frame, tropism) * elasticity).sum();
    if let Some(toward) = pull.try_normalize() {
        let [sin, cos] = turn_under(pull.length());
        turn_without_twist(state, (frame.y_axis * cos + toward * sin).normalize());
    }
    let right = state.pose().frame.x_axis;
    let torque: f32 = active(true)
        .map(|(torque, elasticity)| right.dot(torque.direction.into()) * elasticity)
        .sum();
    if torque != 0.0 {
        state.pose_mut().turn(Axis::Heading, turn_under(-torque));
    }
}

/// Across the heading, and as long as the sine of the angle still to turn.
fn pull(frame: &Mat3A, tropism: &Tropism) -> Vec3A {
    let direction = Vec3A::from(tropism.direction);
    let along = frame.y_axis.dot(direction);
    let across = direction - frame.y_axis * along;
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
pub(super) fn turn_without_twist(state: &mut State, heading: Vec3A) {
    let recorded = state.style().recorded_frame;
    let frame = &mut state.pose_mut().frame;
    *frame =
        carried(if same_heading(recorded.y_axis, heading) { *frame } else { recorded }, heading);
}

/// `@R`, whose vectors are in the scene's coordinates.
pub(super) fn set_heading(state: &mut State, setup: &Setup, [heading, up]: [Option<Vec3A>; 2]) {
    let Some(heading) = heading.and_then(Vec3A::try_normalize) else { return };
    let given = up.and_then(Vec3A::try_normalize).and_then(|up| facing(heading, -up));
    state.pose_mut().frame = given.unwrap_or(state.pose().frame);
    if given.is_none() || setup.habits.untwists_given_up {
        turn_without_twist(state, heading);
    }
}

/// The frame with the heading, and perhaps the z axis, that are given in an old frame.
pub(super) fn aimed(frame: Mat3A, y: Option<Vec3A>, z: Option<Vec3A>) -> Outcome<Mat3A> {
    let direction = |axis: Option<Vec3A>| (frame * axis?).try_normalize();
    let heading = direction(y).ok_or(Fault::NoHeading)?;
    let rolled = direction(z).and_then(|z| facing(heading, z));
    Ok(rolled.unwrap_or_else(|| carried(frame, heading)))
}
