//! Turns a scene's items into triangles.

use std::f32::consts::TAU;
use std::ops::Range;

use glam::{Affine3, Vec2, Vec3};

use super::{Item, Ring, Scene, Shape};
use crate::geometry::{Mesh, triangulate};

fn slice<'a, T>(all: &'a [T], range: &Range<u32>) -> &'a [T] {
    &all[range.start as usize..range.end as usize]
}

impl Scene {
    /// Replaces `out` with one item's triangles, in the scene's coordinates.
    pub fn tessellate(&self, item: &Item, out: &mut Mesh) {
        out.clear();
        let textured = self.materials[item.material as usize].texture.is_some();
        match &item.shape {
            Shape::Line { .. } => {}
            &Shape::Cone { from, to, left, radii, sides, .. } => {
                let axis = (to - from).normalize_or_zero();
                for (v, (center, radius)) in [from, to].into_iter().zip(radii).enumerate() {
                    for side in 0..u32::from(sides) + u32::from(textured) {
                        let u = side as f32 / f32::from(sides);
                        let (sin, cos) = libm::sincosf(TAU * u);
                        let normal = left * cos + axis.cross(left) * sin;
                        out.positions.push(center + normal * radius);
                        out.normals.push(normal);
                        out.uvs.extend(textured.then_some(Vec2::new(u, v as f32)));
                    }
                }
                join_rings(out, 2, !textured);
            }
            Shape::Polygon(range) => {
                out.positions.extend(slice(&self.points, range));
                out.triangles = triangulate(&out.positions);
            }
            Shape::Tube(range) => self.tube(slice(&self.rings, range), out),
            Shape::Instance { mesh, transform } => {
                place(&self.meshes[*mesh as usize], transform, out);
            }
        }
    }

    /// How many vertices and triangles [`Self::tessellate`] gives for an item.
    pub fn size_of(&self, item: &Item) -> (usize, usize) {
        let mut mesh = Mesh::default();
        self.tessellate(item, &mut mesh);
        (mesh.positions.len(), mesh.triangles.len())
    }

    fn tube(&self, rings: &[Ring], out: &mut Mesh) {
        let mut closed = true;
        for ring in rings {
            let section = &self.sections[ring.section as usize];
            closed = section.closed;
            let corner = |p: &Vec2| -> Vec3 { ring.center + ring.x * p.x + ring.y * p.y };
            out.positions.extend(section.points.iter().map(corner));
        }
        join_rings(out, rings.len() as u32, closed);
    }
}

fn join_rings(out: &mut Mesh, rings: u32, closed: bool) {
    let count = out.positions.len() as u32 / rings;
    for base in (0..rings - 1).map(|ring| ring * count) {
        for side in 0..count - u32::from(!closed) {
            let (a, b) = (base + side, base + (side + 1) % count);
            out.triangles.extend([[a, b, b + count], [a, b + count, a + count]]);
        }
    }
}

fn place(mesh: &Mesh, transform: &Affine3, out: &mut Mesh) {
    out.positions.extend(mesh.positions.iter().map(|&p| transform.transform_point3(p)));
    let for_normals = transform.matrix3.inverse().transpose();
    out.normals.extend(mesh.normals.iter().map(|&n| (for_normals * n).normalize_or(Vec3::Y)));
    let mirrored = transform.matrix3.determinant() < 0.0;
    let wound = |&[a, b, c]: &[u32; 3]| if mirrored { [a, c, b] } else { [a, b, c] };
    out.triangles.extend(mesh.triangles.iter().map(wound));
    out.uvs.extend(&mesh.uvs);
    out.colors.extend(&mesh.colors);
    out.materials.extend_from_slice(&mesh.materials);
    out.face_materials.extend(&mesh.face_materials);
}
