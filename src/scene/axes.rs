//! The structure of a plant: its segments, each with its parent, in runs that are called axes.

use std::iter::successors;
use std::ops::Index;

use glam::{DVec3, Vec3};

/// In place of a segment's index.
pub(crate) const NO_SEGMENT: u32 = u32::MAX;

/// How a segment's surface meets its parent's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Joint {
    /// It is a solid of its own.
    None,
    /// It starts inside its parent's limb.
    Fork,
    /// The two are one limb, and share a ring.
    Shared,
}

/// What `F` draws, or the span of a tube.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Segment {
    pub from: Vec3,
    pub to: Vec3,
    /// The unit direction of its first corner.
    pub left: Vec3,
    /// For a plain line, in pixels.
    pub radii: [f32; 2],
    /// The last segment on the way to it from the root, whatever moves lie between.
    pub parent: u32,
    /// The segment that goes on from it along its axis.
    pub next: u32,
    pub part: u32,
    /// With two it is a flat ribbon.
    pub sides: u16,
    pub joint: Joint,
    /// A bracket has opened since its parent, so it starts an axis.
    pub is_lateral: bool,
}

impl Segment {
    /// In doubles, since the square of a length may not fit an `f32`.
    fn vector(&self) -> DVec3 {
        self.to.as_dvec3() - self.from.as_dvec3()
    }

    pub fn length(&self) -> f32 {
        self.vector().length() as f32
    }

    pub fn heading(&self) -> Vec3 {
        self.vector().normalize_or(DVec3::Y).as_vec3()
    }

    /// How far along it the nearest place to a point is, from 0 to 1.
    pub fn share_at(&self, point: Vec3) -> f32 {
        let share = (point - self.from).dot(self.heading()) / self.length();
        if share > 0.0 { share.min(1.0) } else { 0.0 }
    }

    /// Rounding may tilt a very short segment against its frame, so `left` is squared to it.
    pub fn left_across(&self, heading: Vec3) -> Vec3 {
        let left = (self.left - heading * self.left.dot(heading)).try_normalize();
        left.unwrap_or_else(|| heading.any_orthonormal_vector())
    }
}

/// All segments, in the order they were drawn. So a parent comes before its children.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Axes {
    segments: Vec<Segment>,
}

impl Axes {
    /// Links each segment to the next of its axis.
    pub fn new(mut segments: Vec<Segment>) -> Self {
        for index in 0..segments.len() {
            let Segment { parent, is_lateral, .. } = segments[index];
            if parent != NO_SEGMENT && !is_lateral {
                segments[parent as usize].next = index as u32;
            }
        }
        Self { segments }
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    pub fn get(&self, index: u32) -> Option<&Segment> {
        self.segments.get(index as usize)
    }

    /// The segment whose last ring is this one's first.
    pub(super) fn before_in_limb(&self, segment: &Segment) -> Option<&Segment> {
        self.get(segment.parent).filter(|_| segment.joint == Joint::Shared)
    }

    pub(super) fn after_in_limb(&self, segment: &Segment) -> Option<&Segment> {
        self.get(segment.next).filter(|next| next.joint == Joint::Shared)
    }

    /// A segment, and the rest of its axis.
    pub fn from(&self, first: u32) -> impl Iterator<Item = u32> {
        successors(Some(first), |&index| Some(self[index].next).filter(|&next| next != NO_SEGMENT))
    }

    /// For each segment, how many branchings lie between it and its root.
    pub fn orders(&self) -> Vec<u32> {
        let mut orders: Vec<u32> = Vec::with_capacity(self.segments.len());
        for segment in &self.segments {
            let parent = orders.get(segment.parent as usize);
            orders.push(parent.map_or(0, |order| order + u32::from(segment.is_lateral)));
        }
        orders
    }

    pub(super) fn set_left(&mut self, index: u32, left: Vec3) {
        self.segments[index as usize].left = left;
    }
}

impl Index<u32> for Axes {
    type Output = Segment;

    fn index(&self, index: u32) -> &Segment {
        &self.segments[index as usize]
    }
}
