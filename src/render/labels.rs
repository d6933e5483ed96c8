//! Writes a scene's labels over its picture.

use glam::{IVec2, Vec2, Vec3A};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

use super::color::{from_bytes, over, to_bytes};
use crate::geometry::Texture;

/// From the top of a glyph to its baseline, in pixels.
const ASCENT: f32 = 15.0;

/// Writes text whose baseline starts at a place in the picture. What the font lacks becomes `?`.
pub(super) fn write(picture: &mut Texture, text: &str, at: Vec2, color: Vec3A) {
    let size = IVec2::new(picture.width as i32, picture.height as i32);
    let glyph = |letter| get_raster(letter, FontWeight::Regular, RasterHeight::Size20);
    let mut corner = (at - Vec2::Y * ASCENT).clamp(Vec2::splat(-1e6), Vec2::splat(1e6)).as_ivec2();
    for glyph in text.chars().filter_map(|letter| glyph(letter).or_else(|| glyph('?'))) {
        if corner.x >= size.x {
            break;
        }
        for (y, row) in (corner.y..).zip(glyph.rows()) {
            for (x, &cover) in (corner.x..).zip(row) {
                if cover > 0 && (0..size.x).contains(&x) && (0..size.y).contains(&y) {
                    let pixel = &mut picture.pixels[y as usize * size.x as usize + x as usize];
                    let ink = color.extend(1.0) * (f32::from(cover) / 255.0);
                    *pixel = to_bytes(over(ink, from_bytes(*pixel)));
                }
            }
        }
        corner.x += glyph.width() as i32;
    }
}
