//! Turns a scene's items into triangles.

use std::ops::Range;

use glam::{Affine3, Mat3, Vec3};

use super::axes::Segment;
use super::limb::{End, Limb};
use super::round::wound;
use super::tube::{self, tube_size};
use super::{Item, Line, Scene, Shape, cylinder};
use crate::geometry::{Mesh, triangulate};

fn slice<'a, T>(all: &'a [T], range: &Range<u32>) -> &'a [T] {
    &all[range.start as usize..range.end as usize]
}

impl Scene {
    /// Replaces `out` with one item's triangles, in the scene's coordinates.
    pub fn tessellate(&self, item: &Item, out: &mut Mesh) {
        out.clear();
        let textured = self.is_textured(item);
        match &item.shape {
            Shape::Line(_) | Shape::Lines(_) => {}
            Shape::Cylinders { segments, capped } => {
                for segment in slice(self.axes.segments(), segments) {
                    cylinder::tessellate(segment, *capped, textured, out);
                }
            }
            Shape::Limb(limb) => limb.tessellate(&self.axes, textured, out),
            Shape::Polygon(range) => {
                out.positions.extend(slice(&self.points, range));
                out.triangles.extend(triangulate(&out.positions));
            }
            Shape::Tube(range) => {
                tube::tessellate(slice(&self.rings, range), &self.sections, textured, out);
            }
            Shape::Instance { mesh, transform } => {
                place(&self.meshes[*mesh as usize], transform, out);
            }
        }
    }

    /// How many vertices and triangles [`Self::tessellate`] gives for an item. Only a polygon is
    /// triangulated to find out.
    pub fn size_of(&self, item: &Item) -> (usize, usize) {
        let textured = self.is_textured(item);
        match &item.shape {
            Shape::Line(_) | Shape::Lines(_) => (0, 0),
            Shape::Cylinders { segments, capped } => {
                let size = |it: &Segment| cylinder::size(it.sides, *capped, textured);
                let sizes = slice(self.axes.segments(), segments).iter().map(size);
                sizes.fold((0, 0), |sum, size| (sum.0 + size.0, sum.1 + size.1))
            }
            Shape::Limb(limb) => limb.size(&self.axes, textured),
            Shape::Polygon(range) => (range.len(), triangulate(slice(&self.points, range)).len()),
            Shape::Tube(range) => tube_size(slice(&self.rings, range), &self.sections, textured),
            Shape::Instance { mesh, .. } => {
                let mesh = &self.meshes[*mesh as usize];
                (mesh.positions.len(), mesh.triangles.len())
            }
        }
    }

    /// An item's plain lines.
    pub fn lines(&self, item: &Item) -> impl DoubleEndedIterator<Item = Line> {
        let (own, segments) = match item.shape {
            Shape::Line(line) => (Some(line), &[][..]),
            Shape::Lines(ref range) => (None, slice(self.axes.segments(), range)),
            _ => (None, &[][..]),
        };
        let line = |it: &Segment| Line { from: it.from, to: it.to, width: 2.0 * it.radii[0] };
        own.into_iter().chain(segments.iter().map(line))
    }

    /// Each of an item's cylinders, or each segment of its limb, and an item that is just that.
    pub fn solid_segments(&self, item: &Item) -> Vec<(&Segment, Item)> {
        match item.shape {
            Shape::Cylinders { ref segments, .. } => segments
                .clone()
                .map(|at| (&self.axes[at], item.with_segments(at..at + 1)))
                .collect(),
            Shape::Limb(limb) => {
                let piece = |(first, nth)| {
                    let start = if nth == 1 { limb.start } else { End::Open };
                    let end = if nth == limb.count { limb.end } else { End::Open };
                    let shape = Shape::Limb(Limb { first, count: 1, start, end, ..limb });
                    (&self.axes[first], Item { shape, ..*item })
                };
                limb.segments(&self.axes).zip(1..).map(piece).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn is_textured(&self, item: &Item) -> bool {
        self.materials[item.material as usize].texture.is_some()
    }
}

fn place(mesh: &Mesh, transform: &Affine3, out: &mut Mesh) {
    if *transform == Affine3::IDENTITY {
        out.positions.extend(&mesh.positions);
    } else {
        out.positions.extend(mesh.positions.iter().map(|&p| transform.transform_point3(p)));
    }
    // Unlike the inverse, the cofactors exist for a mesh that is scaled flat.
    let largest = transform.matrix3.abs().to_cols_array().into_iter().fold(0.0, f32::max);
    let Mat3 { x_axis: x, y_axis: y, z_axis: z } = transform.matrix3 / largest;
    let mirrored = x.dot(y.cross(z)) < 0.0;
    let cofactors = Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    let for_normals = if mirrored { -cofactors } else { cofactors };
    out.normals.extend(mesh.normals.iter().map(|&n| (for_normals * n).normalize_or(Vec3::Y)));
    out.triangles.extend(mesh.triangles.iter().map(|&triangle| wound(triangle, mirrored)));
    out.uvs.extend(&mesh.uvs);
    out.colors.extend(&mesh.colors);
    out.materials.extend_from_slice(&mesh.materials);
    out.face_materials.extend(&mesh.face_materials);
}
