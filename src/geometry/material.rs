//! How a surface looks.

use std::sync::Arc;

use glam::Vec3;

/// Colours throughout are sRGB, each channel from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Material {
    /// The user's name for it; may be empty.
    pub name: String,
    pub color: Vec3,
    /// The colour of the back side, where it differs.
    pub back_color: Option<Vec3>,
    pub emission: Vec3,
    pub opacity: f32,
    /// 0 is a mirror, 1 is matte.
    pub roughness: f32,
    pub metallic: f32,
    /// Multiplies `color`, where the surface has texture coordinates.
    pub texture: Option<Arc<Texture>>,
    /// The front and the back as cpfg states them, of which the other fields are a likeness.
    pub phong: Option<Arc<[Phong; 2]>>,
}

/// A material of OpenGL's fixed lighting.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Phong {
    pub ambient: Vec3,
    pub diffuse: Vec3,
    pub specular: Vec3,
    pub emission: Vec3,
    pub shininess: f32,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: String::new(),
            color: Vec3::splat(0.75),
            back_color: None,
            emission: Vec3::ZERO,
            opacity: 1.0,
            roughness: 0.7,
            metallic: 0.0,
            texture: None,
            phong: None,
        }
    }
}

/// An sRGB image with alpha, top row first. It repeats, and v = 0 is its bottom edge, as in OBJ.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texture {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<[u8; 4]>,
}
