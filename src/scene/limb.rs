//! Limbs: segments that follow one another, as one closed tube.
//!
//! Two segments share one ring. It lies in the plane that halves their bend, and is stretched
//! across the bend, as in a mitred pipe, so that both keep their width. Rings are carried from
//! segment to segment without twist, however the turtle rolls.
//!
//! A side branch starts on its parent's axis at its parent's width, so its flat end lies inside the
//! parent. Where the parent does not go on, it ends in a half ball, a knuckle, which holds those
//! ends. No count of vertices or triangles depends on an angle.

use glam::{Vec2, Vec3};

use super::axes::{Axes, Joint, Segment};
use super::cylinder::texture_length;
use super::round::Rings;
use crate::geometry::Mesh;

/// A mitre is stretched no more than this, which a bend of 120 degrees needs. A sharper one pinches.
const MAX_MITRE: f32 = 2.0;

/// The cosine and sine of the latitude of each of a knuckle's rings.
const KNUCKLE: [Vec2; 2] = [Vec2::new(0.866_025_4, 0.5), Vec2::new(0.5, 0.866_025_4)];

/// How many more triangles a limb has if it ends in a knuckle.
#[inline]
pub(crate) fn knuckle_triangles(sides: u16, capped: bool) -> u32 {
    let sides = u32::from(sides);
    (2 * KNUCKLE.len() as u32 + 1) * sides - if capped { sides - 2 } else { 0 }
}

/// A limb, or as much of one as has one material.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limb {
    /// It is this segment, and the next of its axis up to `count`.
    pub first: u32,
    pub count: u32,
    pub start: End,
    pub end: End,
    /// The texture coordinate along it at its start.
    pub v: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    Open,
    Cap,
    Knuckle,
}

/// The place of one ring, and the directions of its normals.
struct Station {
    center: Vec3,
    heading: Vec3,
    left: Vec3,
    radius: f32,
    /// How much the radius shrinks in a unit of length.
    slope: f32,
    /// The direction across the bend, and the share of the ring's width that is added along it.
    mitre: (Vec3, f32),
}

/// Turns a vector across one unit heading to lie across another, by the shortest way.
fn carried(vector: Vec3, from: Vec3, to: Vec3) -> Vec3 {
    let halfway = from + to;
    vector - halfway * (2.0 * vector.dot(to) / halfway.length_squared())
}

impl Station {
    /// At the start of a segment or at its end.
    fn on(segment: &Segment, end: usize) -> Self {
        let (heading, radii) = (segment.heading(), segment.radii);
        Self {
            center: [segment.from, segment.to][end],
            heading,
            left: segment.left_across(heading),
            radius: radii[end],
            slope: (radii[0] - radii[1]) / segment.length(),
            mitre: (Vec3::ZERO, 0.0),
        }
    }

    fn between(before: &Segment, after: &Segment) -> Self {
        let (arriving, leaving) = (before.heading(), after.heading());
        let (left, halfway) = (before.left_across(arriving), arriving + leaving);
        // A limb that turns right back may do so to any side.
        let heading = if halfway.length_squared() > 1e-6 { halfway.normalize() } else { left };
        let stretch = 1.0 / heading.dot(arriving).max(1.0 / MAX_MITRE);
        Self {
            center: before.to,
            heading,
            left: carried(left, arriving, heading),
            radius: before.radii[1],
            slope: (before.radii[0] - after.radii[1]) / (before.length() + after.length()),
            mitre: ((leaving - arriving).normalize_or_zero(), stretch - 1.0),
        }
    }

    fn add_ring(&self, rings: Rings, v: f32, out: &mut Mesh) {
        let (across, (bend, more)) = (self.heading.cross(self.left), self.mitre);
        let [x, y] =
            [self.left, across].map(|it| (it + bend * (it.dot(bend) * more)) * self.radius);
        let tilt = Vec2::new(1.0, self.slope).normalize_or(Vec2::X);
        rings.add(v, out, |corner| {
            let outward = self.left * corner.x + across * corner.y;
            (self.center + (x * corner.x + y * corner.y), outward * tilt.x + self.heading * tilt.y)
        });
    }

    /// Goes on from its ring, which is the last so far.
    fn add_knuckle(&self, rings: Rings, v: f32, out: &mut Mesh) {
        let (across, step) = (self.heading.cross(self.left), 0.25 / (KNUCKLE.len() + 1) as f32);
        for (latitude, count) in KNUCKLE.into_iter().zip(1_u8..) {
            rings.add(v + step * f32::from(count), out, |corner| {
                let outward = self.left * corner.x + across * corner.y;
                let normal = outward * latitude.x + self.heading * latitude.y;
                (self.center + normal * self.radius, normal)
            });
            rings.add_wall(out);
        }
        let pole = out.positions.len() as u32;
        out.triangles.extend(rings.edges(pole - rings.len()).map(|(a, b)| [a, b, pole]));
        out.positions.push(self.center + self.heading * self.radius);
        out.normals.push(self.heading);
        if !out.uvs.is_empty() {
            out.uvs.push(Vec2::new(0.5, v + 0.25));
        }
    }
}

/// The `left` of a segment whose first ring is its parent's last.
pub(super) fn untwisted_left(parent: &Segment, segment: &Segment) -> Vec3 {
    let Station { left, heading, .. } = Station::between(parent, segment);
    carried(left, heading, segment.heading())
}

impl Limb {
    pub fn segments(self, axes: &Axes) -> impl Iterator<Item = u32> {
        axes.from(self.first).take(self.count as usize)
    }

    /// How many vertices and triangles it has.
    pub(super) fn size(self, axes: &Axes, textured: bool) -> (usize, usize) {
        let (sides, count) = (usize::from(axes[self.first].sides), self.count as usize);
        let ring = sides + usize::from(textured);
        let of = |end| match end {
            End::Open => (0, 0),
            End::Cap => (sides, sides - 2),
            End::Knuckle => {
                (KNUCKLE.len() * ring + 1, knuckle_triangles(sides as u16, false) as usize)
            }
        };
        let (start, end) = (of(self.start), of(self.end));
        ((count + 1) * ring + start.0 + end.0, 2 * sides * count + start.1 + end.1)
    }

    /// Fills an empty mesh with its rings in order, then its last end, then its first.
    pub(super) fn tessellate(self, axes: &Axes, textured: bool, out: &mut Mesh) {
        let first = &axes[self.first];
        let (rings, mut v) = (Rings::new(first.sides, textured), self.v);
        let mut station = match first.joint {
            Joint::Shared => Station::between(&axes[first.parent], first),
            _ => Station::on(first, 0),
        };
        station.add_ring(rings, v, out);
        for segment in self.segments(axes).map(|index| &axes[index]) {
            station = match axes.get(segment.next).filter(|next| next.joint == Joint::Shared) {
                Some(next) => Station::between(segment, next),
                None => Station::on(segment, 1),
            };
            v += if textured { texture_length(segment) } else { 0.0 };
            station.add_ring(rings, v, out);
            rings.add_wall(out);
        }
        let last_ring = out.positions.len() - rings.len() as usize;
        match self.end {
            End::Open => {}
            End::Cap => rings.add_cap(last_ring, station.heading, false, out),
            End::Knuckle => station.add_knuckle(rings, v, out),
        }
        if self.start == End::Cap {
            rings.add_cap(0, first.heading(), true, out);
        }
    }
}
