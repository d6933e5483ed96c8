//! Writes binary PLY: coloured vertices, triangles, and lines as edges.

use std::io::{self, Write};

use glam::{Affine3A, Vec3};

use crate::formats::palette::bytes;
use crate::formats::plan::{Counts, Need, Piece, Plan};
use crate::scene::Scene;

pub(crate) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let plan = Plan::new(scene);
    let total = plan.total();
    if i32::try_from(total.vertices).is_err() {
        return Err(io::Error::other("PLY cannot index so many vertices"));
    }
    header(total, out)?;
    let flat_color = |piece: &Piece| plan.palette.flat_color(piece.item);
    plan.write(out, Need::Vertices, |piece, out| vertices(piece, flat_color(piece), out))?;
    if total.triangles > 0 {
        plan.write(out, Need::Triangles, faces)?;
    }
    if total.lines > 0 {
        plan.write(out, Need::Lines, edge)?;
    }
    Ok(())
}

fn header(total: Counts, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "ply\nformat binary_little_endian 1.0\ncomment lsc")?;
    writeln!(out, "element vertex {}", total.vertices)?;
    writeln!(out, "property float x\nproperty float y\nproperty float z")?;
    writeln!(out, "property uchar red\nproperty uchar green\nproperty uchar blue")?;
    writeln!(out, "element face {}\nproperty list uchar int vertex_indices", total.triangles)?;
    if total.lines > 0 {
        writeln!(out, "element edge {}\nproperty int vertex1\nproperty int vertex2", total.lines)?;
    }
    writeln!(out, "end_header")
}

/// Appends `count` rows of `N` bytes, to be filled in.
fn rows<const N: usize>(out: &mut Vec<u8>, count: usize) -> &mut [[u8; N]] {
    let start = out.len();
    out.resize(start + N * count, 0);
    out[start..].as_chunks_mut().0
}

#[inline]
fn put([a, b, c]: [u32; 3], row: &mut [u8]) {
    row[..4].copy_from_slice(&a.to_le_bytes());
    row[4..8].copy_from_slice(&b.to_le_bytes());
    row[8..12].copy_from_slice(&c.to_le_bytes());
}

fn vertices(piece: &Piece, flat_color: Vec3, out: &mut Vec<u8>) {
    let positions = &piece.mesh.positions[piece.vertices.clone()];
    let (rows, flat_color) = (rows::<15>(out, positions.len()), bytes(flat_color));
    let transform = piece.transform.copied().map(Affine3A::from);
    for (row, &position) in rows.iter_mut().zip(positions) {
        let Vec3 { x, y, z } = transform.map_or(position, |it| it.transform_point3(position));
        put([x.to_bits(), y.to_bits(), z.to_bits()], row);
        row[12..].copy_from_slice(&flat_color);
    }
    let colors = piece.mesh.colors.get(piece.vertices.clone()).unwrap_or_default();
    for (row, &color) in rows.iter_mut().zip(colors) {
        row[12..].copy_from_slice(&bytes(color));
    }
}

fn faces(piece: &Piece, out: &mut Vec<u8>) {
    let triangles = &piece.mesh.triangles[piece.triangles.clone()];
    let first = piece.before.vertices as u32;
    let is_mirrored = piece.transform.is_some_and(|it| it.matrix3.as_dmat3().determinant() < 0.0);
    for (row, &[a, b, c]) in rows::<13>(out, triangles.len()).iter_mut().zip(triangles) {
        row[0] = 3;
        let (b, c) = if is_mirrored { (c, b) } else { (b, c) };
        put([first + a, first + b, first + c], &mut row[1..]);
    }
}

fn edge(piece: &Piece, out: &mut Vec<u8>) {
    for end in piece.lines().flatten() {
        out.extend((end as u32).to_le_bytes());
    }
}
