//! What the turtle drew: primitives and instances. Triangles are made when a writer asks.

mod color;
mod flatten;
mod section;
mod tessellate;
mod tube;
mod view;

use std::ops::Range;
use std::sync::Arc;

use glam::{Affine3, Vec3};

use crate::geometry::{Bounds, Material, Mesh};
pub(crate) use color::parse_color;
pub(crate) use section::Section;
pub(crate) use tessellate::cone_triangles;
pub(crate) use tube::tube_size;
pub(crate) use view::{Camera, Light, Projection, View};

#[derive(Clone, Debug)]
pub(crate) struct Scene {
    /// In the order they were drawn.
    pub items: Vec<Item>,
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

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub shape: Shape,
    pub material: u32,
    pub part: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// A plain line, which has no triangles. Its width is in pixels.
    Line { from: Vec3, to: Vec3, width: f32 },
    /// A tapered cylinder. `left` is the unit direction of its first corner.
    /// With two sides it is a flat ribbon.
    Cone { from: Vec3, to: Vec3, left: Vec3, radii: [f32; 2], sides: u16, capped: bool },
    /// A filled polygon over a range of `Scene::points`.
    Polygon(Range<u32>),
    /// A generalized cylinder over a range of `Scene::rings`, whose sections have equal counts.
    Tube(Range<u32>),
    /// One of `Scene::meshes`, placed.
    Instance { mesh: u32, transform: Affine3 },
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
