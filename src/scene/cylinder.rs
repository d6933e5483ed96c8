//! The triangles of a segment that stands alone.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::axes::Segment;
use super::round::Rings;
use crate::geometry::Mesh;

pub(crate) fn cylinder_triangles(sides: u16, capped: bool) -> u32 {
    let sides = u32::from(sides);
    match sides {
        2 => 2,
        _ if capped => 4 * sides - 4,
        _ => 2 * sides,
    }
}

/// How many vertices and triangles it has.
pub(super) fn size(sides: u16, capped: bool, textured: bool) -> (usize, usize) {
    let ring = usize::from(sides) * (1 + usize::from(capped)) + usize::from(textured);
    (if sides == 2 { 4 } else { 2 * ring }, cylinder_triangles(sides, capped) as usize)
}

/// How far a texture runs along a segment if it keeps its proportions around it.
pub(super) fn texture_length(segment: &Segment) -> f32 {
    let length = segment.length() / (TAU * segment.radii[0].max(segment.radii[1]));
    if length.is_finite() { length } else { 1.0 }
}

/// Adds to what `out` holds.
pub(super) fn tessellate(segment: &Segment, capped: bool, textured: bool, out: &mut Mesh) {
    let (ends, radii, heading) = ([segment.from, segment.to], segment.radii, segment.heading());
    let (left, first) = (segment.left_across(heading), out.positions.len());
    let across = heading.cross(left);
    if segment.sides == 2 {
        for (end, side) in [(0, 1.0), (0, -1.0), (1, -1.0), (1, 1.0)] {
            out.positions.push(ends[end] + left * (side * radii[end]));
            out.normals.push(across.normalize_or(Vec3::Z));
            out.uvs.extend(textured.then_some(Vec2::new(0.5 - side / 2.0, end as f32)));
        }
        return out.triangles.extend([[0, 1, 2], [0, 2, 3]].map(|t| t.map(|v| v + first as u32)));
    }
    let rings = Rings::new(segment.sides, textured);
    let slope = Vec2::new(1.0, (radii[0] - radii[1]) / segment.length()).normalize_or(Vec2::X);
    for (end, v) in [(0, 0.0), (1, if textured { texture_length(segment) } else { 0.0 })] {
        rings.add(v, out, |corner| {
            let outward = left * corner.x + across * corner.y;
            (ends[end] + outward * radii[end], outward * slope.x + heading * slope.y)
        });
    }
    rings.add_wall(out);
    if capped {
        rings.add_cap(first, heading, true, out);
        rings.add_cap(first + rings.len() as usize, heading, false, out);
    }
}
