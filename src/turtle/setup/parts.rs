//! The things that a view names.

use std::sync::Arc;

use crate::builtins::{CallError, Environment, Text};
use crate::formats::cpfg::image;
use crate::formats::cpfg::surface::Surface;
use crate::geometry::{Curve, Texture};

/// How segments are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::turtle) enum Lines {
    Pixel,
    Ribbon,
    Cylinder,
}

/// The cross-section of a tube of radius 1. Its x lies along the turtle's up and its y along the
/// turtle's right.
#[derive(Debug)]
pub(in crate::turtle) struct Contour {
    pub curve: Curve,
    /// Its own points are the tube's corners. Otherwise it is cut into the turtle's sides.
    pub keeps_points: bool,
}

impl Contour {
    /// A curve of the grammar, whose x is the turtle's right.
    pub fn of_curve(curve: &Curve) -> Self {
        let distinct = Curve::polyline(curve.distinct_points(), curve.is_closed());
        let curve = distinct.as_ref().unwrap_or(curve).map(glam::Vec3Swizzles::yxz);
        Self { curve, keeps_points: true }
    }
}

#[derive(Clone, Debug)]
pub(in crate::turtle) struct ViewTexture {
    pub image: Option<Arc<Texture>>,
    /// It takes the place of the colour, where otherwise it multiplies it.
    pub is_decal: bool,
    /// It spans a whole surface, where otherwise it spans each patch.
    pub spans_surface: bool,
    /// How much it is stretched along a tube.
    pub ratio: f32,
}

impl ViewTexture {
    pub fn of(image: Option<Arc<Texture>>) -> Self {
        Self { image, is_decal: false, spans_surface: false, ratio: 1.0 }
    }
}

#[derive(Clone, Debug)]
pub(in crate::turtle) struct ViewSurface {
    pub surface: Arc<Surface>,
    /// Its own texture, which `@Tx` does not change.
    pub texture: Option<OwnTexture>,
}

#[derive(Clone, Debug)]
pub(in crate::turtle) enum OwnTexture {
    Numbered(usize),
    /// An index into `Setup::surface_textures`.
    Image(u32),
}

pub(in crate::turtle) fn load_texture(
    path: &Text,
    environment: &Environment,
) -> Result<Arc<Texture>, CallError> {
    let file = environment.files.read(&path.origin, &path.text)?;
    let texture = image::read(&file.bytes, environment.limits.pixels);
    texture.map(Arc::new).map_err(|error| format!("`{}`: {error}", path.text).into())
}
