//! Writes binary glTF 2.0. A repeated mesh is stored once, and placed by nodes.
//!
//! The description comes first in the file and must give each array's size and extent. So every
//! batch is tessellated twice, once to measure it and once to write it, and none is kept.

mod arrays;
mod document;

use std::io::{self, Write};

use glam::{Affine3, Mat3, Quat, Vec3};
use rayon::prelude::*;

use self::arrays::Layout;
use self::document::Document;
use super::batches::Batches;
use super::{png, stream};
use crate::scene::Scene;

pub(crate) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let batches = Batches::new(scene, |transform| decompose(transform).is_some());
    let measure = |batch| batches.primitives(batch).iter().map(Layout::of).collect();
    let layouts: Vec<Vec<Layout>> = batches.batches.par_iter().map(measure).collect();
    let mut document = Document::new(scene, &batches.palette);
    for (batch, layouts) in batches.batches.iter().zip(&layouts) {
        document.add_batch(batch, layouts);
    }
    let mut images = Vec::new();
    for texture in &batches.palette.textures {
        let start = images.len();
        png::encode(texture, &mut images)?;
        document.add_image(images.len() - start);
        images.resize(images.len().next_multiple_of(4), 0);
    }
    let (mut json, binary_length) = document.finish()?;
    json.resize(json.len().next_multiple_of(4), b' ');
    let binary_chunk = if binary_length > 0 { 8 + binary_length } else { 0 };
    let length = u32::try_from(20 + json.len() + binary_chunk)
        .map_err(|_| io::Error::other("GLB holds at most 4 GB; PLY and OBJ have no such limit"))?;
    let number = |number: usize| (number as u32).to_le_bytes();
    let header = [*b"glTF", number(2), length.to_le_bytes(), number(json.len()), *b"JSON"];
    out.write_all(header.as_flattened())?;
    out.write_all(&json)?;
    if binary_length > 0 {
        out.write_all([number(binary_length), *b"BIN\0"].as_flattened())?;
    }
    stream::in_order(batches.batches.iter(), out, |batch, bytes| {
        batches.primitives(batch).iter().for_each(|primitive| arrays::write(primitive, bytes));
    })?;
    out.write_all(&images)
}

/// A node can scale, turn and move, in that order. `None` for a transform that shears or flattens.
fn decompose(transform: &Affine3) -> Option<(Vec3, [f32; 4], Vec3)> {
    let Mat3 { x_axis, y_axis, z_axis } = transform.matrix3;
    let [x, y, z] = [x_axis.try_normalize()?, y_axis.try_normalize()?, z_axis.try_normalize()?];
    if Vec3::new(x.dot(y), y.dot(z), z.dot(x)).abs().max_element() > 1e-4 {
        return None;
    }
    let mirror = x.cross(y).dot(z).signum();
    let scale = Vec3::new(x_axis.length() * mirror, y_axis.length(), z_axis.length());
    let rotation = Quat::from_mat3(&Mat3::from_cols(x * mirror, y, z)).normalize();
    Some((scale, rotation.to_array().map(|part| part.clamp(-1.0, 1.0)), transform.translation))
}

/// glTF's colours are linear.
fn linear(color: Vec3) -> Vec3 {
    color.clamp(Vec3::ZERO, Vec3::ONE).map(|channel| match channel {
        ..=0.04045 => channel / 12.92,
        _ => libm::powf((channel + 0.055) / 1.055, 2.4).min(1.0),
    })
}
