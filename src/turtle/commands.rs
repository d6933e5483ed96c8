//! What each command does: the general path, which the quick loop must agree with.

use glam::Vec3A;

use super::arguments::Arguments;
use super::dispatch::turn_of;
use super::pose::{Axis, NO_JOINT, carried, facing};
use super::setup::Lines;
use super::trig::sin_cos;
use super::walker::{Outcome, Walker};
use crate::builtins::Command;
use crate::limits::MAX_SIDES;
use crate::scene::Shape;

impl Walker<'_> {
    pub fn execute(&mut self, command: Command, arguments: Arguments) -> Outcome {
        if self.adjust(command, arguments)? {
            return Ok(());
        }
        self.segment_is_open = false;
        let (setup, first) = (self.turtle.setup, arguments.number(0));
        match command {
            Command::Push => self.push()?,
            Command::Pop => self.pop()?,
            Command::Forward | Command::Skip | Command::ForwardUnmarked | Command::SkipUnmarked => {
                self.forward(command, first.unwrap_or(1.0))?;
            }
            Command::MoveTo => {
                self.pose.position = arguments.coordinates(0).unwrap_or(self.pose.position);
                (self.pose.remainder, self.pose.joint) = (Vec3A::ZERO, NO_JOINT);
            }
            Command::Move => self.pose.shift(arguments.vector(0).unwrap_or_default()),
            Command::Aim => self.aim(arguments.vector(0), arguments.vector(1))?,
            Command::Place => {
                let [position, y, z] = arguments.placement();
                self.pose.shift(position.unwrap_or_default());
                self.aim(y, z)?;
            }
            Command::RollUpright => {
                self.pose.frame =
                    facing(self.pose.frame.y_axis, Vec3A::Y).unwrap_or(self.pose.frame);
            }
            Command::SetHeading => {
                self.set_heading(arguments.coordinates(0), arguments.coordinates(1))
            }
            Command::SetScale => self.pose.scale = first.unwrap_or(self.pose.scale),
            Command::ScaleUp => self.pose.scale *= first.unwrap_or(setup.scale_step),
            Command::ScaleDown if first == Some(0.0) => {
                return Err("`@Dd` divides the scale by zero".to_owned());
            }
            Command::ScaleDown => self.pose.scale /= first.unwrap_or(setup.scale_step),
            Command::EnterSystem | Command::LeaveSystem => {
                self.change_system(command, arguments.number(1))?
            }
            Command::Sides => self.set_sides(first)?,
            Command::Texture => self.set_texture(arguments)?,
            Command::SetElasticity | Command::RaiseElasticity | Command::LowerElasticity => {
                self.set_elasticity(command, arguments);
            }
            Command::PreventTwist => self.turn_without_twist(self.pose.frame.y_axis),
            Command::ForceTwist => self.remember_move(),
            Command::TubeTangents | Command::TubeProfile | Command::Contour => {
                self.shape_tube(command, arguments)
            }
            _ => self.draw(command, arguments)?,
        }
        Ok(())
    }

    /// Takes the commands after which the last segment's end may still change its width.
    fn adjust(&mut self, command: Command, arguments: Arguments) -> Result<bool, String> {
        let (setup, first) = (self.turtle.setup, arguments.number(0));
        if let Some((axis, sign)) = turn_of(command) {
            self.pose.turn(axis, sin_cos(sign * first.unwrap_or(setup.angle)));
            return Ok(true);
        }
        match command {
            Command::TurnAround => self.pose.turn(Axis::Up, [0.0, -1.0]),
            Command::Widen | Command::Narrow => {
                let step =
                    if command == Command::Widen { setup.width_step } else { -setup.width_step };
                let scale = self.pose.scale;
                self.set_width(first.map_or(self.pose.width + step * scale, |width| width * scale));
            }
            Command::NextColor
            | Command::PreviousColor
            | Command::NextBackColor
            | Command::PreviousBackColor => {
                self.step_color(command, first);
            }
            Command::Color | Command::Material => self.set_paint(arguments)?,
            Command::Part => self.set_part(arguments),
            Command::Elasticity => {
                let style = self.style_mut();
                style.old_elasticity =
                    first.unwrap_or(style.old_elasticity + setup.old_tropism.step);
            }
            Command::QueryEnvironment => {
                self.warn(
                    "`?E` keeps its values: lsc runs no environment program to answer it"
                        .to_owned(),
                );
            }
            Command::Cut if first.is_some() => {
                self.warn(
                    "`%` with a parameter does not move a substring, as old cpfg did".to_owned(),
                );
            }
            Command::Cut => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn forward(&mut self, command: Command, length: f32) -> Outcome {
        self.bend_before_move();
        if matches!(command, Command::Forward | Command::ForwardUnmarked) {
            self.segment(length)?;
        } else {
            self.pose.advance(length);
            self.pose.joint = NO_JOINT;
        }
        self.bend_after_move();
        if matches!(command, Command::Forward | Command::Skip) && self.is_outlining() {
            self.mark(None, false)?;
        }
        Ok(())
    }

    fn segment(&mut self, length: f32) -> Outcome {
        let (lines, before) = (self.turtle.setup.lines, self.pose);
        self.segment_is_open = self.pen.stroke(&mut self.pose, length, &mut self.canvas.extent);
        if !self.segment_is_open {
            return Ok(());
        }
        let (from, to, capped) =
            (before.position.into(), self.pose.position.into(), self.pen.capped);
        let (left, radii) = ((-before.frame.x_axis).into(), self.pen.radii(&before));
        self.canvas.add(self.style().look, |_| match lines {
            Lines::Pixel => Shape::Line { from, to, width: before.width },
            Lines::Ribbon => Shape::Cone { from, to, left, radii, sides: 2, capped },
            Lines::Cylinder => {
                Shape::Cone { from, to, left, radii, sides: before.sides as u16, capped }
            }
        })
    }

    fn set_width(&mut self, width: f32) {
        self.pose.width = if width > 0.0 { width.min(f32::MAX) } else { 0.0 };
        if self.segment_is_open && self.pen.tapers {
            self.pen.taper(&mut self.pose, &mut self.canvas.extent);
            let last = self.canvas.scene.items.last_mut().map(|item| &mut item.shape);
            if let Some(Shape::Cone { radii, .. }) = last {
                radii[1] = self.pose.width / 2.0;
            }
        }
    }

    fn set_sides(&mut self, given: Option<f32>) -> Outcome {
        match given {
            Some(sides) if sides > MAX_SIDES as f32 => {
                return Err(format!("`@!` asks for {sides} sides, over the limit of {MAX_SIDES}"));
            }
            Some(sides) => self.pose.sides = (sides as u32).max(3),
            None => self.pose.sides = self.turtle.setup.sides.into(),
        }
        Ok(())
    }

    /// Turns to the heading, and perhaps the z axis, that the parameters from `first` on give.
    fn aim(&mut self, y: Option<Vec3A>, z: Option<Vec3A>) -> Outcome {
        let frame = self.pose.frame;
        let direction = |axis: Option<Vec3A>| (frame * axis?).try_normalize();
        let heading = direction(y).ok_or("the heading to aim at has no length")?;
        let rolled = direction(z).and_then(|z| facing(heading, z));
        self.pose.frame = rolled.unwrap_or_else(|| carried(frame, heading));
        self.remember_move();
        Ok(())
    }

    /// As in cpfg, the scales of nested systems multiply and take the place of the turtle's own.
    fn change_system(&mut self, command: Command, scale: Option<f32>) -> Outcome {
        self.require_whole_string()?;
        let outer = self.system_scales.last().copied().unwrap_or(1.0);
        if command == Command::EnterSystem {
            self.system_scales.push(outer * scale.unwrap_or(1.0));
        } else if self.system_scales.pop().is_none() {
            return Ok(());
        }
        self.pose.scale = self.system_scales.last().copied().unwrap_or(1.0);
        Ok(())
    }
}
