//! How far each sample may move along its ray before the surface would fold or wear through.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec3A;
use rayon::prelude::*;

use super::net::SampleMesh;
use crate::geometry::Mesh;
use crate::geometry::raycast::{Hit, Raycaster};
use crate::geometry::topology::components;

/// The share of a part's thickness that each of its sides may lose.
const THINNING: f32 = 0.35;
/// Converging rays may shrink the surface between them to this share of its area.
const SHRINKING: f32 = 0.2;
/// The room changes no faster than this across the surface, so that a tight spot leaves no spike.
const STEEPEST: f32 = 0.25;
/// In the unit frame: the deepest wear, and the deepest dust.
const DEEPEST_WEAR: f32 = 0.25;
const DEEPEST_DUST: f32 = 0.02;

/// For each sample, the room inward and the room outward.
pub(super) fn room(net: &SampleMesh, surface: &Mesh, outward: &[Vec3A]) -> [Vec<f32>; 2] {
    let positions: Vec<Vec3A> = surface.positions.iter().map(|&p| p.into()).collect();
    let (caster, shell) = (Raycaster::new(surface), components(positions.len(), &net.triangles).0);
    let thickness = |sample: usize| {
        let is_far_side = |hit: &Hit| {
            let corners = net.triangles[hit.triangle].map(|corner| corner as usize);
            !hit.from_front && shell[corners[0]] == shell[sample] && !corners.contains(&sample)
        };
        let hit = caster.cast((positions[sample], -outward[sample]), [1e-5, 1.0], is_far_side);
        hit.map_or(f32::MAX, |hit| hit.distance.abs())
    };
    let limits = |sample: usize| {
        let [area, slope, curve] = area_by_height(net, &positions, outward, sample);
        let inward = first_root(area * (1.0 - SHRINKING), -slope, curve).min(DEEPEST_WEAR);
        let outward = first_root(area * (1.0 - SHRINKING), slope, curve).min(DEEPEST_DUST);
        let thickness = thickness(sample);
        (inward.min(THINNING * thickness), outward.min(thickness))
    };
    let (inward, outward) = (0..positions.len()).into_par_iter().map(limits).unzip();
    [inward, outward].map(|room: Vec<f32>| net.low_pass(spread(net, &positions, room)))
}

/// The area around a sample as seen along its ray: a polynomial in how far they all move out.
fn area_by_height(
    net: &SampleMesh,
    positions: &[Vec3A],
    outward: &[Vec3A],
    sample: usize,
) -> [f32; 3] {
    let relative =
        |values: &[Vec3A], side: [u32; 2]| side.map(|v| values[v as usize] - values[sample]);
    let mut terms = [Vec3A::ZERO; 3];
    for &side in &net.rings[sample] {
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
fn spread(net: &SampleMesh, positions: &[Vec3A], mut room: Vec<f32>) -> Vec<f32> {
    let entry = |sample: usize, room: f32| Reverse((room.to_bits(), sample as u32));
    let reach = |room: &[f32], from: usize, to: usize| {
        room[from] + STEEPEST * positions[from].distance(positions[to])
    };
    let is_tight = |&sample: &usize| {
        net.neighbours(sample).any(|other| reach(&room, sample, other) < room[other])
    };
    let mut queue: BinaryHeap<_> =
        (0..room.len()).filter(is_tight).map(|s| entry(s, room[s])).collect();
    while let Some(Reverse((_, sample))) = queue.pop() {
        for other in net.neighbours(sample as usize) {
            let limit = reach(&room, sample as usize, other);
            if limit < room[other] {
                room[other] = limit;
                queue.push(entry(other, limit));
            }
        }
    }
    room
}
