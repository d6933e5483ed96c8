//! Dresses blended positions as a mesh, and paints parts for viewing.

use glam::{DVec3, Vec3};

use super::graph::{Partition, cheapest_first};
use super::mix::Mix;
use super::rotations::frame;
use super::surface::{Surface, area_vector};
use crate::geometry::{Material, Mesh};

/// The first pose's triangles, materials and texture coordinates at new positions. Colours and
/// normals are blended if every pose has them, and are otherwise the first pose's.
pub(super) fn blended_mesh(poses: &[&Mesh], mix: &Mix, positions: Vec<Vec3>) -> Mesh {
    let mut mesh = Mesh { positions, ..poses[0].clone() };
    if poses.iter().all(|pose| !pose.colors.is_empty()) {
        for (vertex, color) in mesh.colors.iter_mut().enumerate() {
            let mixed = mix.sum(|pose| poses[pose].colors[vertex].as_dvec3());
            *color = mixed.as_vec3().clamp(Vec3::ZERO, Vec3::ONE);
        }
    }
    if !mesh.normals.is_empty() {
        let all_have_normals = poses.iter().all(|pose| !pose.normals.is_empty());
        let source = |pose: usize| if all_have_normals { poses[pose] } else { poses[0] };
        mesh.normals = carry_normals(&mesh, mix, source);
    }
    mesh
}

/// Blends each normal as it looks from the largest triangle at its vertex, so it turns with that.
fn carry_normals<'a>(mesh: &Mesh, mix: &Mix, source: impl Fn(usize) -> &'a Mesh) -> Vec<Vec3> {
    if let Some(pose) = mix.only_pose().filter(|&pose| source(pose).positions == mesh.positions) {
        return source(pose).normals.clone();
    }
    let corners = |mesh: &Mesh, triangle| mesh.corners(triangle).map(DVec3::from);
    let mut carriers = vec![(0.0, [0; 3]); mesh.positions.len()];
    for &triangle in &mesh.triangles {
        let size = area_vector(corners(source(0), triangle)).length_squared();
        for vertex in triangle.map(|vertex| vertex as usize) {
            if size > carriers[vertex].0 {
                carriers[vertex] = (size, triangle);
            }
        }
    }
    let carry = |(vertex, &(_, triangle)): (usize, &(f64, [u32; 3]))| {
        let normal = |pose| source(pose).normals[vertex].as_dvec3();
        let local =
            mix.sum(|pose| frame(corners(source(pose), triangle)).transpose() * normal(pose));
        // A triangle without area has no frame, and gives no number.
        let carried = (frame(corners(mesh, triangle)) * local).try_normalize();
        carried.unwrap_or_else(|| mix.sum(normal).normalize_or(DVec3::Y)).as_vec3()
    };
    carriers.iter().enumerate().map(carry).collect()
}

/// A mesh with a material for each part, from the largest part to the smallest.
pub(super) fn paint(mesh: &Mesh, surface: &Surface, parts: &Partition) -> Mesh {
    let areas = parts.totals(&surface.areas);
    let mut ranks = vec![0; parts.count];
    for (part, rank) in cheapest_first(0..parts.count, |&part| -areas[part]).into_iter().zip(0..) {
        ranks[part] = rank;
    }
    let material = |rank: usize| Material {
        name: format!("part{}", rank + 1),
        color: part_color(rank),
        ..Material::default()
    };
    Mesh {
        colors: Vec::new(),
        materials: (0..parts.count).map(material).collect(),
        face_materials: parts.group_of.iter().map(|&part| ranks[part]).collect(),
        ..mesh.clone()
    }
}

/// Hues a golden angle apart, in three shades, so that no two of the first few dozen look alike.
fn part_color(rank: usize) -> Vec3 {
    let hue = (0.1 + rank as f64 * 0.381_966).fract() as f32;
    let pure = |offset: f32| (((hue + offset).fract() * 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0);
    let (dark, light) = [(0.35, 0.92), (0.18, 0.72), (0.55, 0.95)][rank % 3];
    Vec3::from([0.0, 2.0 / 3.0, 1.0 / 3.0].map(pure)) * (light - dark) + dark
}
