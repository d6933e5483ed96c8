//! Makes the cross-sections of tubes from contours, each once.

use std::sync::Arc;

use glam::Vec2;
use rustc_hash::FxHashMap;

use super::round::circle;
use super::setup::Contour;
use crate::scene::Section;

/// The addresses of two contours, the bits of the second's share, and the count of points. It
/// means the same in every stretch of a walk.
pub(super) type Blend = ([usize; 2], u32, usize);

#[derive(Clone, Default)]
pub(super) struct Sections {
    all: Vec<(Blend, Section)>,
    indices: FxHashMap<Blend, u32>,
    /// The index that was last asked for, which most often is asked for next.
    latest: u32,
    bytes: usize,
}

fn is_closed(contour: Option<&Contour>) -> bool {
    contour.is_none_or(|contour| contour.curve.is_closed())
}

fn points(contour: Option<&Contour>, count: usize) -> Vec<Vec2> {
    let Some(Contour { curve, keeps_points }) = contour else {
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
    pub fn get(&self, index: u32) -> &Section {
        &self.all[index as usize].1
    }

    pub fn blend(&self, index: u32) -> Blend {
        self.all[index as usize].0
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The index of the section at `share` of the way between two contours. `None` is the circle.
    pub fn between(&mut self, contours: [&Option<Arc<Contour>>; 2], sides: u16, share: f32) -> u32 {
        let addresses = contours.map(|it| it.as_ref().map_or(0, |it| Arc::as_ptr(it).addr()));
        let [from, to] = contours.map(Option::as_deref);
        let count = match to {
            Some(contour) if contour.keeps_points => contour.curve.points().len(),
            _ => usize::from(sides) + usize::from(!is_closed(to)),
        };
        let share = if addresses[0] == addresses[1] { 1.0 } else { share };
        let blend =
            (if share == 1.0 { [addresses[1]; 2] } else { addresses }, share.to_bits(), count);
        if self.all.get(self.latest as usize).is_some_and(|(latest, _)| *latest == blend) {
            return self.latest;
        }
        self.latest = *self.indices.entry(blend).or_insert_with(|| {
            let pairs = points(from, count).into_iter().zip(points(to, count));
            let points = pairs.map(|(from, to)| from * (1.0 - share) + to * share).collect();
            let smooth = to.is_none_or(|contour| !contour.keeps_points);
            self.bytes += size_of::<Section>() + 24 * count;
            self.all.push((blend, Section::new(points, is_closed(to), smooth)));
            self.all.len() as u32 - 1
        });
        self.latest
    }
}
