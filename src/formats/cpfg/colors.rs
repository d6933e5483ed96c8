//! Colour maps (`.map`) and material tables (`.mat`).

use glam::Vec3;

use crate::formats::ReadError;
use crate::geometry::{Material, Phong};

/// The entries of one file.
pub(crate) const BANK: usize = 256;

const MATERIAL_BYTES: usize = 15;

fn color(bytes: &[u8]) -> Vec3 {
    Vec3::new(bytes[0].into(), bytes[1].into(), bytes[2].into()) / 255.0
}

/// Each colour with its index.
pub(crate) fn read_map(bytes: &[u8]) -> Result<Vec<(u8, Material)>, ReadError> {
    if bytes.len() != 3 * BANK {
        return Err(
            format!("a colour map has {} bytes, but this has {}", 3 * BANK, bytes.len()).into()
        );
    }
    let plain = |bytes| Material { color: color(bytes), ..Material::default() };
    Ok((0..=u8::MAX).zip(bytes.chunks(3).map(plain)).collect())
}

/// Each material with its index.
pub(crate) fn read_materials(bytes: &[u8]) -> Result<Vec<(u8, Material)>, ReadError> {
    let (records, rest) = bytes.as_chunks::<MATERIAL_BYTES>();
    if records.is_empty() || !rest.is_empty() {
        let size = bytes.len();
        return Err(
            format!("a material has {MATERIAL_BYTES} bytes, but this file has {size}").into()
        );
    }
    Ok(records.iter().map(|record| (record[0], material(record))).collect())
}

fn material(record: &[u8; MATERIAL_BYTES]) -> Material {
    let [ambient, diffuse, emission, specular] = [2, 5, 8, 11].map(|at| color(&record[at..]));
    let opacity = 1.0 - f32::from(record[1]) / 255.0;
    Material { opacity, ..from_opengl([ambient, diffuse, specular, emission], record[14].into()) }
}

/// The one colour that stands for an ambient and a diffuse one.
pub(crate) fn blend(ambient: Vec3, diffuse: Vec3) -> Vec3 {
    // cpfg's lights add all of the ambient colour, and on average some of the diffuse.
    let lit = (ambient + 0.6 * diffuse).min(Vec3::ONE);
    lit / lit.max_element().max(f32::MIN_POSITIVE) * lit.max(diffuse).max_element()
}

/// The nearest material to one of OpenGL's fixed lighting.
pub(super) fn from_opengl(colors: [Vec3; 4], shininess: f32) -> Material {
    let [ambient, diffuse, specular, emission] = colors.map(|c| c.clamp(Vec3::ZERO, Vec3::ONE));
    let color = blend(ambient, diffuse);
    let glossy = (2.0 / (shininess.max(0.0) + 2.0)).sqrt().sqrt();
    let roughness = 1.0 + (glossy - 1.0) * specular.max_element().sqrt();
    let phong =
        Phong { ambient, diffuse, specular, emission, shininess: shininess.clamp(0.0, 128.0) };
    Material { color, emission, roughness, phong: Some([phong; 2].into()), ..Material::default() }
}
