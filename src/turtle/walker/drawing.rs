//! The commands that draw something other than a segment.

use std::sync::Arc;

use glam::Mat3A;

use super::Walker;
use crate::builtins::Command;
use crate::turtle::arguments::Arguments;
use crate::turtle::canvas::{Canvas, Tools};
use crate::turtle::fault::{Fault, Outcome};
use crate::turtle::pen::Place;
use crate::turtle::shapes;
use crate::turtle::sinks::Figures;
use crate::turtle::state::State;
use crate::turtle::tubes::{Spline, Tube};

impl Walker<'_> {
    pub(super) fn draw(
        &mut self,
        command: Command,
        arguments: Arguments,
        sink: &mut dyn Figures,
    ) -> Outcome {
        let (first, frame) = (arguments.number(0), self.state.pose().frame);
        match (command, first.and_then(Spline::numbered)) {
            (Command::Open, None) => self.polygons.open(frame, self.state.style().look),
            (Command::Open, Some(spline)) => {
                self.state.style_mut().tube = Some(Tube::new(spline, true).into());
            }
            (Command::Close, Some(_)) => self.end_tube(sink),
            (Command::Corner, _) => self.mark(first, true, sink)?,
            (Command::TubeStart, _) => {
                self.state.style_mut().tube = None;
                self.add_tube_point(None, sink)?;
            }
            (Command::TubePoint, _) => self.add_tube_point(first, sink)?,
            (Command::TubeEnd, _) => {
                self.add_tube_point(first, sink)?;
                self.end_tube(sink);
            }
            (Command::PatchStart | Command::PatchPoint | Command::PatchDraw, _)
                if self.is_one_of_many =>
            {
                return Err(Fault::NeedsWholeString);
            }
            _ => {
                let canvas = &mut canvas(&mut self.tools, &mut self.state, self.module, sink);
                match command {
                    Command::Close => self.polygons.close(canvas)?,
                    Command::Sphere => shapes::sphere(canvas, first)?,
                    Command::Disc => shapes::disc(canvas, frame, first, false)?,
                    Command::Circle => shapes::disc(canvas, frame, first, true)?,
                    Command::FacingDisc => shapes::disc(canvas, Mat3A::IDENTITY, first, false)?,
                    Command::FacingCircle => shapes::disc(canvas, Mat3A::IDENTITY, first, true)?,
                    Command::Mesh => shapes::mesh(canvas, arguments)?,
                    Command::Sweep => shapes::sweep(canvas, arguments)?,
                    Command::Surface => shapes::surface(canvas, arguments)?,
                    Command::Label => shapes::label(canvas, arguments),
                    Command::Handle => shapes::handle(canvas, arguments),
                    Command::PatchStart => self.patches.start(arguments),
                    Command::PatchPoint => self.patches.set_point(canvas, arguments),
                    Command::PatchDraw => self.patches.draw(canvas, arguments)?,
                    _ => unreachable!("the commands that draw nothing have been taken"),
                }
            }
        }
        Ok(())
    }

    /// Adds a corner to the open polygon, or a point to the open tube.
    pub(super) fn mark(
        &mut self,
        strips: Option<f32>,
        is_explicit: bool,
        sink: &mut dyn Figures,
    ) -> Outcome {
        let style = self.state.style();
        let takes_point = style.tube.as_ref().is_some_and(|tube| is_explicit || tube.marks_moves());
        if takes_point && (strips.is_some() || !self.is_in_polygon()) {
            return self.add_tube_point(strips, sink);
        }
        let pose = self.state.pose();
        self.polygons.add_corner(pose.position, pose.remainder, &style.look);
        Ok(())
    }

    /// As in cpfg, it begins a tube if none is open.
    fn add_tube_point(&mut self, strips: Option<f32>, sink: &mut dyn Figures) -> Outcome {
        let style = self.state.style_mut();
        let (mut tube, shaping) = (style.tube.take().unwrap_or_default(), style.shaping.clone());
        let canvas = &mut canvas(&mut self.tools, &mut self.state, self.module, sink);
        Arc::make_mut(&mut tube).add_point(canvas, shaping, strips)?;
        self.state.style_mut().tube = Some(tube);
        Ok(())
    }

    fn end_tube(&mut self, sink: &mut dyn Figures) {
        if let Some(mut tube) = self.state.style_mut().tube.take() {
            let canvas = &mut canvas(&mut self.tools, &mut self.state, self.module, sink);
            Arc::make_mut(&mut tube).finish(canvas);
        }
    }
}

fn canvas<'w, 'a>(
    tools: &'w mut Tools<'a>,
    state: &'w mut State,
    module: usize,
    sink: &'w mut dyn Figures,
) -> Canvas<'w, 'a> {
    let (look, place) = (state.style().look, Place { module, depth: state.depth() });
    Canvas { tools, sink, pose: state.pose_mut(), look, place }
}
