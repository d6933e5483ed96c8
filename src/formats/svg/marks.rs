//! Projects a scene's items onto the page, as strokes and filled outlines.

use glam::{DMat4, DVec2, DVec3, DVec4, Vec3};

use super::Page;
use super::paths::{Point, Segment, UNITS_PER_PIXEL, outline};
use crate::formats::palette::{Palette, slot};
use crate::geometry::Mesh;
use crate::scene::{self, Item, Scene};

/// Depths are compared in this many steps over the scene's diagonal, so rounding sorts nothing.
const DEPTH_STEPS: f64 = 4096.0;

/// A cylinder whose ends' widths differ by less than this, in pixels, is drawn as a stroke.
const EVEN_WIDTH: f64 = 1.5;

/// What lies further out than this many pages is cut off, or it would overflow the grid.
const REACH: f64 = 16.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pen {
    /// An entry of the palette.
    pub entry: u32,
    pub width: i32,
}

pub(super) enum Mark {
    Stroke(Pen, Segment),
    Fill { color: Vec3, entry: u32, loops: Vec<Vec<Point>> },
}

impl Mark {
    pub fn stroke(&self) -> Option<(Pen, Segment)> {
        match *self {
            Self::Stroke(pen, segment) => Some((pen, segment)),
            Self::Fill { .. } => None,
        }
    }
}

pub(super) struct Projector<'a> {
    scene: &'a Scene,
    clip: DMat4,
    half_page: DVec2,
    /// The direction in which the camera looks.
    forward: DVec3,
}

impl<'a> Projector<'a> {
    pub fn new(scene: &'a Scene, page: &Page) -> Self {
        let clip = page.clip_from_world.as_dmat4();
        let forward = clip.row(1).truncate().cross(clip.row(0).truncate()).normalize_or_zero();
        let half_page = DVec2::new(page.width.into(), page.height.into()) / 2.0;
        Self { scene, clip, half_page, forward }
    }

    /// An item's marks, each with its depth.
    pub fn marks(&self, item: &Item, palette: &Palette) -> Vec<(i32, Mark)> {
        let stroke = |from: Vec3, to: Vec3, pixels: f64| {
            // Widths in tenths of a pixel leave few enough pens for strokes to join.
            let width =
                ((pixels * 10.0).round().max(1.0) / 10.0 * f64::from(UNITS_PER_PIXEL)) as i32;
            let pen = Pen { entry: palette.of(item)[0], width };
            let mark = |segment| (self.depth(from.midpoint(to)), Mark::Stroke(pen, segment));
            self.segment(from, to).map(mark)
        };
        if item.shape.is_lines() {
            return self
                .scene
                .lines(item)
                .flat_map(|it| stroke(it.from, it.to, it.width.into()))
                .collect();
        }
        let segments = self.scene.solid_segments(item);
        if segments.is_empty() {
            return self.fills(item, palette);
        }
        let marks = |(&scene::Segment { from, to, radii, .. }, alone): (&scene::Segment, Item)| {
            let (start, end) = (self.width(from, radii[0]), self.width(to, radii[1]));
            // A stroke's round ends would show on a stubby cylinder.
            let is_slender = from.distance(to) > 4.0 * radii[0] || start < EVEN_WIDTH;
            match (start - end).abs() < EVEN_WIDTH && is_slender {
                true => stroke(from, to, start.midpoint(end)).into_iter().collect(),
                false => self.fills(&alone, palette),
            }
        };
        segments.into_iter().flat_map(marks).collect()
    }

    fn fills(&self, item: &Item, palette: &Palette) -> Vec<(i32, Mark)> {
        let mut mesh = Mesh::default();
        self.scene.tessellate(item, &mut mesh);
        let mut order: Vec<usize> = (0..mesh.triangles.len()).collect();
        order.sort_by_key(|&triangle| slot(&mesh, triangle));
        let groups = order.chunk_by(|&a, &b| slot(&mesh, a) == slot(&mesh, b));
        let entry = |group: &[usize]| palette.of(item)[slot(&mesh, group[0])];
        groups.filter_map(|group| self.fill(&mesh, group, entry(group), palette)).collect()
    }

    /// The outline of some triangles of one material.
    fn fill(
        &self,
        mesh: &Mesh,
        triangles: &[usize],
        entry: u32,
        palette: &Palette,
    ) -> Option<(i32, Mark)> {
        let mut sides: [Vec<[Point; 3]>; 2] = Default::default();
        for &index in triangles {
            let corners = self.polygon(&mesh.corners(mesh.triangles[index]));
            for pair in corners.get(1..).unwrap_or_default().windows(2) {
                let (a, b, c) = (corners[0], pair[0], pair[1]);
                let [p, q, r] = [a, b, c].map(|point| DVec2::from(point.map(f64::from)));
                // On the page y runs down, so a front is clockwise.
                match (q - p).perp_dot(r - p) {
                    ..=0.0 => sides[0].push([a, b, c]),
                    _ => sides[1].push([a, c, b]),
                }
            }
        }
        let only_back = sides[0].is_empty();
        let [mut loops, back] = sides.map(|side| outline(side.into_iter()));
        // A closed solid's back has the outline of its front, which a pen need not draw twice.
        if back != loops {
            loops.extend(back);
        }
        let vertices = || triangles.iter().flat_map(|&at| mesh.triangles[at]).map(|at| at as usize);
        let mean = |list: &[Vec3]| {
            let sum: DVec3 = vertices().map(|vertex| list[vertex].as_dvec3()).sum();
            (sum / (3 * triangles.len()) as f64).as_vec3()
        };
        let paint = palette.entry(entry);
        let color = match paint.material.back_color {
            _ if !mesh.colors.is_empty() => mean(&mesh.colors),
            Some(back) if only_back => back,
            _ => paint.flat_color,
        };
        let depth = self.depth(mean(&mesh.positions));
        (!loops.is_empty()).then_some((depth, Mark::Fill { color, entry, loops }))
    }

    fn depth(&self, point: Vec3) -> i32 {
        let bounds = self.scene.bounds;
        let distance = (point - bounds.center()).as_dvec3().dot(self.forward);
        (distance / f64::from(bounds.diagonal()) * DEPTH_STEPS).round() as i32
    }

    /// The width in pixels of a ball at a point.
    fn width(&self, point: Vec3, radius: f32) -> f64 {
        let scale = self.clip.row(1).truncate().length() * self.half_page.y / self.project(point).w;
        (2.0 * f64::from(radius) * scale).abs()
    }

    fn project(&self, point: Vec3) -> DVec4 {
        self.clip * point.as_dvec3().extend(1.0)
    }

    fn on_grid(&self, clip: DVec4) -> Point {
        let pixels = (DVec2::new(clip.x, -clip.y) / clip.w + 1.0) * self.half_page;
        (pixels * f64::from(UNITS_PER_PIXEL)).round().to_array().map(|units| units as i32)
    }

    /// `None` for a point behind the eye or far off the page.
    pub fn point(&self, point: Vec3) -> Option<Point> {
        self.polygon(&[point]).first().copied()
    }

    fn segment(&self, from: Vec3, to: Vec3) -> Option<Segment> {
        let mut ends = [self.project(from), self.project(to)];
        for wall in WALLS {
            match ends.map(|end| end.dot(wall) > 0.0) {
                [true, true] => {}
                [false, false] => return None,
                [is_inside, _] => ends[usize::from(is_inside)] = crossing(ends, wall),
            }
        }
        Some(ends.map(|end| self.on_grid(end)))
    }

    fn polygon(&self, corners: &[Vec3]) -> Vec<Point> {
        let mut corners: Vec<DVec4> = corners.iter().map(|&corner| self.project(corner)).collect();
        for wall in WALLS {
            let is_inside = |corner: &DVec4| corner.dot(wall) > 0.0;
            if corners.iter().all(is_inside) {
                continue;
            }
            let cut = |(&a, &b): (&DVec4, &DVec4)| {
                let crosses = is_inside(&a) != is_inside(&b);
                [is_inside(&a).then_some(a), crosses.then(|| crossing([a, b], wall))]
            };
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            corners = sides.flat_map(cut).flatten().collect();
        }
        corners.into_iter().map(|corner| self.on_grid(corner)).collect()
    }
}

/// The planes that bound what is drawn. Together they also cut off what is behind the eye.
const WALLS: [DVec4; 4] = [
    DVec4::new(1.0, 0.0, 0.0, REACH),
    DVec4::new(-1.0, 0.0, 0.0, REACH),
    DVec4::new(0.0, 1.0, 0.0, REACH),
    DVec4::new(0.0, -1.0, 0.0, REACH),
];

fn crossing([a, b]: [DVec4; 2], wall: DVec4) -> DVec4 {
    a.lerp(b, a.dot(wall) / (a - b).dot(wall))
}
