//! Generalized cylinders: control points become spans, and spans become runs of shared rings.

mod runs;
mod sections;
mod span;

use std::sync::Arc;

use glam::{Mat3A, Vec2, Vec3A};
use rustc_hash::FxHashMap;

use super::arguments::Arguments;
use super::setup::Contour;
use super::surfaces::strips;
use super::trig::sin_cos;
use super::walker::{Outcome, Walker};
use crate::builtins::{Command, Type};
use runs::Run;
use sections::Sections;
use span::Span;

/// How many strips lie between two points, unless told.
const USUAL_STRIPS: usize = 4;

/// The kind of a tube's axis.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spline {
    is_b_spline: bool,
    is_closed: bool,
}

impl Spline {
    /// The axis of `{(number)`.
    pub fn numbered(number: f32) -> Option<Self> {
        let number = number as i32;
        (1..=4)
            .contains(&number)
            .then_some(Self { is_b_spline: number > 2, is_closed: number % 2 == 0 })
    }

    /// How many control points make a span.
    fn order(self) -> usize {
        if self.is_b_spline { 4 } else { 2 }
    }
}

/// What the turtle gives each control point. Each pair is for arriving, then for leaving.
#[derive(Clone, Debug)]
pub(super) struct Shaping {
    tangents: [f32; 2],
    /// The tangents of the radius's graph. One of no length makes it a straight line.
    slopes: [Vec2; 2],
    /// The slopes grow with the span's length.
    stretches: bool,
    contour: Option<Arc<Contour>>,
}

impl Default for Shaping {
    fn default() -> Self {
        Self { tangents: [1.2; 2], slopes: [Vec2::ZERO; 2], stretches: false, contour: None }
    }
}

#[derive(Clone, Debug)]
struct Control {
    position: Vec3A,
    frame: Mat3A,
    radius: f32,
    sides: u32,
    /// Between the point before and this one.
    strips: usize,
    shaping: Shaping,
}

/// A tube under way, as one branch knows it. Another branch may fork from it.
#[derive(Clone, Debug, Default)]
pub(super) struct Tube {
    spline: Spline,
    /// Whether `F` and `f` add points to it.
    pub marks_moves: bool,
    /// The points that the next span starts with.
    recent: Vec<Control>,
    /// The first points, which a closed tube returns to.
    opening: Vec<Control>,
    /// The frames of its first ring and its last.
    frames: Option<[Mat3A; 2]>,
    /// The texture coordinate that it has reached.
    reached: f32,
    /// The serial number of the run that it has been adding to.
    run: Option<u64>,
}

/// What the walk remembers across branches in order to draw tubes.
#[derive(Clone, Default)]
pub(super) struct Tubes {
    /// The runs that may still grow, by the depth of their branches.
    runs: Vec<Run>,
    serial: u64,
    sections: Sections,
    /// The contours of `@#(curve)`, by handle.
    contours: FxHashMap<u32, Arc<Contour>>,
}

impl Walker<'_> {
    pub fn shape_tube(&mut self, command: Command, arguments: Arguments) {
        let number = |index| arguments.number(index);
        let slope = |index| {
            let [sin, cos] = sin_cos(number(index)?);
            Some(Vec2::new(cos, sin) * number(index + 1)?)
        };
        match (command, number(0), slope(0)) {
            (Command::Contour, ..) => self.style_mut().shaping.contour = self.contour(arguments),
            (Command::TubeTangents, Some(first), _) => {
                self.style_mut().shaping.tangents = [first, number(1).unwrap_or(first)];
            }
            (_, _, Some(first)) => {
                self.style_mut().shaping.slopes = [first, slope(2).unwrap_or(first)]
            }
            (_, Some(flag), _) => self.style_mut().shaping.stretches = flag != 0.0,
            _ => self.warn("`@Gt` and `@Gr` do nothing without parameters".to_owned()),
        }
    }

    fn contour(&mut self, arguments: Arguments) -> Option<Arc<Contour>> {
        if let Some((handle, curve)) = arguments.shared(0, &Type::Curve) {
            let contour = self.tubes.contours.entry(handle);
            return Some(
                contour.or_insert_with(|| Contour::of_curve(curve.curve()).into()).clone(),
            );
        }
        let id = arguments.number(0).unwrap_or(0.0) as i32;
        let contour = self.turtle.setup.contours.get(&id).cloned();
        if contour.is_none() && id != 0 {
            self.warn(format!("the view has no contour {id}, so the circle is used"));
        }
        contour
    }

    pub fn begin_tube(&mut self, spline: Spline, marks_moves: bool) -> Outcome {
        self.style_mut().tube = Some(Box::new(Tube { spline, marks_moves, ..Tube::default() }));
        self.end_runs(self.depth)
    }

    /// Adds the turtle's place to the tube, or as in cpfg begins a tube there.
    pub fn add_control(&mut self, given_strips: Option<f32>) -> Outcome {
        let control = Control {
            position: self.pose.position,
            frame: self.pose.frame,
            radius: self.pose.width / 2.0,
            sides: self.pose.sides,
            strips: strips(given_strips, USUAL_STRIPS)?,
            shaping: self.style().shaping.clone(),
        };
        let mut tube = self.style_mut().tube.take().unwrap_or_default();
        if tube.spline.is_closed && tube.opening.len() + 1 < tube.spline.order() {
            tube.opening.push(control.clone());
        }
        self.extend(&mut tube, control, false)?;
        self.style_mut().tube = Some(tube);
        Ok(())
    }

    pub fn end_tube(&mut self) -> Outcome {
        let Some(mut tube) = self.style_mut().tube.take() else { return Ok(()) };
        let opening = std::mem::take(&mut tube.opening);
        let last = opening.len().saturating_sub(1);
        for (index, control) in opening.into_iter().enumerate() {
            self.extend(&mut tube, control, index == last)?;
        }
        self.end_runs(self.depth)
    }

    /// Draws the span that one more point completes. If it `closes` the tube, it meets its start.
    fn extend(&mut self, tube: &mut Tube, control: Control, closes: bool) -> Outcome {
        tube.recent.push(control);
        if tube.recent.len() < tube.spline.order() {
            return Ok(());
        }
        let controls = std::mem::take(&mut tube.recent);
        let span = Span::new(&controls);
        if span.has_length() {
            let twists = self.turtle.setup.twist;
            let start = tube.frames.filter(|_| !twists).map_or(span.from.frame, |[_, last]| last);
            let end = if twists {
                Some(span.to.frame)
            } else {
                tube.frames.filter(|_| closes).map(|[first, _]| first)
            };
            let stations = span.stations(start, end);
            let first = tube.frames.map_or(stations[0].frame, |[first, _]| first);
            self.add_rings(tube, &span, &stations)?;
            tube.frames = Some([first, stations[stations.len() - 1].frame]);
        }
        tube.recent = controls;
        tube.recent.remove(0);
        Ok(())
    }
}
