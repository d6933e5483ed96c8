//! A primitive's arrays in the binary chunk: their layout, and their bytes.

use glam::Vec2;

use crate::formats::batches::Primitive;
use crate::geometry::Bounds;
use glam::Vec3;

/// What the description must say of a primitive.
pub(super) struct Layout {
    pub material: u32,
    pub is_lines: bool,
    pub bounds: Bounds,
    pub vertices: usize,
    pub indices: usize,
    /// The name and the width in floats of each attribute, in the order that they are written.
    pub attributes: Vec<(&'static str, usize)>,
}

impl Layout {
    pub fn of(primitive: &Primitive) -> Self {
        let Primitive { positions, normals, uvs, colors, .. } = primitive;
        let attributes = [
            (positions.len(), ("POSITION", 3)),
            (normals.len(), ("NORMAL", 3)),
            (uvs.len(), ("TEXCOORD_0", 2)),
            (colors.len(), ("COLOR_0", 3)),
        ];
        Self {
            material: primitive.material,
            is_lines: primitive.is_lines,
            bounds: Bounds::of(positions.iter().copied()),
            vertices: positions.len(),
            indices: primitive.indices.len(),
            attributes: attributes.iter().filter(|list| list.0 > 0).map(|list| list.1).collect(),
        }
    }

    pub fn has(&self, attribute: &str) -> bool {
        self.attributes.iter().any(|(name, _)| *name == attribute)
    }
}

/// The bytes of one index. The largest value of each size is reserved.
pub(super) fn index_size(vertices: usize) -> usize {
    if vertices <= usize::from(u16::MAX) { 2 } else { 4 }
}

/// Appends the attributes and then the indices, padded to a multiple of four bytes.
pub(super) fn write(primitive: &Primitive, out: &mut Vec<u8>) {
    let Primitive { positions, normals, uvs, colors, indices, .. } = primitive;
    let vectors = positions.iter().chain(normals).flat_map(|vector| vector.to_array());
    // In glTF, v runs down from the top of the image.
    let uvs = uvs.iter().flat_map(|&Vec2 { x, y }| [x, 1.0 - y]);
    let colors = colors.iter().flat_map(|&color| linear(color).to_array());
    vectors.chain(uvs).chain(colors).for_each(|number| out.extend(number.to_le_bytes()));
    match index_size(positions.len()) {
        2 => out.extend(indices.iter().flat_map(|&index| (index as u16).to_le_bytes())),
        _ => out.extend(indices.iter().flat_map(|index| index.to_le_bytes())),
    }
    out.resize(out.len().next_multiple_of(4), 0);
}

/// glTF's colours are linear.
pub(super) fn linear(color: Vec3) -> Vec3 {
    color.clamp(Vec3::ZERO, Vec3::ONE).map(|channel| match channel {
        ..=0.04045 => channel / 12.92,
        _ => libm::powf((channel + 0.055) / 1.055, 2.4).min(1.0),
    })
}
