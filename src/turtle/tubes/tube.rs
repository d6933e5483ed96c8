//! A tube under way, as one branch knows it. Another branch may fork from it.

use std::f32::consts::TAU;

use glam::Mat3A;

use super::control::{Control, Shaping};
use super::span::{Span, Station};
use crate::scene::{NO_SEGMENT, Ring};
use crate::turtle::canvas::{Canvas, strips};
use crate::turtle::fault::Outcome;
use crate::turtle::pose::Parent;
use crate::turtle::setup::Lines;
use crate::turtle::sinks::{Figure, Purpose};

/// How many strips lie between two points, unless told.
const USUAL_STRIPS: usize = 4;

/// The kind of a tube's axis.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::turtle) struct Spline {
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

/// Where the last span ended.
#[derive(Clone, Debug)]
struct End {
    ring: Ring,
    module: u32,
    /// Only a span in the same branch shares the ring.
    depth: usize,
}

/// What a span is worked out in. They are used again for the next.
#[derive(Clone, Default)]
pub(in crate::turtle) struct Buffers {
    stations: Vec<Station>,
    rings: Vec<Ring>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::turtle) struct Tube {
    spline: Spline,
    marks_moves: bool,
    /// The points that the next span starts with.
    recent: Vec<Control>,
    /// The first points, which a closed tube returns to.
    opening: Vec<Control>,
    /// The frames of its first ring and its last.
    frames: Option<[Mat3A; 2]>,
    /// The texture coordinate that it has reached.
    v: f32,
    end: Option<End>,
}

impl Tube {
    pub fn new(spline: Spline, marks_moves: bool) -> Self {
        Self { spline, marks_moves, ..Self::default() }
    }

    /// Whether `F` and `f` add points to it.
    pub fn marks_moves(&self) -> bool {
        self.marks_moves
    }

    /// Adds the turtle's place.
    pub fn add_point(
        &mut self,
        canvas: &mut Canvas,
        shaping: Shaping,
        given_strips: Option<f32>,
    ) -> Outcome {
        let pose = &canvas.pose;
        let control = Control {
            position: pose.position,
            remainder: pose.remainder,
            frame: pose.frame,
            radius: pose.width / 2.0,
            sides: pose.sides as u16,
            strips: strips(given_strips, USUAL_STRIPS)?,
            shaping,
        };
        if self.spline.is_closed && self.opening.len() + 1 < self.spline.order() {
            self.opening.push(control.clone());
        }
        self.extend(canvas, control, false);
        Ok(())
    }

    /// Takes a closed tube back to its start.
    pub fn finish(&mut self, canvas: &mut Canvas) {
        let opening = std::mem::take(&mut self.opening);
        let last = opening.len().saturating_sub(1);
        for (index, control) in opening.into_iter().enumerate() {
            self.extend(canvas, control, index == last);
        }
    }

    /// Draws the span that one more point completes. If it `closes` the tube, it meets its start.
    fn extend(&mut self, canvas: &mut Canvas, control: Control, closes: bool) {
        self.recent.push(control);
        if self.recent.len() < self.spline.order() {
            return;
        }
        let controls = std::mem::take(&mut self.recent);
        let span = Span::new(&controls);
        let Span { from, to, .. } = span;
        let meant = to.position - from.position + (to.remainder - from.remainder);
        canvas.detail(meant.length(), to.position);
        if span.has_length() {
            let twists = canvas.tools.setup().twist;
            let start = self.frames.filter(|_| !twists).map_or(from.frame, |[_, last]| last);
            let end = match twists {
                true => Some(to.frame),
                false => self.frames.filter(|_| closes).map(|[first, _]| first),
            };
            let Buffers { mut stations, mut rings } = std::mem::take(canvas.tools.tube_buffers());
            span.stations(start, end, &mut stations);
            let first = self.frames.map_or(stations[0].frame, |[first, _]| first);
            self.draw(canvas, &span, &stations, &mut rings);
            self.frames = Some([first, stations[stations.len() - 1].frame]);
            *canvas.tools.tube_buffers() = Buffers { stations, rings };
        }
        self.recent = controls;
        self.recent.remove(0);
    }

    fn draw(
        &mut self,
        canvas: &mut Canvas,
        span: &Span,
        stations: &[Station],
        rings: &mut Vec<Ring>,
    ) {
        let place = canvas.place;
        // A span is a segment of the plant, unless `F` has just drawn one along it.
        if canvas.sink.purpose() == Purpose::Draw && canvas.pose.joint < 0.0 {
            let ends = [&stations[0], &stations[stations.len() - 1]];
            canvas.add(Figure::Spine {
                ends: ends.map(|end| end.center),
                left: -ends[0].frame.x_axis,
                radii: ends.map(|end| end.radius.abs()),
                is_lateral: canvas.pose.parent.branches_to(place.depth),
            });
            canvas.pose.parent = Parent::new(place.module, place.depth, 0);
        }
        if canvas.tools.setup().lines == Lines::Pixel {
            return stations
                .windows(2)
                .for_each(|pair| canvas.line(pair[0].center, pair[1].center));
        }
        canvas.detail(span.from.radius.max(span.to.radius), span.to.position);
        self.make_rings(canvas, span, stations, rings);
        let follows = self.end.as_ref().filter(|end| {
            let (last, next, sections) = (&end.ring, &rings[0], canvas.tools.sections());
            let layout = |ring: &Ring| {
                let section = sections.get(ring.section);
                (section.points.len(), section.closed)
            };
            // A span of no length may have changed the radius or the heading.
            let gap = (last.x - next.x).abs().max((last.y - next.y).abs()).max_element();
            end.depth == place.depth
                && gap <= 1e-4 * last.x.length()
                && layout(last) == layout(next)
        });
        canvas.add_span(rings, follows.map(|end| (end.module, &end.ring)));
        let ring = rings[rings.len() - 1];
        self.end = Some(End { ring, module: place.module as u32, depth: place.depth });
    }

    fn make_rings(
        &mut self,
        canvas: &mut Canvas,
        span: &Span,
        stations: &[Station],
        rings: &mut Vec<Ring>,
    ) {
        let ratio = canvas.tools.assets().texture_of(canvas.look).map_or(1.0, |it| it.ratio);
        let capped = canvas.tools.setup().caps && !self.spline.is_closed;
        let contours = [&span.from.shaping.contour, &span.to.shaping.contour];
        let mut before = stations[0].center;
        rings.clear();
        for &Station { center, frame, radius, share } in stations {
            // A texture keeps its proportions around the tube.
            let step = center.distance(before) / (TAU * radius.abs() * ratio);
            self.v += if step.is_finite() { step } else { 0.0 };
            before = center;
            let section = canvas.tools.sections().between(contours, span.to.sides, share);
            let (x, y) = ((frame.z_axis * -radius).into(), (frame.x_axis * radius).into());
            let (center, v) = (center.into(), self.v);
            rings.push(Ring { center, x, y, section, v, capped, segment: NO_SEGMENT });
        }
    }
}
