//! Cuts triangles and lines into spans of samples, row by row.
//!
//! An edge is always walked from its upper end by one formula, so neighbours leave no cracks.

use std::f32::consts::TAU;
use std::hint::select_unpredictable;
use std::ops::Range;

use glam::{BVec4A, Vec2, Vec3A, Vec4};

use super::lens::{NEAR, first_after, middle};

/// What reaches farther than this many samples from the grid's origin is clipped, to stay precise.
const GUARD: f32 = 131_072.0;

/// What is drawn in one plane with something else, but later, shows: it may be this much farther.
const TIE: f32 = 3e-6;

/// A run of samples in one row. It is empty if its length is not above 0.
pub(super) struct Span {
    /// The index of its first sample in its band.
    pub start: usize,
    pub len: i32,
    /// The nearness of the first sample, and its change from one to the next.
    pub nearness: f32,
    pub step: f32,
}

impl Span {
    /// Each sample's index in its band, and its nearness.
    pub fn samples(&self) -> impl Iterator<Item = (usize, f32)> {
        (0..self.len).map(|i| (self.start + i as usize, self.nearness + self.step * i as f32))
    }

    /// The same four at a time, with NaN for those past the end. Most spans are so short that a
    /// loop over single samples would spend its time in mispredicted branches.
    #[inline(always)]
    pub fn each_four(&self, mut visit: impl FnMut(usize, Vec4)) {
        let (mut lanes, mut done) = (Vec4::new(0.0, 1.0, 2.0, 3.0), 0);
        while done < self.len {
            let within = lanes.cmplt(Vec4::splat(self.len as f32));
            visit(
                self.start + done as usize,
                Vec4::select(within, lanes * self.step + self.nearness, Vec4::NAN),
            );
            (lanes, done) = (lanes + 4.0, done + 4);
        }
    }
}

/// As [`hides`], for four samples.
#[inline]
pub(super) fn four_hide(nearness: Vec4, earlier: Vec4) -> BVec4A {
    (nearness + nearness.abs() * TIE).cmpge(earlier)
}

/// Whether a sample takes the place of one that was drawn before it.
#[inline]
pub(super) fn hides(nearness: f32, earlier: f32) -> bool {
    nearness + nearness.abs() * TIE >= earlier
}

/// A vertex on the grid.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    x: f32,
    y: f32,
    nearness: f32,
    row: i32,
    column: i32,
}

impl Corner {
    /// Stands for a vertex that must be clipped.
    const OUTSIDE: Self = Self { x: 0.0, y: 0.0, nearness: 0.0, row: i32::MIN, column: 0 };

    fn at(point: Vec3A) -> Self {
        let [x, y, nearness] = point.into();
        Self { x, y, nearness, row: first_after(y), column: first_after(x) }
    }

    #[inline]
    pub fn new(clip: Vec4) -> Self {
        let point = Vec3A::from_vec4(clip / clip.w);
        let inside = clip.w >= NEAR && point.abs().cmple(Vec3A::splat(GUARD)).all();
        if inside { Self::at(point) } else { Self::OUTSIDE }
    }

    #[inline]
    pub fn is_outside(self) -> bool {
        self.row == i32::MIN
    }
}

/// How far inside each plane that bounds what can be drawn a point is.
const PLANES: [fn(Vec4) -> f32; 5] = [
    |p| p.w - NEAR,
    |p| GUARD * p.w - p.x,
    |p| GUARD * p.w + p.x,
    |p| GUARD * p.w - p.y,
    |p| GUARD * p.w + p.y,
];

/// What is left of a convex polygon, or of a line, within [`PLANES`].
pub(super) fn clip(corners: &[Vec4]) -> Vec<Vec3A> {
    let mut kept = corners.to_vec();
    for plane in PLANES {
        let corners = std::mem::take(&mut kept);
        for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            kept.extend((plane(a) >= 0.0).then_some(a));
            if (plane(a) >= 0.0) != (plane(b) >= 0.0) {
                let (inner, outer) = if plane(a) >= 0.0 { (a, b) } else { (b, a) };
                let share = plane(inner) / (plane(inner) - plane(outer));
                kept.push(inner + (outer - inner) * share);
            }
        }
        kept.dedup();
    }
    let points = kept.into_iter().map(|p| Vec3A::from_vec4(p / p.w));
    points.filter(|p| p.abs().cmple(Vec3A::splat(2.0 * GUARD)).all()).collect()
}

/// Some rows of a grid.
#[derive(Clone)]
pub(super) struct Band {
    pub width: usize,
    pub rows: Range<usize>,
}

impl Band {
    pub fn len(&self) -> usize {
        self.width * self.rows.len()
    }

    /// The place on the grid of one of the band's samples.
    #[inline]
    pub fn place(&self, index: usize) -> Vec2 {
        let (row, column) = (index as u32 / self.width as u32, index as u32 % self.width as u32);
        middle(column as usize, self.rows.start + row as usize)
    }

    /// Leaves the triangle out if its area on the grid has the sign of `hidden`, which may be 0.
    #[inline(always)]
    pub fn triangle(&self, corners: [&Corner; 3], hidden: f32, emit: &mut impl FnMut(Span)) {
        let [a, b, c] = corners;
        let first = a.row.min(b.row).min(c.row).max(self.rows.start as i32);
        let end = a.row.max(b.row).max(c.row).min(self.rows.end as i32);
        let area = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
        // One branch for all three tests, since none of them can be predicted.
        if (first < end)
            & ((a.column != b.column) | (a.column != c.column))
            & (area * hidden <= 0.0)
        {
            self.scan(corners, first..end, emit);
        }
    }

    fn scan(&self, [a, b, c]: [&Corner; 3], rows: Range<i32>, emit: &mut impl FnMut(Span)) {
        let (a, b) = select_unpredictable(a.y <= b.y, (a, b), (b, a));
        let (b, bottom) = select_unpredictable(b.y <= c.y, (b, c), (c, b));
        let (top, mid) = select_unpredictable(a.y <= b.y, (a, b), (b, a));
        let edge = |from: &Corner, to: &Corner| {
            let slope = Vec2::new(to.x - from.x, to.nearness - from.nearness) / (to.y - from.y);
            (from.y, Vec2::new(from.x, from.nearness), slope)
        };
        let cross = |(y, start, slope): (f32, Vec2, Vec2), at: f32| start + slope * (at - y);
        let (long, short) = (edge(top, bottom), [edge(top, mid), edge(mid, bottom)]);
        let widest = cross(long, mid.y) - Vec2::new(mid.x, mid.nearness);
        let step = widest.y / widest.x;
        let mut start = (rows.start as usize - self.rows.start) * self.width;
        for row in rows {
            let y = row as f32 + 0.5;
            let (p, q) = (cross(long, y), cross(short[usize::from(row >= mid.row)], y));
            let (i, j) = (first_after(p.x), first_after(q.x));
            let (first, end) = (i.min(j).max(0), i.max(j).min(self.width as i32));
            let nearness = p.y + step * (first as f32 + 0.5 - p.x);
            emit(Span {
                start: start + first as usize,
                len: end.saturating_sub(first),
                nearness,
                step,
            });
            start += self.width;
        }
    }

    /// A convex polygon whose corners are x, y and nearness.
    pub fn polygon(&self, corners: &[Vec3A], emit: &mut impl FnMut(Span)) {
        for pair in corners.windows(2).skip(1) {
            self.triangle([corners[0], pair[0], pair[1]].map(Corner::at).each_ref(), 0.0, emit);
        }
    }

    /// A line between ends that are x, y and nearness, `radius` samples to either side.
    pub fn line(&self, [from, to]: [Vec3A; 2], radius: f32, emit: &mut impl FnMut(Span)) {
        /// The ends of thinner lines are square, which nobody can see.
        const ROUND_FROM: f32 = 2.0;
        const SIDES: usize = 16;
        let (top, bottom) = (from.y.min(to.y) - 2.0 * radius, from.y.max(to.y) + 2.0 * radius);
        if bottom < self.rows.start as f32 || top > self.rows.end as f32 {
            return;
        }
        let along = (to - from).with_z(0.0).normalize_or(Vec3A::X) * radius;
        let side = Vec3A::new(-along.y, along.x, 0.0);
        let overhang = if radius < ROUND_FROM { along } else { Vec3A::ZERO };
        let (from, to) = (from - overhang, to + overhang);
        self.polygon(&[from + side, to + side, to - side, from - side], emit);
        if radius >= ROUND_FROM {
            let turn = Vec2::from_angle(TAU / SIDES as f32);
            let mut spoke = side.truncate();
            let spokes = [(); SIDES].map(|()| {
                spoke = turn.rotate(spoke);
                Vec3A::from((spoke, 0.0))
            });
            for end in [from, to] {
                self.polygon(&spokes.map(|spoke| end + spoke), emit);
            }
        }
    }
}
