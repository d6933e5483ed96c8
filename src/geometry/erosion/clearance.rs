//! How far each sample may move along its ray before the surface would fold or wear through.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec3A;
use rayon::prelude::*;

use super::sample_mesh::SampleMesh;
use crate::geometry::Mesh;
use crate::geometry::raycast::{Hit, Raycaster};
use crate::geometry::topology::components;

/// The share of a part's thickness that each of its sides may lose.
const THINNING: f32 = 0.35;
/// Converging rays may shrink the surface between them to this share of its area.
const SHRINKING: f32 = 0.2;
/// The clearance changes no faster than this across the surface, so a tight spot leaves no spike.
const STEEPEST: f32 = 0.25;
/// In the unit frame: the deepest wear, and the deepest dust.
const DEEPEST_WEAR: f32 = 0.25;
const DEEPEST_DUST: f32 = 0.02;

/// For each sample, the clearance inward and the clearance outward.
pub(super) fn clearance(
    sample_mesh: &SampleMesh,
    surface: &Mesh,
    outward: &[Vec3A],
) -> [Vec<f32>; 2] {
    let positions: Vec<Vec3A> = surface.positions.iter().map(|&p| p.into()).collect();
    let (caster, shell) =
        (Raycaster::new(surface), components(positions.len(), &sample_mesh.triangles).0);
    let thickness = |sample: usize| {
        let is_far_side = |hit: &Hit| {
            let corners = sample_mesh.triangles[hit.triangle].map(|corner| corner as usize);
            !hit.from_front && shell[corners[0]] == shell[sample] && !corners.contains(&sample)
        };
        let hit = caster.cast((positions[sample], -outward[sample]), [1e-5, 1.0], is_far_side);
        hit.map_or(f32::MAX, |hit| hit.distance.abs())
    };
    let limits = |sample: usize| {
        let [area, slope, curve] = area_by_height(sample_mesh, &positions, outward, sample);
        let inward = first_root(area * (1.0 - SHRINKING), -slope, curve).min(DEEPEST_WEAR);
        let outward = first_root(area * (1.0 - SHRINKING), slope, curve).min(DEEPEST_DUST);
        let thickness = thickness(sample);
        (inward.min(THINNING * thickness), outward.min(thickness))
    };
    let (inward, outward) = (0..positions.len()).into_par_iter().map(limits).unzip();
    [inward, outward]
        .map(|clearance: Vec<f32>| sample_mesh.low_pass(spread(sample_mesh, &positions, clearance)))
}

/// The area around a sample as seen along its ray: a polynomial in how far they all move out.
fn area_by_height(
    sample_mesh: &SampleMesh,
    positions: &[Vec3A],
    outward: &[Vec3A],
    sample: usize,
) -> [f32; 3] {
    let relative =
        |values: &[Vec3A], side: [u32; 2]| side.map(|v| values[v as usize] - values[sample]);
    let mut terms = [Vec3A::ZERO; 3];
    for &side in &sample_mesh.rings[sample] {
        let ([b, c], [turn_b, turn_c]) = (relative(positions, side), relative(outward, side));
        terms[0] += b.cross(c);
        terms[1] += b.cross(turn_c) + turn_b.cross(c);
        terms[2] += turn_b.cross(turn_c);
    }
    terms.map(|term| term.dot(outward[sample]))
}

/// The least x from 0 on at which `constant + linear x + square x²` is no longer positive.
fn first_root(constant: f32, linear: f32, square: f32) -> f32 {
    if constant <= 0.0 {
        return 0.0;
    }
    let divisor = (linear * linear - 4.0 * square * constant).sqrt() - linear;
    if divisor > 0.0 { 2.0 * constant / divisor } else { f32::MAX }
}

/// Lets each tight spot limit its surroundings.
fn spread(sample_mesh: &SampleMesh, positions: &[Vec3A], mut clearance: Vec<f32>) -> Vec<f32> {
    let entry = |sample: usize, clearance: f32| Reverse((clearance.to_bits(), sample as u32));
    let reach = |clearance: &[f32], from: usize, to: usize| {
        clearance[from] + STEEPEST * positions[from].distance(positions[to])
    };
    let is_tight = |&sample: &usize| {
        sample_mesh
            .neighbours(sample)
            .any(|other| reach(&clearance, sample, other) < clearance[other])
    };
    let mut queue: BinaryHeap<_> =
        (0..clearance.len()).filter(is_tight).map(|s| entry(s, clearance[s])).collect();
    while let Some(Reverse((_, sample))) = queue.pop() {
        for other in sample_mesh.neighbours(sample as usize) {
            let limit = reach(&clearance, sample as usize, other);
            if limit < clearance[other] {
                clearance[other] = limit;
                queue.push(entry(other, limit));
            }
        }
    }
    clearance
}
