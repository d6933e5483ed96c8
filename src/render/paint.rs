//! A material, made ready for drawing.

use std::sync::Arc;

use glam::{Vec2, Vec3A, Vec4};

use super::color::{from_bytes, linear};
use crate::geometry::{Material, Phong, Texture};
use crate::scene::FixedLighting;

/// How much of what lies behind a surface it hides.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum AlphaMode {
    Solid,
    /// Solid, but for the holes in its texture.
    Cutout,
    Translucent,
}

pub(super) struct Paint {
    /// The front and the back, in sRGB.
    pub colors: [Vec3A; 2],
    /// In linear light.
    pub emission: Vec3A,
    pub opacity: f32,
    pub roughness: f32,
    pub metallic: f32,
    pub texture: Option<Arc<Texture>>,
    /// The front and the back, if it is shown under fixed lighting.
    pub phong: Option<Arc<[Phong; 2]>>,
    pub cover: AlphaMode,
    /// The grammar chose no colour.
    pub is_default: bool,
}

impl Paint {
    /// `texture_cover` is [`alpha_mode_of`] the material's texture.
    pub fn new(
        material: &Material,
        texture_cover: AlphaMode,
        fixed: Option<&FixedLighting>,
    ) -> Self {
        let unit = |value: f32| if value > 0.0 { value.min(1.0) } else { 0.0 };
        let colors = [material.color, material.back_color.unwrap_or(material.color)];
        let phong = fixed.and(material.phong.clone());
        let is_opaque = phong.is_some() && fixed.is_some_and(|fixed| fixed.shadow.is_some());
        let opacity = if is_opaque { 1.0 } else { material.opacity };
        Self {
            phong,
            colors: colors.map(|color| color.map(unit).into()),
            emission: linear(material.emission.into()),
            opacity: unit(opacity),
            roughness: unit(material.roughness),
            metallic: unit(material.metallic),
            texture: material.texture.clone().filter(|texture| !texture.pixels.is_empty()),
            cover: if opacity < 1.0 { AlphaMode::Translucent } else { texture_cover },
            is_default: material.color == Material::default().color,
        }
    }
}

/// A texture that is half clear only along the rims of its holes is a cutout.
pub(super) fn alpha_mode_of(texture: &Texture) -> AlphaMode {
    let count = |alphas: std::ops::RangeInclusive<u8>| {
        texture.pixels.iter().filter(|pixel| alphas.contains(&pixel[3])).count()
    };
    let (solid, partial) = (count(240..=255), count(16..=239));
    if solid == texture.pixels.len() {
        AlphaMode::Solid
    } else if partial * 3 > solid {
        AlphaMode::Translucent
    } else {
        AlphaMode::Cutout
    }
}

/// The blend of the four texels around `uv`, multiplied by its alpha.
pub(super) fn texel(texture: &Texture, uv: Vec2) -> Vec4 {
    let (width, height) = (texture.width as usize, texture.height as usize);
    let size = Vec2::new(width as f32, height as f32);
    let at = Vec2::new(uv.x, -uv.y).fract_gl() * size + size - 0.5;
    let (x, y) = (at.x as usize, at.y as usize);
    let pixel = |x: usize, y: usize| from_bytes(texture.pixels[y % height * width + x % width]);
    let row = |y| pixel(x % width, y).lerp(pixel(x % width + 1, y), at.x - x as f32);
    row(y % height).lerp(row(y % height + 1), at.y - y as f32)
}
