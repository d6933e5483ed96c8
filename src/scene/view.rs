//! How a model asks to be pictured. What it leaves open, the renderer chooses.

use glam::Vec3;

use crate::geometry::Bounds;

#[derive(Clone, Debug, Default)]
pub(crate) struct View {
    pub camera: Camera,
    /// With none, the renderer lights the scene itself.
    pub lights: Vec<Light>,
    /// The lights for the materials that have a [`Phong`](crate::geometry::Phong).
    pub fixed_lighting: Option<FixedLighting>,
    pub background: Option<Vec3>,
    /// `shaded`, `toon` or `ink`.
    pub style: Option<String>,
    /// The colours of the toon style's bands, darkest or farthest first.
    pub palette: Vec<Vec3>,
    /// The toon style's bands follow depth, not light.
    pub bands_by_depth: bool,
    /// Surfaces show their plain colour, with no lighting.
    pub unlit: bool,
    /// Whether the model stands on a floor that takes its shadow.
    pub ground: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Camera {
    /// From the model toward the eye.
    pub direction: Option<Vec3>,
    /// The eye's own place. Without it the picture frames itself.
    pub eye: Option<Vec3>,
    /// The point looked at; by default the model's centre.
    pub target: Option<Vec3>,
    pub projection: Option<Projection>,
    /// Turns the picture, in degrees counter-clockwise.
    pub roll: f32,
    /// Scales the model in the picture; 1 just fits it.
    pub zoom: Option<f32>,
    /// The box to frame, in place of the model's.
    pub frame: Option<Bounds>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Projection {
    Parallel,
    /// With the vertical field of view in degrees.
    Perspective(f32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Light {
    /// The direction toward the light, or its position if it is a point.
    pub vector: Vec3,
    pub is_point: bool,
    /// `vector` is in the camera's frame (x right, y up, z toward the eye), not the scene's.
    pub follows_camera: bool,
    pub color: Vec3,
}

/// The lights of OpenGL's fixed lighting.
#[derive(Clone, Debug)]
pub(crate) struct FixedLighting {
    pub lights: Vec<FixedLight>,
    /// What a shadow leaves of the first light, if that casts any. Then all surfaces are opaque.
    pub shadow: Option<Vec3>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FixedLight {
    /// The direction toward the light, or its position if it is a point.
    pub vector: Vec3,
    pub is_point: bool,
    pub ambient: Vec3,
    pub diffuse: Vec3,
    pub specular: Vec3,
    pub spot: Option<Spot>,
    /// A point's light is divided by these, times 1, the distance and its square.
    pub attenuation: Vec3,
}

/// The cone that a point's light is kept to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    pub direction: Vec3,
    /// The light fades with this power of the cosine to the axis.
    pub exponent: f32,
    pub least_cosine: f32,
}
