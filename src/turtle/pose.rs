//! The part of the turtle's state that every branch saves: small, and cheap to copy.

use glam::{Mat3A, Quat, Vec3A};

use crate::limits::MAX_SIDES;
use crate::scene::NO_SEGMENT;

/// Headings this near are the same, or opposite.
const PARALLEL: f32 = 1e-6;

/// What the turtle turns about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Axis {
    Up,
    Left,
    Heading,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pose {
    /// The frame of a placed mesh: y is the heading, x is against the turtle's left, and z
    /// against its up. It starts as the scene's.
    pub frame: Mat3A,
    pub position: Vec3A,
    /// What rounding has taken from the position, which is the sum of millions of steps.
    pub remainder: Vec3A,
    pub scale: f32,
    pub width: f32,
    /// The width at which a segment ended here, or `NO_JOINT`.
    pub joint: f32,
    /// The rest of the state, as an index into the walker's styles.
    pub style: u32,
    pub sides: u32,
    /// Counts turns. Every so often, the frame is rid of its rounding errors.
    turns: u32,
    pub parent: Parent,
}

/// The last segment on the way to a pose. It is one word, which a `[` saves in one move.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parent(u64);

impl Parent {
    const SIDES_BITS: u32 = MAX_SIDES.ilog2() + 1;
    const SIDES_MASK: u32 = (1 << Self::SIDES_BITS) - 1;

    /// `module` is its place in the string, and `depth` how many brackets are open there.
    #[inline(always)]
    pub fn new(module: usize, depth: usize, sides: u32) -> Self {
        Self((module as u64) << 32 | u64::from((depth as u32) << Self::SIDES_BITS | sides))
    }

    /// `NO_SEGMENT` if there is none.
    #[inline(always)]
    pub fn module(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// 0 if no limb can go on from it.
    #[inline(always)]
    pub fn sides(self) -> u32 {
        self.0 as u32 & Self::SIDES_MASK
    }

    /// Whether a bracket has opened between it and a place of this depth.
    #[inline(always)]
    pub fn branches_to(self, depth: usize) -> bool {
        self.0 as u32 & !Self::SIDES_MASK != (depth as u32) << Self::SIDES_BITS
    }

    #[inline(always)]
    pub fn end_limb(&mut self) {
        self.0 &= !u64::from(Self::SIDES_MASK);
    }
}

pub(super) const NO_JOINT: f32 = -1.0;

impl Pose {
    pub fn new(scale: f32, width: f32, sides: u16) -> Self {
        Self {
            frame: Mat3A::IDENTITY,
            position: Vec3A::ZERO,
            remainder: Vec3A::ZERO,
            scale,
            width,
            joint: NO_JOINT,
            style: 0,
            sides: sides.into(),
            turns: 0,
            parent: Parent::new(NO_SEGMENT as usize, 0, 0),
        }
    }

    pub fn move_to(&mut self, position: Vec3A) {
        (self.position, self.remainder, self.joint) = (position, Vec3A::ZERO, NO_JOINT);
    }

    /// Leaves only a `share` of how far it has moved, turned and scaled since `earlier`.
    pub fn blend_from(&mut self, earlier: &Self, share: f32) {
        self.frame = between(earlier.frame, self.frame, share);
        self.scale = earlier.scale + (self.scale - earlier.scale) * share;
        if self.position != earlier.position {
            self.move_to(earlier.position.lerp(self.position, share));
        }
    }

    /// Moves forward without drawing.
    #[inline(always)]
    pub fn skip(&mut self, length: f32) {
        self.advance(length);
        self.joint = NO_JOINT;
    }

    /// Kahan's summation.
    #[inline(always)]
    fn add(&mut self, step: Vec3A) {
        let (from, step) = (self.position, step + self.remainder);
        self.position = from + step;
        self.remainder = step - (self.position - from);
    }

    #[inline(always)]
    pub fn advance(&mut self, length: f32) {
        self.add(self.frame.y_axis * (length * self.scale));
    }

    /// Moves by an offset in the turtle's own frame.
    pub fn shift(&mut self, offset: Vec3A) {
        self.add(self.frame * (offset * self.scale));
        self.joint = NO_JOINT;
    }

    /// With a positive angle, the turns of `+`, `&` and `/`.
    #[inline(always)]
    pub fn turn(&mut self, axis: Axis, turn: [f32; 2]) {
        self.turn_in_lanes(axis, turn.map(Vec3A::splat));
    }

    #[inline(always)]
    pub fn turn_in_lanes(&mut self, axis: Axis, [sin, cos]: [Vec3A; 2]) {
        let Mat3A { x_axis: x, y_axis: y, z_axis: z } = &mut self.frame;
        let (a, b) = match axis {
            Axis::Up => (x, y),
            Axis::Left => (z, y),
            Axis::Heading => (x, z),
        };
        (*a, *b) = (*a * cos + *b * sin, *b * cos - *a * sin);
        self.turns = self.turns.wrapping_add(1);
        if self.turns.is_multiple_of(256) {
            std::hint::cold_path();
            self.frame = squared(self.frame.y_axis, self.frame.z_axis);
        }
    }
}

/// The frame with heading `y` whose z axis is nearest to `z`. They must not be parallel.
#[inline(always)]
fn squared(y: Vec3A, z: Vec3A) -> Mat3A {
    let (x, y) = (y.cross(z).normalize(), y.normalize());
    Mat3A::from_cols(x, y, x.cross(y))
}

/// Like [`squared`] for unit vectors, or `None` if they are parallel.
pub(super) fn facing(heading: Vec3A, z: Vec3A) -> Option<Mat3A> {
    (heading.cross(z).length() > PARALLEL).then(|| squared(heading, z))
}

/// Turns a frame to a unit heading by the shortest way, which does not twist it.
pub(super) fn carried(frame: Mat3A, heading: Vec3A) -> Mat3A {
    let halfway = frame.y_axis + heading;
    let z = match halfway.length_squared() {
        square if square > PARALLEL => {
            frame.z_axis - halfway * (2.0 * frame.z_axis.dot(halfway) / square)
        }
        _ => frame.z_axis,
    };
    squared(heading, z)
}

/// The frame at a `share` of the shortest turn from one to another.
pub(super) fn between(from: Mat3A, to: Mat3A, share: f32) -> Mat3A {
    if from == to {
        return to;
    }
    let [from, to] = [from, to].map(|frame| Quat::from_mat3a(&frame).normalize());
    Mat3A::from_quat(from.slerp(to, share).normalize())
}

pub(super) fn same_heading(a: Vec3A, b: Vec3A) -> bool {
    a.abs_diff_eq(b, PARALLEL)
}
