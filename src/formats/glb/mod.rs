//! Writes binary glTF 2.0. A repeated mesh is stored once, and placed by nodes.
//!
//! The description comes first in the file and must give each array's size and extent. So every
//! batch is tessellated twice, once to measure it and once to write it, and none is kept.

mod arrays;
mod document;
mod skin;

use std::io::{self, Write};

use glam::{Affine3, Mat3, Quat, Vec3};
use rayon::prelude::*;

use self::arrays::Layout;
use self::document::Document;
use super::batches::Batches;
use super::{png, stream};
use crate::scene::{Rig, Scene};

/// The header gives the length in 32 bits.
const MAX_FILE_BYTES: u32 = u32::MAX;

pub(crate) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    write_rigged(scene, None, out)
}

/// With a rig, all the meshes are one skin's.
pub(crate) fn write_rigged(
    scene: &Scene,
    rig: Option<&Rig>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let batches = match rig {
        Some(rig) => Batches::rigged(scene, rig),
        None => Batches::new(scene, |transform| decompose(transform).is_some()),
    };
    let measure = |batch| batches.primitives(batch).iter().map(Layout::of).collect();
    let layouts: Vec<Vec<Layout>> = batches.batches.par_iter().map(measure).collect();
    let mut document = Document::new(scene, &batches.palette);
    for (batch, layouts) in batches.batches.iter().zip(&layouts) {
        document.add_batch(batch, layouts);
    }
    let matrices = rig.map(skin::inverse_bind_matrices).unwrap_or_default();
    if let Some(rig) = rig {
        document.add_skin(rig, matrices.len());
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
    let length = file_length(json.len(), binary_length)?;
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
    out.write_all(&matrices)?;
    out.write_all(&images)
}

/// With the headers of the file and of its chunks.
fn file_length(json: usize, binary: usize) -> io::Result<u32> {
    let length = 20 + json as u64 + if binary > 0 { 8 + binary as u64 } else { 0 };
    if length > u64::from(MAX_FILE_BYTES) {
        return Err(io::Error::other("GLB holds at most 4 GB; PLY and OBJ have no such limit"));
    }
    Ok(length as u32)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_may_be_as_long_as_its_header_can_count() {
        let fullest = MAX_FILE_BYTES as usize - 28 - 400;
        assert_eq!(file_length(400, fullest).unwrap(), MAX_FILE_BYTES);
        assert!(file_length(400, fullest + 1).unwrap_err().to_string().contains("at most 4 GB"));
    }
}
