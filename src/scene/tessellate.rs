//! Turns a scene's items into triangles.

use std::f32::consts::TAU;
use std::ops::Range;
use std::sync::OnceLock;

use glam::{Affine3, DVec3, Mat3, Vec2, Vec3};

use super::tube::{self, tube_size, wound};
use super::{Item, Scene, Shape};
use crate::geometry::spline::unit_circle;
use crate::geometry::{Mesh, triangulate};
use crate::limits::MAX_SIDES;

fn slice<'a, T>(all: &'a [T], range: &Range<u32>) -> &'a [T] {
    &all[range.start as usize..range.end as usize]
}

impl Scene {
    /// Replaces `out` with one item's triangles, in the scene's coordinates.
    pub fn tessellate(&self, item: &Item, out: &mut Mesh) {
        out.clear();
        let textured = self.is_textured(item);
        match &item.shape {
            Shape::Line { .. } => {}
            &Shape::Cone { from, to, left, radii, sides, capped } => {
                // Doubles, since the square of a length may not fit an `f32`.
                let axis = (to - from).as_dvec3().normalize_or(DVec3::Y).as_vec3();
                // Rounding may tilt a very short segment against its frame.
                let left = (left - axis * left.dot(axis)).try_normalize();
                let left = left.unwrap_or_else(|| axis.any_orthonormal_vector());
                let cone = Cone { ends: [from, to], axis, left, radii, textured };
                match sides {
                    2 => cone.ribbon(out),
                    _ => cone.solid(circle(sides), capped, out),
                }
            }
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
            Shape::Line { .. } => (0, 0),
            Shape::Cone { sides: 2, .. } => (4, 2),
            &Shape::Cone { sides, capped, .. } => {
                let ring = usize::from(sides) * (1 + usize::from(capped)) + usize::from(textured);
                (2 * ring, cone_triangles(sides, capped) as usize)
            }
            Shape::Polygon(range) => (range.len(), triangulate(slice(&self.points, range)).len()),
            Shape::Tube(range) => tube_size(slice(&self.rings, range), &self.sections, textured),
            Shape::Instance { mesh, .. } => {
                let mesh = &self.meshes[*mesh as usize];
                (mesh.positions.len(), mesh.triangles.len())
            }
        }
    }

    fn is_textured(&self, item: &Item) -> bool {
        self.materials[item.material as usize].texture.is_some()
    }
}

pub(crate) fn cone_triangles(sides: u16, capped: bool) -> u32 {
    let sides = u32::from(sides);
    match sides {
        2 => 2,
        _ if capped => 4 * sides - 4,
        _ => 2 * sides,
    }
}

/// The corners of a regular polygon, computed once for each count.
fn circle(sides: u16) -> &'static [Vec2] {
    static CIRCLES: [OnceLock<Vec<Vec2>>; MAX_SIDES + 1] =
        [const { OnceLock::new() }; MAX_SIDES + 1];
    let corner = |side| unit_circle(360.0 * f64::from(side) / f64::from(sides)).as_vec2();
    CIRCLES[usize::from(sides)].get_or_init(|| (0..sides).map(corner).collect())
}

struct Cone {
    ends: [Vec3; 2],
    axis: Vec3,
    left: Vec3,
    radii: [f32; 2],
    textured: bool,
}

impl Cone {
    fn length(&self) -> f32 {
        (self.ends[1] - self.ends[0]).dot(self.axis)
    }

    fn ribbon(&self, out: &mut Mesh) {
        for (end, side) in [(0, 1.0), (0, -1.0), (1, -1.0), (1, 1.0)] {
            out.positions.push(self.ends[end] + self.left * (side * self.radii[end]));
            out.normals.push(self.axis.cross(self.left).normalize_or(Vec3::Z));
            out.uvs.extend(self.textured.then_some(Vec2::new(0.5 - side / 2.0, end as f32)));
        }
        out.triangles.extend([[0, 1, 2], [0, 2, 3]]);
    }

    fn solid(&self, circle: &[Vec2], capped: bool, out: &mut Mesh) {
        let sides = circle.len() as u32;
        let count = sides + u32::from(self.textured);
        let across = self.axis.cross(self.left);
        let slope =
            Vec2::new(1.0, (self.radii[0] - self.radii[1]) / self.length()).normalize_or(Vec2::X);
        // A texture keeps its proportions around the cone.
        let reach = self.length() / (TAU * self.radii[0].max(self.radii[1]));
        for (end, v) in [(0, 0.0), (1, if reach.is_finite() { reach } else { 1.0 })] {
            for (side, corner) in (0..count).zip(circle.iter().cycle()) {
                let outward = self.left * corner.x + across * corner.y;
                out.positions.push(self.ends[end] + outward * self.radii[end]);
                out.normals.push(outward * slope.x + self.axis * slope.y);
                out.uvs.extend(self.textured.then(|| Vec2::new(side as f32 / sides as f32, v)));
            }
        }
        for a in 0..sides {
            let b = if a + 1 == count { 0 } else { a + 1 };
            out.triangles.extend([[a, b, b + count], [a, b + count, a + count]]);
        }
        if capped {
            self.cap(circle, 0, out);
            self.cap(circle, count as usize, out);
        }
    }

    /// Fills the ring of vertices that starts at `ring`.
    fn cap(&self, circle: &[Vec2], ring: usize, out: &mut Mesh) {
        let base = out.positions.len() as u32;
        out.positions.extend_from_within(ring..ring + circle.len());
        out.normals.resize(out.positions.len(), if ring == 0 { -self.axis } else { self.axis });
        out.uvs.extend(circle.iter().filter(|_| self.textured).map(|&point| point / 2.0 + 0.5));
        let fan = |corner| wound([base, base + corner - 1, base + corner], ring == 0);
        out.triangles.extend((2..circle.len() as u32).map(fan));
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
