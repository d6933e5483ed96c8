//! What the turtle drew: primitives and instances. Triangles are made when a writer asks.

mod anchors;
mod axes;
mod color;
mod cylinder;
mod flatten;
mod joining;
mod limb;
mod rig;
mod round;
mod section;
mod sub_model;
mod tessellate;
mod tube;
mod view;

use std::ops::Range;
use std::sync::Arc;

use glam::{Affine3, Vec3};

use crate::geometry::{Bounds, Material, Mesh};
pub(crate) use axes::{Axes, Joint, NO_SEGMENT, Segment};
pub(crate) use color::parse_color;
pub(crate) use cylinder::cylinder_triangles;
use limb::Limb;
pub(crate) use limb::knuckle_triangles;
pub(crate) use rig::{Bone, Influence, Rig};
pub(crate) use section::Section;
pub(crate) use sub_model::{Placement, SubModel};
pub(crate) use view::{Camera, FixedLight, FixedLighting, Light, Projection, Spot, View};

#[derive(Clone, Debug)]
pub(crate) struct Scene {
    /// In the order they were drawn.
    pub items: Vec<Item>,
    pub axes: Axes,
    pub materials: Vec<Material>,
    /// The names of the parts. The first is empty, for what lies in no named part.
    pub parts: Vec<String>,
    /// Each distinct mesh once. Spheres and discs are instances of unit meshes.
    pub meshes: Vec<Arc<Mesh>>,
    /// The corners of all polygons.
    pub points: Vec<Vec3>,
    /// The rings of all tubes.
    pub rings: Vec<Ring>,
    pub sections: Vec<Section>,
    pub labels: Vec<Label>,
    pub handles: Vec<Handle>,
    pub view: View,
    pub bounds: Bounds,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            axes: Axes::default(),
            materials: Vec::new(),
            parts: vec![String::new()],
            meshes: Vec::new(),
            points: Vec::new(),
            rings: Vec::new(),
            sections: Vec::new(),
            labels: Vec::new(),
            handles: Vec::new(),
            view: View::default(),
            bounds: Bounds::EMPTY,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Item {
    pub shape: Shape,
    pub material: u32,
    pub part: u32,
    /// The segment that it hangs on, unless it is made of segments itself.
    pub parent: u32,
}

impl Item {
    /// The same item, over another range of segments.
    fn with_segments(&self, range: Range<u32>) -> Self {
        let mut item = self.clone();
        item.shape.segments_mut().into_iter().for_each(|own| own.clone_from(&range));
        item
    }
}

/// It has no triangles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    pub from: Vec3,
    pub to: Vec3,
    /// In pixels.
    pub width: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    /// A plain line that is no segment.
    Line(Line),
    /// A range of the scene's segments, as plain lines.
    Lines(Range<u32>),
    /// A range of the scene's segments, each a tapered cylinder or a ribbon.
    Cylinders {
        segments: Range<u32>,
        capped: bool,
    },
    Limb(Limb),
    /// A filled polygon over a range of `Scene::points`.
    Polygon(Range<u32>),
    /// A generalized cylinder over a range of `Scene::rings`, whose sections have equal counts.
    Tube(Range<u32>),
    /// One of `Scene::meshes`, placed.
    Instance {
        mesh: u32,
        transform: Affine3,
    },
}

impl Shape {
    /// The segments that it draws one by one.
    pub fn segments(&self) -> Option<&Range<u32>> {
        match self {
            Self::Lines(segments) | Self::Cylinders { segments, .. } => Some(segments),
            _ => None,
        }
    }

    pub fn segments_mut(&mut self) -> Option<&mut Range<u32>> {
        match self {
            Self::Lines(segments) | Self::Cylinders { segments, .. } => Some(segments),
            _ => None,
        }
    }

    pub fn is_lines(&self) -> bool {
        matches!(self, Self::Line(_) | Self::Lines(_))
    }
}

/// A tube's cross-section in place: its corners are `center + p.x * x + p.y * y`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ring {
    pub center: Vec3,
    pub x: Vec3,
    pub y: Vec3,
    /// An index into `Scene::sections`.
    pub section: u32,
    /// The texture coordinate along the tube.
    pub v: f32,
    /// Whether the tube is filled here, if this is one of its ends and the section is closed.
    pub capped: bool,
    /// The segment of the span that ends here, or for a first ring that starts here.
    pub segment: u32,
}

/// Text at a point, which only pictures show.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub position: Vec3,
    pub text: String,
    pub material: u32,
}

/// A point that the live preview lets the user drag, along one axis or in the plane of two.
#[derive(Clone, Debug)]
pub(crate) struct Handle {
    pub position: Vec3,
    /// A parameter's name, and how far the point moves when the parameter grows by 1.
    pub axes: Vec<(String, Vec3)>,
    pub color: Vec3,
}
