//! Runs a module that is only partly there, in a fraction of a step.

use super::Walker;
use crate::builtins::Command;
use crate::geometry::Material;
use crate::turtle::arguments::Arguments;
use crate::turtle::dispatch::turn_of;
use crate::turtle::fault::Outcome;
use crate::turtle::growth::{Presence, Role};
use crate::turtle::look::Paint;
use crate::turtle::pose::Pose;
use crate::turtle::sinks::Sink;
use crate::turtle::state::Style;
use crate::turtle::trig::sin_cos;

impl Walker<'_> {
    #[inline(never)]
    pub(super) fn run_partly(
        &mut self,
        command: Command,
        arguments: Arguments,
        presence: Presence,
        sink: &mut impl Sink,
    ) -> Outcome {
        let (share, before) = (presence.share, *self.state.pose());
        match Role::of(command) {
            Role::Segment | Role::Move if command != Command::Move => {
                self.forward(command, arguments, presence, sink)?
            }
            Role::Turn if let Some((axis, sign)) = turn_of(command) => {
                let angle = sign * arguments.number(0).unwrap_or(self.setup.angle);
                let shortest = angle - 360.0 * (angle / 360.0).round();
                self.state.pose_mut().turn(axis, sin_cos(shortest * share));
            }
            Role::Width => {
                let tapers_other = self.state.segment_is_open() && self.girth == 1.0;
                let share = if presence.is_last && !tapers_other { 1.0 } else { share };
                self.set_width(command, arguments, share, sink);
            }
            role @ (Role::Shape | Role::Point | Role::Move) => {
                let pose = self.state.pose_mut();
                pose.scale *= share;
                pose.width *= if role == Role::Point { presence.girth() } else { share };
                self.run_whole(command, arguments, sink)?;
                let pose = self.state.pose_mut();
                (pose.scale, pose.width) = (before.scale, before.width);
            }
            _ => {
                let style = self.state.style().clone();
                self.run_whole(command, arguments, sink)?;
                if !presence.is_last {
                    self.take_back(&before, &style, share);
                } else if self.state.pose().position != before.position {
                    let pose = self.state.pose_mut();
                    pose.move_to(before.position.lerp(pose.position, share));
                }
            }
        }
        Ok(())
    }

    /// Leaves only a `share` of what has changed since the turtle had this pose and style.
    fn take_back(&mut self, pose: &Pose, style: &Style, share: f32) {
        self.state.pose_mut().blend_from(pose, share);
        let (assets, now) = (self.tools.assets(), self.state.style_mut());
        now.blend_from(style, share);
        if now.look.paint != style.look.paint {
            let [from, to] = [style.look, now.look].map(|look| assets.material(look));
            // Only plain colours blend.
            let is_plain =
                |it: &Material| *it == Material { color: it.color, ..Material::default() };
            if is_plain(&from) && is_plain(&to) {
                now.look.paint = Paint::plain(from.color.lerp(to.color, share));
            } else if share < 0.5 {
                now.look.paint = style.look.paint;
            }
        }
    }
}
