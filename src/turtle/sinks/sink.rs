//! What a walk finds, and the traits of those who take it.
//!
//! A walker that starts in the middle of the string cannot know how many segments came before. So
//! a segment is named by its module's place in the string, until a scene is made.

use std::ops::Range;
use std::sync::Arc;

use glam::{Affine3A, Mat3A, Vec3, Vec3A};

use crate::builtins::Command;
use crate::geometry::Mesh;
use crate::scene::{Handle, Joint, Ring, SubModel};
use crate::turtle::look::Look;
use crate::turtle::pose::Pose;
use crate::turtle::sections::Sections;

/// How much a sink wants to know. The walk spares itself the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::turtle) enum Purpose {
    Draw,
    Measure,
    /// Only where the turtle goes.
    Query,
}

/// The segment of an `F` or a `G`.
pub(in crate::turtle) struct Stroke {
    pub module: u32,
    pub ends: [Vec3A; 2],
    pub frame: Mat3A,
    /// Zero for a plain line, whose `width` is in pixels.
    pub radii: [f32; 2],
    pub width: f32,
    pub sides: u16,
    pub parent: u32,
    pub parent_sides: u16,
    pub is_lateral: bool,
    pub joint: Joint,
}

/// Anything else that is drawn.
pub(in crate::turtle) enum Figure<'a> {
    Line {
        ends: [Vec3A; 2],
        width: f32,
    },
    Polygon {
        corners: &'a [Vec3],
        triangles: usize,
    },
    /// `reach` is its extent about the transform's origin, if that is known.
    Instance {
        mesh: &'a Arc<Mesh>,
        transform: Affine3A,
        reach: Option<Vec3A>,
    },
    SubModel {
        model: &'a Arc<SubModel>,
        transform: Affine3A,
    },
    Background(&'a Arc<Mesh>),
    /// A tube between two of its points. If it goes on from another span, `follows` has that
    /// span's module and last ring, which takes the place of its own first.
    Span {
        rings: &'a [Ring],
        sections: &'a Sections,
        follows: Option<(u32, &'a Ring)>,
    },
    /// The segment that a span stands for, which is not drawn itself.
    Spine {
        ends: [Vec3A; 2],
        left: Vec3A,
        radii: [f32; 2],
        is_lateral: bool,
    },
    Label {
        position: Vec3,
        text: String,
    },
    Handle(Handle),
}

/// Where a figure comes from.
#[derive(Clone, Copy)]
pub(in crate::turtle) struct Origin {
    pub module: u32,
    /// The segment that it hangs on.
    pub parent: u32,
    pub look: Look,
}

/// A query module, and the turtle's state there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Query {
    pub command: Command,
    /// Its place among the string's symbols. In a `.l` file it is two of them.
    pub symbols: Range<usize>,
    /// Its parameters' place among the string's values.
    pub values: Range<usize>,
    pub position: Vec3,
    pub heading: Vec3,
    pub left: Vec3,
    pub up: Vec3,
    pub width: f32,
    pub scale: f32,
}

impl Query {
    #[inline(always)]
    pub(in crate::turtle) fn new(
        command: Command,
        symbols: Range<usize>,
        values: Range<usize>,
        &Pose { position, frame, width, scale, .. }: &Pose,
    ) -> Self {
        // Adding zero turns -0 into 0.
        let [position, heading, left, up] =
            [position, frame.y_axis, -frame.x_axis, -frame.z_axis].map(|it| (it + 0.0).into());
        Self { command, symbols, values, position, heading, left, up, width, scale }
    }
}

/// The part of a sink that the general path reaches through a pointer.
pub(in crate::turtle) trait Figures {
    fn purpose(&self) -> Purpose;

    fn add(&mut self, _figure: Figure, _origin: Origin) {}

    /// Something of this size was meant to be drawn here, whatever rounding has made of it.
    fn detail(&mut self, _size: f32, _position: Vec3A, _module: usize) {}
}

pub(in crate::turtle) trait Sink: Figures + Send + Sized {
    /// An empty sink of the same kind, for the stretch that starts at this module.
    fn for_stretch(&self, first_module: usize) -> Self;

    /// What one sink would hold after all the stretches in order. `None` if there are none.
    fn join(stretches: Vec<Self>) -> Option<Self>;

    #[inline(always)]
    fn segment(&mut self, _stroke: &Stroke, _look: impl FnOnce() -> Look) {}

    /// Changes the radius at the end of the last segment.
    #[inline(always)]
    fn taper(&mut self, _radius: f32) {}

    #[inline(always)]
    fn query(&mut self, _query: impl FnOnce() -> Query) {}

    /// The string has ended.
    fn finish(&mut self) {}

    fn triangles(&self) -> u64 {
        0
    }

    fn bytes(&self) -> usize {
        0
    }
}
