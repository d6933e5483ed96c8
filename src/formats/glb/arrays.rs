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
    /// In the order that they are written.
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Attribute {
    Position,
    Normal,
    Uv,
    Color,
    Joints,
    Weights,
}

impl Attribute {
    /// Its name in glTF, how many numbers a vertex has of it, and the bytes of each.
    pub fn form(self) -> (&'static str, usize, usize) {
        match self {
            Self::Position => ("POSITION", 3, 4),
            Self::Normal => ("NORMAL", 3, 4),
            Self::Uv => ("TEXCOORD_0", 2, 4),
            Self::Color => ("COLOR_0", 3, 4),
            Self::Joints => ("JOINTS_0", 4, 2),
            Self::Weights => ("WEIGHTS_0", 4, 2),
        }
    }
}

impl Layout {
    pub fn of(primitive: &Primitive) -> Self {
        let Primitive { positions, normals, uvs, colors, influences, .. } = primitive;
        let attributes = [
            (positions.len(), Attribute::Position),
            (normals.len(), Attribute::Normal),
            (uvs.len(), Attribute::Uv),
            (colors.len(), Attribute::Color),
            (influences.len(), Attribute::Joints),
            (influences.len(), Attribute::Weights),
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
}

/// The bytes of one index. The largest value of each size is reserved.
pub(super) fn index_size(vertices: usize) -> usize {
    if vertices <= usize::from(u16::MAX) { 2 } else { 4 }
}

/// Appends the attributes and then the indices, padded to a multiple of four bytes.
pub(super) fn write(primitive: &Primitive, out: &mut Vec<u8>) {
    let Primitive { positions, normals, uvs, colors, influences, indices, .. } = primitive;
    let vectors = positions.iter().chain(normals).flat_map(|vector| vector.to_array());
    // In glTF, v runs down from the top of the image.
    let uvs = uvs.iter().flat_map(|&Vec2 { x, y }| [x, 1.0 - y]);
    let colors = colors.iter().flat_map(|&color| linear(color).to_array());
    vectors.chain(uvs).chain(colors).for_each(|number| out.extend(number.to_le_bytes()));
    let bones = influences.iter().flat_map(|influence| influence.bones);
    let weights = influences.iter().flat_map(|influence| influence.weights);
    bones.chain(weights).for_each(|number| out.extend(number.to_le_bytes()));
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
