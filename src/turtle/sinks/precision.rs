//! Notices geometry that 32-bit coordinates cannot hold at its distance from the origin.
//!
//! Any model may have details too small for their place, such as a bud that has just begun to grow.
//! Nobody misses those. So only the largest lost detail is kept, and it is reported if it would have
//! shown: beside the whole model, or in units that people measure in.

use glam::Vec3A;

use crate::geometry::Bounds;
use crate::source::Diagnostic;

/// A detail is lost if it is smaller than this share of its largest coordinate, which is two to
/// four of the steps between 32-bit numbers there.
const RESOLUTION: f32 = 2.0 * f32::EPSILON;
/// A detail shows if it is this share of the model's diagonal, or of this size in itself.
const MIN_VISIBLE_SHARE: f32 = 1e-5;
const MIN_VISIBLE_SIZE: f32 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::turtle) struct Loss {
    size: f32,
    distance: f32,
    pub module: u32,
}

impl Loss {
    pub fn matters(self, model: Bounds) -> bool {
        self.size >= MIN_VISIBLE_SIZE.min(MIN_VISIBLE_SHARE * model.diagonal())
    }

    pub fn warning(self) -> Diagnostic {
        let Self { size, distance, .. } = self;
        Diagnostic::warning(format!(
            "geometry is lost to 32-bit precision: a detail of size {size:.1e} lies {distance:.1e} \
             from the origin, where coordinates are {:.1e} apart",
            distance.next_up() - distance
        ))
        .hint(
            "build the model near the origin, and move it into place in the program that reads it",
        )
    }
}

/// The largest detail lost so far, and of equals the first.
#[derive(Clone, Copy, Default)]
pub(super) struct Precision(Option<Loss>);

impl Precision {
    #[inline]
    pub fn check(&mut self, size: f32, position: Vec3A, module: u32) {
        let (size, distance) = (size.abs(), position.abs().max_element());
        if size < RESOLUTION * distance && size > 0.0 {
            self.append(Self(Some(Loss { size, distance, module })));
        }
    }

    pub fn append(&mut self, later: Self) {
        let size = |precision: Self| precision.0.map_or(0.0, |loss| loss.size);
        if size(later) > size(*self) {
            *self = later;
        }
    }

    pub fn loss(self) -> Option<Loss> {
        self.0
    }
}
