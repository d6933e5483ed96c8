//! How the turtle draws segments, for the quick loop and the general path alike.

use super::look::Look;
use super::pose::{Parent, Pose};
use super::setup::{Lines, Setup};
use super::sinks::{Purpose, Sink, Stroke};
use crate::scene::Joint;

/// Where a module stands in the string.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub module: usize,
    /// How many brackets are open.
    pub depth: usize,
}

/// What the view says of segments.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    /// The radius of a width of 1: none if widths are the screen's.
    radius: f32,
    /// A width right after a segment is the width at its end.
    tapers: bool,
    /// A segment starts at the width of the one it grows from.
    inherits_width: bool,
    makes_limbs: bool,
}

impl Pen {
    pub fn new(setup: &Setup) -> Self {
        let tapers = setup.tapered && setup.lines != Lines::Pixel;
        Self {
            radius: if setup.lines == Lines::Pixel { 0.0 } else { 0.5 },
            tapers,
            inherits_width: tapers && !setup.habits.starts_at_own_width,
            makes_limbs: setup.makes_limbs(),
        }
    }

    /// Whether segments must know their parents. The quick loop is quicker without.
    #[inline(always)]
    pub fn needs_parents(&self, purpose: Purpose) -> bool {
        purpose == Purpose::Draw || purpose == Purpose::Measure && self.makes_limbs
    }

    /// Moves the turtle and draws a segment, whose width is multiplied by `girth`. Says whether it
    /// had any length.
    #[inline(always)]
    pub fn forward<const HAS_PARENTS: bool>(
        &self,
        pose: &mut Pose,
        [length, girth]: [f32; 2],
        place: Place,
        look: impl FnOnce() -> Look,
        sink: &mut impl Sink,
    ) -> bool {
        let (from, joint_width) = (pose.position, pose.joint);
        let start =
            if self.inherits_width && joint_width >= 0.0 { joint_width } else { pose.width };
        pose.advance(length);
        pose.joint = pose.width * girth;
        if length == 0.0 || from == pose.position {
            std::hint::cold_path();
            if HAS_PARENTS && joint_width != pose.width {
                pose.parent.end_limb();
            }
            sink.detail(length * pose.scale, from, place.module);
            return false;
        }
        let is_lateral = pose.parent.branches_to(place.depth);
        let joint = match () {
            () if !(HAS_PARENTS && self.makes_limbs) => Joint::None,
            () if pose.parent.sides() == 0 || start != joint_width => Joint::None,
            () if is_lateral || pose.parent.sides() != pose.sides => Joint::Fork,
            () => Joint::Shared,
        };
        let start = if joint == Joint::Shared { start } else { start * girth };
        let stroke = Stroke {
            module: place.module as u32,
            ends: [from, pose.position],
            frame: pose.frame,
            radii: [start * self.radius, pose.joint * self.radius],
            width: pose.width,
            sides: pose.sides as u16,
            parent: pose.parent.module(),
            parent_sides: pose.parent.sides() as u16,
            is_lateral,
            joint,
        };
        sink.segment(&stroke, look);
        if HAS_PARENTS {
            pose.parent = Parent::new(place.module, place.depth, pose.sides);
        }
        true
    }

    /// If the last segment `is_open`, this may be the width of its end too.
    #[inline(always)]
    pub fn set_width(&self, pose: &mut Pose, width: f32, is_open: bool, sink: &mut impl Sink) {
        pose.width = width;
        if is_open && self.tapers {
            pose.joint = width;
            sink.taper(width * self.radius);
        }
    }
}
