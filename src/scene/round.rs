//! What the triangles of cylinders, limbs and tubes have in common.

use std::sync::OnceLock;

use glam::{Vec2, Vec3};

use crate::geometry::Mesh;
use crate::geometry::spline::unit_circle;
use crate::limits::MAX_SIDES;

/// The corners of a regular polygon, computed once for each count.
pub(super) fn circle(sides: u16) -> &'static [Vec2] {
    static CIRCLES: [OnceLock<Vec<Vec2>>; MAX_SIDES + 1] =
        [const { OnceLock::new() }; MAX_SIDES + 1];
    let corner = |side| unit_circle(360.0 * f64::from(side) / f64::from(sides)).as_vec2();
    CIRCLES[usize::from(sides)].get_or_init(|| (0..sides).map(corner).collect())
}

pub(super) fn wound([a, b, c]: [u32; 3], flipped: bool) -> [u32; 3] {
    if flipped { [a, c, b] } else { [a, b, c] }
}

/// Rings of vertices around a regular polygon. A textured ring ends with a copy of its first.
#[derive(Clone, Copy)]
pub(super) struct Rings {
    circle: &'static [Vec2],
    textured: bool,
}

impl Rings {
    pub fn new(sides: u16, textured: bool) -> Self {
        Self { circle: circle(sides), textured }
    }

    /// The vertices of one ring.
    pub fn len(self) -> u32 {
        self.circle.len() as u32 + u32::from(self.textured)
    }

    /// `vertex` gives the position and the normal at a corner of the unit polygon.
    #[inline]
    pub fn add(self, v: f32, out: &mut Mesh, vertex: impl Fn(Vec2) -> (Vec3, Vec3)) {
        let seam = &self.circle[..usize::from(self.textured)];
        for &corner in self.circle.iter().chain(seam) {
            let (position, normal) = vertex(corner);
            out.positions.push(position);
            out.normals.push(normal);
        }
        if self.textured {
            let sides = self.circle.len() as f32;
            out.uvs.extend((0..self.len()).map(|side| Vec2::new(side as f32 / sides, v)));
        }
    }

    /// The two ends of each edge of the ring that starts at a vertex.
    pub fn edges(self, ring: u32) -> impl Iterator<Item = (u32, u32)> {
        let after = move |side| if side + 1 == self.len() { 0 } else { side + 1 };
        (0..self.circle.len() as u32).map(move |side| (ring + side, ring + after(side)))
    }

    /// Joins the last two rings.
    pub fn add_wall(self, out: &mut Mesh) {
        let count = self.len();
        for (a, b) in self.edges(out.positions.len() as u32 - 2 * count) {
            out.triangles.extend([[a, b, b + count], [a, b + count, a + count]]);
        }
    }

    /// Fills the ring that starts at a vertex, which is the first of its solid or the last.
    pub fn add_cap(self, ring: usize, heading: Vec3, is_first: bool, out: &mut Mesh) {
        let base = out.positions.len() as u32;
        out.positions.extend_from_within(ring..ring + self.circle.len());
        out.normals.resize(out.positions.len(), if is_first { -heading } else { heading });
        out.uvs
            .extend(self.circle.iter().filter(|_| self.textured).map(|&point| point / 2.0 + 0.5));
        let fan = |corner| wound([base, base + corner - 1, base + corner], is_first);
        out.triangles.extend((2..self.circle.len() as u32).map(fan));
    }
}
