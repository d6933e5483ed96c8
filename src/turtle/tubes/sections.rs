//! Makes the scene's sections from contours, each once.

use std::sync::Arc;

use glam::Vec2;
use rustc_hash::FxHashMap;

use super::Control;
use crate::scene::Section;
use crate::turtle::canvas::Canvas;
use crate::turtle::round::circle;
use crate::turtle::setup::Contour;

/// The addresses of two contours, the bits of the second's share, and the count of points.
type Blend = ([usize; 2], u32, usize);

#[derive(Clone, Default)]
pub(super) struct Sections(FxHashMap<Blend, u32>);

fn address(control: &Control) -> usize {
    control.shaping.contour.as_ref().map_or(0, |contour| Arc::as_ptr(contour).addr())
}

fn is_closed(contour: Option<&Contour>) -> bool {
    contour.is_none_or(|contour| contour.curve.is_closed())
}

fn point_count(control: &Control) -> usize {
    match control.shaping.contour.as_deref() {
        Some(contour) if contour.keeps_points => contour.curve.points().len(),
        contour => control.sides as usize + usize::from(!is_closed(contour)),
    }
}

fn points(control: &Control, count: usize) -> Vec<Vec2> {
    let Some(Contour { curve, keeps_points }) = control.shaping.contour.as_deref() else {
        return circle(count as u32).collect();
    };
    let points = if *keeps_points && curve.points().len() == count {
        curve.points().to_vec()
    } else {
        curve.spaced(count - usize::from(!curve.is_closed()))
    };
    points.iter().map(|point| point.truncate().as_vec2()).collect()
}

impl Sections {
    /// The section at `share` of the way between two points.
    pub fn between(
        &mut self,
        from: &Control,
        to: &Control,
        share: f32,
        canvas: &mut Canvas,
    ) -> Result<u32, String> {
        let (addresses, count) = ([address(from), address(to)], point_count(to));
        let share = if addresses[0] == addresses[1] { 1.0 } else { share };
        let key =
            (if share == 1.0 { [addresses[1]; 2] } else { addresses }, share.to_bits(), count);
        if let Some(&index) = self.0.get(&key) {
            return Ok(index);
        }
        let pairs = points(from, count).into_iter().zip(points(to, count));
        let points = pairs.map(|(from, to)| from * (1.0 - share) + to * share).collect();
        let contour = to.shaping.contour.as_deref();
        let smooth = contour.is_none_or(|contour| !contour.keeps_points);
        canvas.charge(size_of::<Section>() + 24 * count)?;
        canvas.scene.sections.push(Section::new(points, is_closed(contour), smooth));
        Ok(*self.0.entry(key).or_insert(canvas.scene.sections.len() as u32 - 1))
    }
}
