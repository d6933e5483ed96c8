//! Limbs: segments that follow one another, as one closed tube.
//!
//! Two segments share one ring. It lies in the plane that halves their bend, and is stretched
//! across the bend, as in a mitred pipe, so that both keep their width. Rings are carried from
//! segment to segment without twist, however the turtle rolls.
//!
//! A side branch starts on its parent's axis at its parent's width, so its flat end lies inside the
//! parent. Where the parent does not go on, it ends in a half ball, a knuckle, which holds those
//! ends. No count of vertices or triangles depends on an angle.

use std::iter::successors;

use glam::{Vec2, Vec3};

use super::axes::{Axes, Segment};
use super::cylinder::texture_length;
use super::round::Rings;
use crate::geometry::Mesh;

/// A mitre is stretched no more than this, which a bend of 120 degrees needs. A sharper one pinches.
const MAX_MITRE: f32 = 2.0;

/// The most segments on either side that have a say in how a ring lies.
const MAX_LOOKAHEAD: usize = 16;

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
    /// How far a knuckle at its end stands out: the radius of the stoutest branch there.
    pub knuckle: f32,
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
    match halfway.length_squared() {
        square if square > 1e-6 => vector - halfway * (2.0 * vector.dot(to) / square),
        _ => vector,
    }
}

/// Where a limb leads over a `reach` of its length, in `segments` from a ring on, times how much of
/// that reach they fill.
fn course<'a>(segments: impl Iterator<Item = &'a Segment>, reach: f32) -> Vec3 {
    let (mut course, mut left) = (Vec3::ZERO, 1.0);
    for segment in segments.take(MAX_LOOKAHEAD) {
        let share = (segment.length() / reach).min(left);
        (course, left) = (course + segment.heading() * share, left - share);
        if left <= 0.0 {
            break;
        }
    }
    course
}

impl Station {
    /// The ring between two segments, or at an end of the one that is given.
    ///
    /// It is set by the limb's course over one radius on either side. So a segment far shorter than
    /// it is thick has little say, and one that grows from nothing makes no jump.
    fn new(axes: &Axes, before: Option<&Segment>, after: Option<&Segment>) -> Self {
        let (own, center, radius) = match (before, after) {
            (Some(before), _) => (before, before.to, before.radii[1]),
            (None, Some(after)) => (after, after.from, after.radii[0]),
            (None, None) => unreachable!("a ring lies on a segment"),
        };
        let behind = course(successors(before, |it| axes.before_in_limb(it)), radius);
        let ahead = course(successors(after, |it| axes.after_in_limb(it)), radius);
        let (along, halfway) = (own.heading(), behind + ahead);
        let left = own.left_across(along);
        let heading = match halfway.length_squared() {
            square if square > 1e-6 * behind.length_squared() => halfway.normalize_or(along),
            // A limb that turns right back may do so to any side.
            _ if after.is_some() && before.is_some() => left,
            _ => along,
        };
        let [arriving, leaving] = [behind, ahead].map(|course| course.normalize_or(heading));
        let stretch = 1.0 / heading.dot(arriving).max(heading.dot(leaving)).max(1.0 / MAX_MITRE);
        let length: f32 = before.into_iter().chain(after).map(Segment::length).sum();
        Self {
            center,
            heading,
            left: carried(left, along, heading),
            radius,
            slope: (own.radii[0] - after.unwrap_or(own).radii[1]) / length,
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
    fn add_knuckle(&self, rings: Rings, v: f32, height: f32, out: &mut Mesh) {
        let (across, step) = (self.heading.cross(self.left), 0.25 / (KNUCKLE.len() + 1) as f32);
        for (latitude, count) in KNUCKLE.into_iter().zip(1_u8..) {
            rings.add(v + step * f32::from(count), out, |corner| {
                let outward = self.left * corner.x + across * corner.y;
                let (wide, high) = (outward * latitude.x, self.heading * latitude.y);
                let normal = (wide * height + high * self.radius).normalize_or(self.heading);
                (self.center + wide * self.radius + high * height, normal)
            });
            rings.add_wall(out);
        }
        let pole = out.positions.len() as u32;
        out.triangles.extend(rings.edges(pole - rings.len()).map(|(a, b)| [a, b, pole]));
        out.positions.push(self.center + self.heading * height);
        out.normals.push(self.heading);
        if !out.uvs.is_empty() {
            out.uvs.push(Vec2::new(0.5, v + 0.25));
        }
    }
}

/// The `left` of a segment whose first ring is its parent's last.
pub(super) fn untwisted_left(axes: &Axes, parent: &Segment, segment: &Segment) -> Vec3 {
    let Station { left, heading, .. } = Station::new(axes, Some(parent), Some(segment));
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
        let mut station = Station::new(axes, axes.before_in_limb(first), Some(first));
        let first_heading = station.heading;
        station.add_ring(rings, v, out);
        for segment in self.segments(axes).map(|index| &axes[index]) {
            station = Station::new(axes, Some(segment), axes.after_in_limb(segment));
            v += if textured { texture_length(segment) } else { 0.0 };
            station.add_ring(rings, v, out);
            rings.add_wall(out);
        }
        let last_ring = out.positions.len() - rings.len() as usize;
        match self.end {
            End::Open => {}
            End::Cap => rings.add_cap(last_ring, station.heading, false, out),
            End::Knuckle => station.add_knuckle(rings, v, self.knuckle, out),
        }
        if self.start == End::Cap {
            rings.add_cap(0, first_heading, true, out);
        }
    }
}
