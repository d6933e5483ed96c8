//! Tropisms and torques, and the turns that undo twist.

use glam::Vec3A;

use super::arguments::Arguments;
use super::pose::{Axis, carried, facing, same_heading};
use super::trig::sin_cos;
use super::walker::Walker;
use crate::builtins::{Command, Tropism};
use crate::source::Dialect;

impl Walker<'_> {
    pub fn bend_before_move(&mut self) {
        let tropisms = &self.turtle.setup.tropisms;
        if tropisms.is_empty() {
            return;
        }
        let elasticities = self.style().elasticities;
        let active = |torques: bool| {
            let all = tropisms.iter().zip(elasticities);
            all.filter(move |(tropism, elasticity)| {
                tropism.is_torque == torques && *elasticity != 0.0
            })
        };
        let pull: Vec3A =
            active(false).map(|(tropism, elasticity)| self.pull(tropism) * elasticity).sum();
        if let Some(toward) = pull.try_normalize() {
            let [sin, cos] = yielding(pull.length());
            self.turn_without_twist((self.pose.frame.y_axis * cos + toward * sin).normalize());
        }
        let right = self.pose.frame.x_axis;
        let torque: f32 = active(true)
            .map(|(torque, elasticity)| right.dot(torque.direction.into()) * elasticity)
            .sum();
        if torque != 0.0 {
            self.pose.turn(Axis::Heading, yielding(-torque));
        }
    }

    /// Across the heading, and as long as the sine of the angle still to turn.
    fn pull(&self, tropism: &Tropism) -> Vec3A {
        let (frame, direction) = (&self.pose.frame, Vec3A::from(tropism.direction));
        let along = frame.y_axis.dot(direction);
        let across = direction - frame.y_axis * along;
        let [sin, cos] = sin_cos(tropism.angle);
        let toward = if across.length() > 1e-6 { across.normalize() } else { -frame.z_axis };
        across * cos - toward * (along * sin)
    }

    pub fn bend_after_move(&mut self) {
        let elasticity = self.style().old_elasticity;
        if elasticity != 0.0 {
            let (frame, direction) =
                (self.pose.frame, self.turtle.setup.old_tropism.direction.into());
            for (axis, side) in [(Axis::Left, frame.z_axis), (Axis::Up, frame.x_axis)] {
                let sin = (-elasticity * side.dot(direction)).clamp(-1.0, 1.0);
                self.pose.turn(axis, [sin, (1.0 - sin * sin).sqrt()]);
            }
        }
        self.remember_move();
    }

    pub fn remember_move(&mut self) {
        if self.dispatch.remembers_moves {
            self.style_mut().reference = self.pose.frame;
        }
    }

    /// Takes the frame of the last move to a new heading. A mere roll since then is kept.
    pub fn turn_without_twist(&mut self, heading: Vec3A) {
        let reference = self.style().reference;
        let from =
            if same_heading(reference.y_axis, heading) { self.pose.frame } else { reference };
        self.pose.frame = carried(from, heading);
    }

    pub fn set_heading(&mut self, heading: Option<Vec3A>, up: Option<Vec3A>) {
        let Some(heading) = heading.and_then(Vec3A::try_normalize) else { return };
        let given = up.and_then(Vec3A::try_normalize).and_then(|up| facing(heading, -up));
        self.pose.frame = given.unwrap_or(self.pose.frame);
        // cpfg undoes the twist even of an up direction that was asked for.
        if given.is_none() || self.turtle.setup.dialect == Dialect::Cpfg {
            self.turn_without_twist(heading);
        }
    }

    pub fn set_elasticity(&mut self, command: Command, arguments: Arguments) {
        let (id, given) = (arguments.number(0).unwrap_or(0.0) as usize, arguments.number(1));
        let Some(tropism) = self.turtle.setup.tropisms.get(id.wrapping_sub(1)) else {
            return self.warn(format!("the view has no tropism {id}"));
        };
        let elasticity = &mut self.style_mut().elasticities[id - 1];
        match command {
            Command::RaiseElasticity => *elasticity += given.unwrap_or(tropism.step),
            Command::LowerElasticity => *elasticity -= given.unwrap_or(tropism.step),
            _ => *elasticity = given.unwrap_or(*elasticity),
        }
    }
}

/// The sine and cosine of the turn that a pull makes: itself in radians up to 1, and beyond that
/// ever nearer to a half turn.
fn yielding(pull: f32) -> [f32; 2] {
    let radians = if pull.abs() <= 1.0 { pull } else { 2.0 * libm::atanf(libm::tanf(0.5) * pull) };
    sin_cos(radians.to_degrees())
}
