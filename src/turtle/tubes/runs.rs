//! Gathers a tube's rings for as long as they can be one item of the scene.

use std::f32::consts::TAU;

use glam::Vec3A;

use super::Tube;
use super::span::{Span, Station};
use crate::scene::{Ring, Shape, tube_size};
use crate::turtle::setup::Lines;
use crate::turtle::style::Look;
use crate::turtle::walker::{Outcome, Walker};

#[derive(Clone)]
pub(super) struct Run {
    serial: u64,
    /// The depth of the branch that may add to it.
    depth: usize,
    look: Look,
    rings: Vec<Ring>,
}

impl Walker<'_> {
    pub(super) fn add_rings(
        &mut self,
        tube: &mut Tube,
        span: &Span,
        stations: &[Station],
    ) -> Outcome {
        if self.turtle.setup.lines == Lines::Pixel {
            return stations
                .windows(2)
                .try_for_each(|pair| self.line(pair[0].center, pair[1].center));
        }
        self.end_runs(self.depth + 1)?;
        self.canvas.charge(stations.len() * size_of::<Ring>())?;
        let mut rings = self.rings(tube, span, stations)?;
        let (look, depth, sections) = (self.style().look, self.depth, &self.canvas.scene.sections);
        let layout = |ring: &Ring| {
            let section = &sections[ring.section as usize];
            (section.points.len(), section.closed)
        };
        let own = |run: &&mut Run| Some(run.serial) == tube.run && run.depth == depth;
        if let Some(run) = self.tubes.runs.last_mut().filter(own) {
            let end = run.rings.len() - 1;
            let (last, next) = (&mut run.rings[end], &mut rings[0]);
            // A span of no length may have changed the radius or the heading.
            let meets = (last.x - next.x).abs().max((last.y - next.y).abs()).max_element()
                <= 1e-4 * last.x.length();
            if meets && layout(last) == layout(next) {
                if run.look == look {
                    run.rings.extend(&rings[1..]);
                    return Ok(());
                }
                last.capped = false;
                *next = *last;
            }
        }
        self.end_runs(depth)?;
        self.tubes.serial += 1;
        tube.run = Some(self.tubes.serial);
        self.tubes.runs.push(Run { serial: self.tubes.serial, depth, look, rings });
        Ok(())
    }

    fn rings(
        &mut self,
        tube: &mut Tube,
        span: &Span,
        stations: &[Station],
    ) -> Result<Vec<Ring>, String> {
        let ratio = self.wrap(self.style().look).map_or(1.0, |wrap| wrap.ratio);
        let capped = self.pen.capped && !tube.spline.is_closed;
        let mut before = stations[0].center;
        let ring = |&Station { center, frame, radius, share }: &Station| {
            // A texture keeps its proportions around the tube.
            let step = center.distance(before) / (TAU * radius.abs() * ratio);
            tube.reached += if step.is_finite() { step } else { 0.0 };
            before = center;
            let section =
                self.tubes.sections.between(span.from, span.to, share, &mut self.canvas)?;
            let (x, y) = ((frame.z_axis * -radius).into(), (frame.x_axis * radius).into());
            Ok(Ring { center: center.into(), x, y, section, v: tube.reached, capped })
        };
        stations.iter().map(ring).collect()
    }

    /// Draws the runs of the branches at `depth` and deeper.
    pub fn end_runs(&mut self, depth: usize) -> Outcome {
        while let Some(Run { rings, look, .. }) = self.tubes.runs.pop_if(|run| run.depth >= depth) {
            let (sections, extent) = (&self.canvas.scene.sections, &mut self.canvas.extent);
            for ring in &rings {
                for &point in &sections[ring.section as usize].points {
                    extent.add(ring.corner(point).into(), Vec3A::ZERO);
                }
            }
            extent.triangles += tube_size(&rings, sections, false).1 as u64;
            self.canvas.add(look, |scene| {
                let start = scene.rings.len() as u32;
                scene.rings.extend(rings);
                Shape::Tube(start..scene.rings.len() as u32)
            })?;
        }
        Ok(())
    }
}
