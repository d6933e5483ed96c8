//! The triangles of generalized cylinders.

use glam::{Vec2, Vec3};

use super::round::wound;
use super::section::Column;
use super::{Ring, Section};
use crate::geometry::Mesh;

impl Ring {
    pub fn corner(&self, point: Vec2) -> Vec3 {
        self.center + self.x * point.x + self.y * point.y
    }

    /// The triangles that fill it if it is an end of its tube.
    pub fn cap<'a>(&self, section: &'a Section) -> &'a [[u32; 3]] {
        if self.capped && self.x != Vec3::ZERO { &section.cap } else { &[] }
    }
}

/// The ends of a tube that are filled, and whether each is the last.
fn caps<'a>(
    rings: &'a [Ring],
    sections: &'a [Section],
) -> impl Iterator<Item = (&'a Ring, &'a Section, bool)> {
    [(&rings[0], false), (&rings[rings.len() - 1], true)]
        .into_iter()
        .map(|(ring, is_last)| (ring, &sections[ring.section as usize], is_last))
        .filter(|(ring, section, _)| !ring.cap(section).is_empty())
}

/// How many vertices and triangles a tube has, whatever its length in constant time.
pub(super) fn tube_size(rings: &[Ring], sections: &[Section], textured: bool) -> (usize, usize) {
    let first = &sections[rings[0].section as usize];
    let wall =
        (first.columns(textured).count() * rings.len(), 2 * first.edges() * (rings.len() - 1));
    caps(rings, sections).fold(wall, |(vertices, triangles), (_, section, _)| {
        (vertices + section.points.len(), triangles + section.cap.len())
    })
}

pub(super) fn tessellate(rings: &[Ring], sections: &[Section], textured: bool, out: &mut Mesh) {
    let first = &sections[rings[0].section as usize];
    let columns: Vec<Column> = first.columns(textured).collect();
    let runs_backward = runs_backward(rings);
    let flipped = runs_backward != first.is_clockwise;
    let at = |ring: &Ring, point: usize| ring.corner(sections[ring.section as usize].points[point]);
    for (index, ring) in rings.iter().enumerate() {
        let (behind, ahead) = neighbours(rings, index);
        for column in &columns {
            let along = at(ahead, column.point) - at(behind, column.point);
            // A ring that has shrunk to a point takes its direction from the next.
            let around = |ring| at(ring, column.neighbours[1]) - at(ring, column.neighbours[0]);
            let normal =
                [ring, behind, ahead].iter().find_map(|r| around(r).cross(along).try_normalize());
            let normal = normal.unwrap_or(Vec3::Y);
            out.positions.push(at(ring, column.point));
            out.normals.push(if flipped { -normal } else { normal });
            out.uvs.extend(textured.then_some(Vec2::new(column.u, ring.v)));
        }
    }
    let count = columns.len() as u32;
    for base in (0..rings.len() as u32 - 1).map(|ring| ring * count) {
        for (index, _) in (0..).zip(&columns).filter(|(_, column)| column.joined) {
            let (a, b) = (base + index, base + (index + 1) % count);
            let quad = [[a, b, b + count], [a, b + count, a + count]];
            out.triangles.extend(quad.map(|triangle| wound(triangle, flipped)));
        }
    }
    for (ring, section, is_last) in caps(rings, sections) {
        cap(ring, section, is_last == runs_backward, textured, out);
    }
}

/// Whether the tube advances against the direction `x × y` of its rings.
fn runs_backward(rings: &[Ring]) -> bool {
    let advance = |pair: &[Ring]| {
        let axis = pair[0].x.cross(pair[0].y) + pair[1].x.cross(pair[1].y);
        axis.dot(pair[1].center - pair[0].center)
    };
    rings.windows(2).map(advance).sum::<f32>() < 0.0
}

/// The rings before and after one. A tube that returns to its start is smooth there.
fn neighbours(rings: &[Ring], index: usize) -> (&Ring, &Ring) {
    let last = rings.len() - 1;
    if (index == 0 || index == last) && last > 2 && rings[0].center == rings[last].center {
        return (&rings[last - 1], &rings[1]);
    }
    (&rings[index.saturating_sub(1)], &rings[(index + 1).min(last)])
}

fn cap(ring: &Ring, section: &Section, flipped: bool, textured: bool, out: &mut Mesh) {
    let base = out.positions.len() as u32;
    let normal = ring.x.cross(ring.y).normalize_or(Vec3::Y);
    for &point in &section.points {
        out.positions.push(ring.corner(point));
        out.normals.push(if flipped { -normal } else { normal });
        out.uvs.extend(textured.then_some(point / 2.0 + 0.5));
    }
    let shifted = |triangle: &[u32; 3]| wound(triangle.map(|corner| base + corner), flipped);
    out.triangles.extend(section.cap.iter().map(shifted));
}
