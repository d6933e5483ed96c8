//! Normals for a mesh that has none: smooth, except across creases.

use glam::{Vec3, Vec3A};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Mesh;

/// A point where more faces meet is a tip, and is left sharp.
const MAX_SMOOTHED_FACES: usize = 64;

struct Face {
    normal: Vec3A,
    area: f32,
    /// The cosine of the widest angle to a neighbour that is still smoothed over.
    crease: f32,
}

impl Face {
    /// The corners are in units of the mesh's size.
    fn new([a, b, c]: [Vec3A; 3]) -> Self {
        let cross = (b - a).cross(c - a);
        let area = cross.length();
        let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
        // Broad faces are meant to be flat, as a roof's are; small ones stand for a curve.
        let crease = match area / longest.sqrt() {
            0.12.. => 0.985,
            0.03.. => 0.85,
            _ => 0.74,
        };
        Self { normal: cross.normalize_or_zero(), area, crease }
    }
}

/// The corners of the triangles, as `3 * triangle + corner`, grouped by their position.
struct Fans {
    of_vertex: Vec<u32>,
    starts: Vec<u32>,
    corners: Vec<u32>,
}

impl Fans {
    fn new(mesh: &Mesh) -> Self {
        let mut known = FxHashMap::default();
        known.reserve(mesh.positions.len());
        let weld = |p: &Vec3| {
            let next = known.len() as u32;
            *known.entry((*p + Vec3::ZERO).to_array().map(f32::to_bits)).or_insert(next)
        };
        let of_vertex: Vec<u32> = mesh.positions.iter().map(weld).collect();
        let vertices = mesh.triangles.as_flattened();
        let mut starts = vec![0; known.len() + 1];
        for &vertex in vertices {
            starts[of_vertex[vertex as usize] as usize] += 1;
        }
        for fan in 1..starts.len() {
            starts[fan] += starts[fan - 1];
        }
        let mut corners = vec![0; vertices.len()];
        for (corner, &vertex) in vertices.iter().enumerate() {
            let start = &mut starts[of_vertex[vertex as usize] as usize];
            *start -= 1;
            corners[*start as usize] = corner as u32;
        }
        Self { of_vertex, starts, corners }
    }

    fn around(&self, vertex: u32) -> &[u32] {
        let fan = self.of_vertex[vertex as usize] as usize;
        &self.corners[self.starts[fan] as usize..self.starts[fan + 1] as usize]
    }
}

/// The normal at each corner of each triangle.
pub(crate) fn corner_normals(mesh: &Mesh) -> Vec<[Vec3; 3]> {
    creased_normals(mesh, None)
}

/// A copy with normals of its own, smooth where faces meet at less than `degrees`.
pub(crate) fn smoothed(mesh: &Mesh, degrees: f64) -> Mesh {
    let normals = creased_normals(mesh, Some(libm::cos(degrees.to_radians()) as f32));
    let mut copy = mesh.clone();
    copy.normals = vec![Vec3::Y; mesh.positions.len()];
    let mut is_taken = vec![false; mesh.positions.len()];
    let mut known = FxHashMap::default();
    let corners = copy.triangles.as_flattened_mut().iter_mut();
    for (corner, &normal) in corners.zip(normals.as_flattened()) {
        let vertex = *corner as usize;
        // A vertex on a crease is doubled for each further normal.
        *corner =
            *known.entry((vertex, normal.to_array().map(f32::to_bits))).or_insert_with(|| {
                if !std::mem::replace(&mut is_taken[vertex], true) {
                    copy.normals[vertex] = normal.normalize_or(Vec3::Y);
                    return vertex as u32;
                }
                copy.positions.push(mesh.positions[vertex]);
                copy.normals.push(normal.normalize_or(Vec3::Y));
                copy.uvs.extend(mesh.uvs.get(vertex));
                copy.colors.extend(mesh.colors.get(vertex));
                copy.positions.len() as u32 - 1
            });
    }
    copy
}

/// `crease` is the cosine that holds for every face, in place of each one's own.
fn creased_normals(mesh: &Mesh, crease: Option<f32>) -> Vec<[Vec3; 3]> {
    let bounds = mesh.bounds();
    let scale = (bounds.max - bounds.min).max_element().recip();
    let face = |&t| {
        let face = Face::new(mesh.corners(t).map(|p| Vec3A::from((p - bounds.min) * scale)));
        Face { crease: crease.unwrap_or(face.crease), ..face }
    };
    let faces: Vec<Face> = mesh.triangles.par_iter().with_min_len(4096).map(face).collect();
    let fans = Fans::new(mesh);
    let normal_at = |face: &Face, vertex: u32| {
        let fan = fans.around(vertex);
        if fan.len() > MAX_SMOOTHED_FACES {
            return face.normal.into();
        }
        let sum: Vec3A = (fan.iter().map(|corner| &faces[*corner as usize / 3]))
            .filter(|other| other.normal.dot(face.normal) >= other.crease.max(face.crease))
            .map(|other| other.normal * other.area)
            .sum();
        sum.normalize_or(face.normal).into()
    };
    (mesh.triangles.par_iter().zip(&faces).with_min_len(4096))
        .map(|(triangle, face)| triangle.map(|vertex| normal_at(face, vertex)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::extrude;
    use crate::geometry::specimens::{cube, sphere};
    use crate::geometry::spline::unit_circle;

    #[test]
    fn smoothing_splits_vertices_only_at_sharper_creases() {
        let hexagon: Vec<_> = (0..6).map(|i| unit_circle(60.0 * f64::from(i))).collect();
        let prism = extrude(&[hexagon], 0.0, 1.0);
        for (degrees, normals_at_a_corner) in [(50.0, 3), (70.0, 2), (100.0, 1)] {
            let mesh = smoothed(&prism, degrees);
            assert_eq!(mesh.normals.len(), 12 * normals_at_a_corner);
            assert!(mesh.is_closed() && mesh.volume() == prism.volume());
        }
    }

    /// The least agreement between a mesh's normals and those wanted at a position and face.
    fn worst(mesh: &Mesh, wanted: impl Fn(Vec3, Vec3) -> Vec3) -> f32 {
        let mut worst = 1.0_f32;
        for (&triangle, normals) in mesh.triangles.iter().zip(corner_normals(mesh)) {
            let [a, b, c] = mesh.corners(triangle);
            let face = (b - a).cross(c - a).normalize();
            for (position, normal) in [a, b, c].into_iter().zip(normals) {
                worst = worst.min(normal.dot(wanted(position, face)));
            }
        }
        worst
    }

    #[test]
    fn a_sphere_is_smooth_and_a_cube_keeps_its_edges() {
        assert!(worst(&sphere(8), |position, _| position) > 0.997);
        assert!(worst(&cube(30), |_, face| face) > 0.9999);
    }
}
