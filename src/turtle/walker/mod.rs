//! The walk along a string, and the general path: what each command does.

mod drawing;
mod partly;

use glam::Vec3A;

use super::arguments::Arguments;
use super::assets::Assets;
use super::canvas::Tools;
use super::dispatch::{Cursor, Dispatch, Module, is_query, only_draws, turn_of};
use super::fault::{Fault, Outcome};
use super::growth::Presence;
use super::look::Look;
use super::patches::Patches;
use super::pen::{Pen, Place};
use super::polygons::Polygons;
use super::pose::{Axis, between, facing};
use super::quick::QuickLoop;
use super::setup::Setup;
use super::sinks::{Figure, Figures, Origin, Purpose, Query, Sink};
use super::state::State;
use super::trig::sin_cos;
use super::{appearance, steering};
use crate::builtins::{Alphabet, Command, Type};
use crate::geometry::Frame;
use crate::limits::{Limits, MAX_SIDES};
use crate::scene::NO_SEGMENT;
use crate::source::Diagnostic;
use crate::vm::Word;

/// The quick loop checks no limits, so it is stopped after so many modules.
const MAX_UNCHECKED_MODULES: usize = 1 << 16;

/// A filled sink, and the warnings of its walk.
pub(super) type Walked<S> = (S, Vec<Diagnostic>);

#[derive(Clone)]
pub(super) struct Walker<'a> {
    setup: &'a Setup,
    dispatch: &'a Dispatch<'a>,
    limits: Limits,
    pen: Pen,
    quick: QuickLoop<'a>,
    state: State,
    tools: Tools<'a>,
    polygons: Polygons,
    patches: Patches,
    /// The scales of the sub-L-systems that the walk is in.
    system_scales: Vec<f32>,
    /// One for each symbol, if the string is of a fraction of a step.
    presences: &'a [Presence],
    /// What the width of the last segment was multiplied by.
    girth: f32,
    /// The place of the module at hand.
    module: usize,
    /// It walks one stretch of the string, and gives up at a module that needs the whole.
    is_one_of_many: bool,
}

impl<'a> Walker<'a> {
    pub fn new(dispatch: &'a Dispatch<'a>, assets: Assets<'a>) -> Self {
        let (setup, pen) = (assets.setup(), Pen::new(assets.setup()));
        Self {
            setup,
            dispatch,
            limits: assets.environment().limits,
            pen,
            quick: QuickLoop::new(dispatch, pen),
            state: State::new(setup),
            tools: Tools::new(assets),
            polygons: Polygons::default(),
            patches: Patches::default(),
            system_scales: Vec::new(),
            presences: &[],
            girth: 1.0,
            module: 0,
            is_one_of_many: false,
        }
    }

    /// Its dispatch must have no quick loop, which knows only whole modules.
    pub fn with_presences(self, presences: &'a [Presence]) -> Self {
        Self { presences, ..self }
    }

    /// A copy to walk one of `count` stretches, in its share of the memory.
    pub fn one_of(&self, count: usize) -> Self {
        let limits = Limits { memory: self.limits.memory / count, ..self.limits };
        Self { limits, is_one_of_many: true, ..self.clone() }
    }

    pub fn alphabet(&self) -> &'a Alphabet {
        self.dispatch.alphabet()
    }

    pub fn is_in_polygon(&self) -> bool {
        self.polygons.any_open()
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.tools.take_warnings()
    }

    /// Walks the whole string.
    pub fn walk<S: Sink>(mut self, word: &Word, mut sink: S) -> Result<Walked<S>, Diagnostic> {
        self.run(word, Cursor::default(), word.symbols.len(), &mut sink)
            .map_err(|fault| self.tools.error(fault))?;
        self.tools.set_span(None);
        if self.is_in_polygon() {
            self.tools.warn("a polygon's `{` has no `}`, so it is not drawn");
        }
        self.finish(&mut sink, self.outermost_look()).map_err(|fault| self.tools.error(fault))?;
        Ok((sink, self.take_warnings()))
    }

    pub fn run<S: Sink>(
        &mut self,
        word: &Word,
        mut at: Cursor,
        end: usize,
        sink: &mut S,
    ) -> Outcome {
        while at.symbol < end {
            if self.quick.takes(word.symbols[at.symbol], sink.purpose()) {
                let stop = end.min(at.symbol + MAX_UNCHECKED_MODULES);
                let (rest, polygons) =
                    ((&word.symbols[..stop], &word.values[..]), &mut self.polygons);
                at = match self.pen.needs_parents(sink.purpose()) {
                    true => self.quick.run::<true>(rest, at, polygons, &mut self.state, sink),
                    false => self.quick.run::<false>(rest, at, polygons, &mut self.state, sink),
                };
                let may_grow = sink.purpose() == Purpose::Draw || self.is_in_polygon();
                if may_grow && self.check_limits(sink).is_err() {
                    let last_segment = word.symbols.get(self.state.pose().parent.module() as usize);
                    self.tools.set_span(last_segment.map(|&symbol| self.alphabet()[symbol].span));
                    return self.check_limits(sink);
                }
                if at.symbol == stop {
                    continue;
                }
            }
            at = self.step(word, at, sink)?;
        }
        Ok(())
    }

    /// Passes over a block that leaves branches down to the depth `least`, and ends at `depth`.
    pub fn pass_over(&mut self, least: usize, depth: usize) {
        while self.state.depth() > least && self.state.pop() {}
        (least..depth).for_each(|_| self.state.push());
    }

    pub fn outermost_look(&self) -> Look {
        self.state.outermost_style().look
    }

    /// Draws the view's backgrounds, in the look that the string ended with.
    pub fn finish<S: Sink>(&self, sink: &mut S, look: Look) -> Outcome {
        let look = Look { texture: None, part: None, ..look };
        for mesh in self.setup.backgrounds.iter().filter(|mesh| !mesh.triangles.is_empty()) {
            sink.add(Figure::Background(mesh), Origin { module: 0, parent: NO_SEGMENT, look });
        }
        sink.finish();
        self.check_limits(sink)
    }

    fn check_limits<S: Sink>(&self, sink: &S) -> Outcome {
        let Limits { triangles, memory, .. } = self.limits;
        if sink.purpose() == Purpose::Draw && sink.triangles() > triangles {
            return Err(Fault::TooManyTriangles { limit: triangles });
        }
        let own = self.state.bytes() + self.polygons.bytes() + self.patches.bytes();
        match own + self.tools.bytes() + sink.bytes() > memory {
            true => Err(Fault::OutOfMemory { limit: memory }),
            false => Ok(()),
        }
    }

    /// Runs one command, and gives the place after it.
    fn step<S: Sink>(&mut self, word: &Word, start: Cursor, sink: &mut S) -> Outcome<Cursor> {
        let Module { command, arguments, end } = self.dispatch.read(word, start);
        self.module = start.symbol;
        self.tools.set_span(Some(arguments.symbol().span));
        let symbols = &word.symbols[start.symbol..];
        let Some(command) = command else {
            if self.dispatch.is_shell_command(symbols) {
                return Err(Fault::ShellCommand);
            }
            let name = self.dispatch.unknown_name(symbols);
            self.tools.warn(format!("`{name}` is not a command of the turtle, and does nothing"));
            return Ok(end);
        };
        if let Some(&value) = arguments.values().iter().find(|value| !value.is_finite()) {
            let module = self.dispatch.name(&symbols[..end.symbol - start.symbol]).into();
            return Err(Fault::ParameterNotFinite { module, value });
        }
        let first = arguments.number(0);
        match command {
            _ if is_query(command) => {
                let values = end.value - arguments.values().len()..end.value;
                sink.query(|| {
                    Query::new(command, start.symbol..end.symbol, values, self.state.pose())
                });
                return Ok(end);
            }
            Command::Cut => return self.cut(word, end, first),
            _ => match self.presences.get(start.symbol).filter(|it| it.share < 1.0) {
                Some(&presence) => self.run_partly(command, arguments, presence, sink)?,
                None => self.run_whole(command, arguments, sink)?,
            },
        }
        self.check_limits(sink).map(|()| end)
    }

    #[inline]
    fn run_whole(
        &mut self,
        command: Command,
        arguments: Arguments,
        sink: &mut impl Sink,
    ) -> Outcome {
        match command {
            Command::Forward | Command::ForwardUnmarked | Command::Skip | Command::SkipUnmarked => {
                self.forward(command, arguments, Presence::WHOLE, sink)?
            }
            Command::Widen | Command::Narrow => self.set_width(command, arguments, 1.0, sink),
            _ if self.adjust(command, arguments)? => {}
            _ => {
                self.state.set_segment_open(false);
                self.execute(command, arguments, sink)?
            }
        }
        Ok(())
    }

    fn cut(&mut self, word: &Word, after: Cursor, parameter: Option<f32>) -> Outcome<Cursor> {
        if parameter.is_some() {
            self.tools.warn("`%` with a parameter does not move a substring, as old cpfg did");
        }
        if !self.setup.stops_at_cut {
            return Ok(after);
        }
        self.require_whole_string()?;
        Ok(self.dispatch.end_of_branch(word, after))
    }

    fn forward(
        &mut self,
        command: Command,
        arguments: Arguments,
        presence: Presence,
        sink: &mut impl Sink,
    ) -> Outcome {
        let (setup, share) = (self.setup, presence.share);
        let length = arguments.number(0).unwrap_or(1.0) * share;
        let draws = matches!(command, Command::Forward | Command::ForwardUnmarked);
        self.steer(share, |state| steering::bend_before_move(state, setup));
        let (place, look) = (self.place(), self.state.style().look);
        let pose = self.state.pose_mut();
        self.girth = presence.girth();
        let is_open =
            draws && self.pen.forward::<true>(pose, [length, self.girth], place, || look, sink);
        if !draws {
            pose.skip(length);
        }
        self.state.set_segment_open(is_open);
        let records =
            self.dispatch.records_frames() && (draws || !setup.habits.records_only_segments);
        self.steer(share, |state| {
            steering::bend_after_move(state, &setup.old_tropism);
            if records {
                state.record_frame();
            }
        });
        if matches!(command, Command::Forward | Command::Skip) {
            self.mark(None, false, sink)?;
        }
        Ok(())
    }

    /// Does a `share` of what `turn` does to the turtle's frames.
    #[inline(always)]
    fn steer(&mut self, share: f32, turn: impl FnOnce(&mut State)) {
        let before =
            (share < 1.0).then(|| (self.state.pose().frame, self.state.style().recorded_frame));
        turn(&mut self.state);
        if let Some((frame, recorded)) = before {
            self.state.pose_mut().frame = between(frame, self.state.pose().frame, share);
            let now = &mut self.state.style_mut().recorded_frame;
            *now = between(recorded, *now, share);
        }
    }

    /// Goes a `share` of the way to the width that the module asks for.
    fn set_width(
        &mut self,
        command: Command,
        arguments: Arguments,
        share: f32,
        sink: &mut impl Sink,
    ) {
        let step = self.setup.width_step * if command == Command::Widen { 1.0 } else { -1.0 };
        let is_open = self.state.segment_is_open();
        let pose = self.state.pose_mut();
        let asked =
            arguments.number(0).map_or(pose.width + step * pose.scale, |it| it * pose.scale);
        let asked = if asked > 0.0 { asked.min(f32::MAX) } else { 0.0 };
        let width = if share < 1.0 { pose.width * (1.0 - share) + asked * share } else { asked };
        self.pen.set_width(pose, width * self.girth, is_open, sink);
        pose.width = width;
    }

    /// Takes the commands after which the last segment's end may still change its width.
    fn adjust(&mut self, command: Command, arguments: Arguments) -> Outcome<bool> {
        let (setup, state, first) = (self.setup, &mut self.state, arguments.number(0));
        if let Some((axis, sign)) = turn_of(command) {
            state.pose_mut().turn(axis, sin_cos(sign * first.unwrap_or(setup.angle)));
            return Ok(true);
        }
        match command {
            Command::TurnAround => state.pose_mut().turn(Axis::Up, [0.0, -1.0]),
            Command::NextColor
            | Command::PreviousColor
            | Command::NextBackColor
            | Command::PreviousBackColor => {
                appearance::step_color(state.style_mut(), command, first, setup.palette.steps);
            }
            Command::Color | Command::Material => {
                state.style_mut().look.paint = appearance::paint(arguments, &mut self.tools)?;
            }
            Command::Part => state.style_mut().look.part = arguments.handle(0, &Type::String),
            Command::Elasticity => {
                let elasticity = &mut state.style_mut().old_elasticity;
                *elasticity = first.unwrap_or(*elasticity + setup.old_tropism.step);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn execute(
        &mut self,
        command: Command,
        arguments: Arguments,
        sink: &mut dyn Figures,
    ) -> Outcome {
        let (setup, first) = (self.setup, arguments.number(0));
        let (state, tools) = (&mut self.state, &mut self.tools);
        let (frame, scale) = (state.pose().frame, state.pose().scale);
        match command {
            Command::Push => state.push(),
            Command::Pop if state.pop() => {}
            Command::Pop if setup.habits.ignores_stray_brackets => {
                tools.warn("this `]` has no `[` before it");
            }
            Command::Pop => return Err(Fault::StrayBracket),
            Command::MoveTo => {
                let pose = state.pose_mut();
                pose.move_to(arguments.coordinates(0).unwrap_or(pose.position));
            }
            Command::Move => state.pose_mut().shift(arguments.vector(0).unwrap_or_default()),
            Command::Aim => self.aim(arguments.vector(0), arguments.vector(1))?,
            Command::Place => {
                let [position, y, z] = placement(arguments, tools);
                state.pose_mut().shift(position.unwrap_or_default());
                self.aim(y, z)?;
            }
            Command::RollUpright => {
                state.pose_mut().frame = facing(frame.y_axis, Vec3A::Y).unwrap_or(frame);
            }
            Command::SetHeading => {
                steering::set_heading(
                    state,
                    setup.habits,
                    [0, 1].map(|nth| arguments.coordinates(nth)),
                );
                if steering::is_skewed(&state.pose().frame) {
                    tools.warn(
                        "as in cpfg, this `@R` leaves the turtle's axes askew; what follows is \
                         distorted, and may not be just as cpfg has it",
                    );
                }
            }
            Command::PreventTwist => {
                steering::turn_without_twist(state, setup.habits, frame.y_axis)
            }
            Command::ForceTwist => self.record_frame(),
            Command::SetScale => state.pose_mut().scale = first.unwrap_or(scale),
            Command::ScaleUp => state.pose_mut().scale *= first.unwrap_or(setup.scale_step),
            Command::ScaleDown if first == Some(0.0) => return Err(Fault::ScaleDividedByZero),
            Command::ScaleDown => state.pose_mut().scale /= first.unwrap_or(setup.scale_step),
            Command::EnterSystem | Command::LeaveSystem => {
                self.change_system(command, arguments.number(1))?
            }
            Command::Sides => {
                state.pose_mut().sides = match first {
                    Some(sides) if sides > MAX_SIDES as f32 => {
                        return Err(Fault::TooManySides(sides));
                    }
                    Some(sides) => (sides as u32).max(3),
                    None => setup.sides.into(),
                }
            }
            Command::Texture => {
                state.style_mut().look.texture = appearance::texture(arguments, tools)?
            }
            Command::SetElasticity | Command::RaiseElasticity | Command::LowerElasticity => {
                appearance::set_elasticity(state.style_mut(), command, arguments, tools);
            }
            Command::Contour => appearance::set_contour(state.style_mut(), arguments, tools)?,
            Command::TubeTangents | Command::TubeProfile => {
                appearance::set_tangents(state.style_mut(), command, arguments, tools);
            }
            _ if sink.purpose() == Purpose::Query && only_draws(command) => {}
            _ => self.draw(command, arguments, sink)?,
        }
        Ok(())
    }

    fn aim(&mut self, y: Option<Vec3A>, z: Option<Vec3A>) -> Outcome {
        self.state.pose_mut().frame = steering::aimed(self.state.pose().frame, y, z)?;
        self.record_frame();
        Ok(())
    }

    fn record_frame(&mut self) {
        if self.dispatch.records_frames() {
            self.state.record_frame();
        }
    }

    /// As in cpfg, the scales of nested systems multiply and take the place of the turtle's own.
    fn change_system(&mut self, command: Command, scale: Option<f32>) -> Outcome {
        self.require_whole_string()?;
        let outermost =
            if self.setup.habits.scales_systems_by_view { self.setup.scale } else { 1.0 };
        let outer = self.system_scales.last().copied().unwrap_or(outermost);
        if command == Command::EnterSystem {
            self.system_scales.push(outer * scale.unwrap_or(1.0));
        } else if self.system_scales.pop().is_none() {
            return Ok(());
        }
        self.state.pose_mut().scale = self.system_scales.last().copied().unwrap_or(outermost);
        Ok(())
    }

    fn place(&self) -> Place {
        Place { module: self.module, depth: self.state.depth() }
    }

    fn require_whole_string(&self) -> Outcome {
        if self.is_one_of_many { Err(Fault::NeedsWholeString) } else { Ok(()) }
    }
}

/// A position and the y and z axes there, written out or as one frame.
fn placement(arguments: Arguments, tools: &mut Tools) -> [Option<Vec3A>; 3] {
    let Some(handle) = arguments.handle(0, &Type::Object("frame")) else {
        return [0, 1, 2].map(|index| arguments.vector(index));
    };
    let frame = tools.assets().value(handle).object::<Frame>();
    [frame.position, frame.up, frame.heading].map(|vector| Some(vector.as_vec3().into()))
}
