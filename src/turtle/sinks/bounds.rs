//! The sink that finds a model's box and counts its triangles, and keeps nothing of it.

use std::sync::Arc;

use glam::{Affine3A, Vec3A};
use rustc_hash::FxHashMap;

use super::extent::Extent;
use super::forks::Forks;
use super::precision::{Loss, Precision};
use super::sink::{Figure, Figures, Origin, Purpose, Sink, Stroke};
use crate::geometry::{Bounds, Mesh};
use crate::scene::{Joint, Ring, SubModel, cylinder_triangles, knuckle_triangles};
use crate::turtle::look::Look;
use crate::turtle::sections::Sections;
use crate::turtle::setup::{Lines, Setup};

/// The middle of a box, and from there to a corner.
type Box3 = (Vec3A, Vec3A);

fn placed_box(bounds: Bounds, transform: &Affine3A) -> Box3 {
    let reach = transform.matrix3.abs() * Vec3A::from(bounds.max - bounds.min) * 0.5;
    (transform.transform_point3a(bounds.center().into()), reach)
}

pub(in crate::turtle) struct BoundsSink {
    extent: Extent,
    triangles: u64,
    /// A lone segment's triangles for each of its sides, and the rest.
    per_segment: [i64; 2],
    capped: bool,
    forks: Forks,
    precision: Precision,
    /// Each mesh's box by its address, which the mesh is kept to hold on to.
    boxes: FxHashMap<usize, (Bounds, Arc<Mesh>)>,
    bytes: usize,
}

impl BoundsSink {
    pub fn new(setup: &Setup) -> Self {
        let count = |sides| i64::from(cylinder_triangles(sides, setup.caps));
        let per_segment = match setup.lines {
            Lines::Pixel => [0, 0],
            Lines::Ribbon => [0, count(2)],
            Lines::Cylinder => [count(4) - count(3), 4 * count(3) - 3 * count(4)],
        };
        Self::empty(per_segment, setup.caps, 0)
    }

    fn empty(per_segment: [i64; 2], capped: bool, first_module: usize) -> Self {
        let (triangles, precision, boxes, bytes) = Default::default();
        let (extent, forks) = (Extent::EMPTY, Forks::from(first_module));
        Self { extent, triangles, per_segment, capped, forks, precision, boxes, bytes }
    }

    /// `None` if something was not finite.
    pub fn bounds(&self) -> Option<Bounds> {
        self.extent.bounds()
    }

    pub fn loss(&self) -> Option<Loss> {
        self.precision.loss()
    }

    pub(super) fn append(&mut self, later: Self) {
        self.extent = self.extent.union(later.extent);
        self.triangles += later.triangles;
        self.forks.append(later.forks);
        self.precision.append(later.precision);
    }

    pub(super) fn measure(&mut self, figure: &Figure, module: u32) {
        match *figure {
            Figure::Line { ends, .. } => ends.into_iter().for_each(|end| self.add_point(end)),
            Figure::Polygon { corners, triangles } => {
                self.extent.add_points(corners.iter().map(|&corner| corner.into()));
                self.triangles += triangles as u64;
            }
            Figure::Instance { mesh, ref transform, reach } => {
                self.add_mesh(mesh, transform, reach, module);
            }
            Figure::SubModel { model, ref transform } => {
                self.add_sub_model(model, transform, module)
            }
            Figure::Background(mesh) => self.add_mesh(mesh, &Affine3A::IDENTITY, None, module),
            Figure::Span { rings, sections, follows } => {
                self.add_span(rings, sections, follows.map(|(_, ring)| ring));
            }
            Figure::Spine { .. } | Figure::Label { .. } | Figure::Handle(_) => {}
        }
    }

    #[inline]
    fn add_point(&mut self, point: Vec3A) {
        self.extent.add(point, Vec3A::ZERO);
    }

    fn add_mesh(
        &mut self,
        mesh: &Arc<Mesh>,
        transform: &Affine3A,
        reach: Option<Vec3A>,
        module: u32,
    ) {
        self.triangles += mesh.triangles.len() as u64;
        let (center, reach) = match reach {
            Some(reach) => {
                self.extent.add(transform.translation, reach);
                (transform.translation, reach)
            }
            None => self.add_vertices(mesh, transform),
        };
        self.check_mesh((center, reach), transform, mesh.triangles.len() as u64, module);
    }

    fn add_sub_model(&mut self, model: &SubModel, transform: &Affine3A, module: u32) {
        self.triangles += model.triangles();
        let placed = placed_box(model.bounds(), transform);
        if !self.holds(placed, transform) {
            for (mesh, own) in model.instances() {
                self.add_vertices(mesh, &(*transform * Affine3A::from(*own)));
            }
            for &point in model.own_points() {
                self.add_point(transform.transform_point3a(point.into()));
            }
        }
        self.check_mesh(placed, transform, model.triangles(), module);
    }

    fn check_mesh(
        &mut self,
        (center, reach): Box3,
        transform: &Affine3A,
        triangles: u64,
        module: u32,
    ) {
        // About the length of an edge, if the triangles are of one size.
        let edge = 2.0 * reach.length() / (triangles as f32).sqrt();
        // A mesh that was made far from the origin may have shrunk to a point already.
        let was_lost = reach == Vec3A::ZERO && center != transform.translation;
        let size = if was_lost { f32::EPSILON * center.abs().max_element() } else { edge };
        self.precision.check(size, center, module);
    }

    /// Most instances lie well inside the box so far, and their vertices need no visit.
    fn holds(&self, (center, reach): Box3, transform: &Affine3A) -> bool {
        let rounding = (center.abs() + transform.translation.abs() + reach) * 1e-5;
        self.extent.contains(center, reach + rounding)
    }

    fn add_vertices(&mut self, mesh: &Arc<Mesh>, transform: &Affine3A) -> Box3 {
        let &mut (bounds, _) = self.boxes.entry(Arc::as_ptr(mesh).addr()).or_insert_with(|| {
            // What others hold too has been counted by them.
            self.bytes += if Arc::strong_count(mesh) == 1 { mesh.bytes() } else { 0 };
            (mesh.bounds(), mesh.clone())
        });
        let placed = placed_box(bounds, transform);
        if !self.holds(placed, transform) {
            mesh.positions
                .iter()
                .for_each(|&p| self.add_point(transform.transform_point3a(p.into())));
        }
        placed
    }

    fn add_span(&mut self, rings: &[Ring], sections: &Sections, follows: Option<&Ring>) {
        for ring in &rings[usize::from(follows.is_some())..] {
            let [center, x, y] = [ring.center, ring.x, ring.y].map(Vec3A::from);
            let points = sections.get(ring.section).points.iter();
            self.extent.add_points(points.map(|point| center + x * point.x + y * point.y));
        }
        let cap = |ring: &Ring| ring.cap(sections.get(ring.section)).len() as u64;
        let wall = 2 * sections.get(rings[0].section).edges() * (rings.len() - 1);
        self.triangles += wall as u64 + cap(&rings[rings.len() - 1]);
        match follows {
            // A cap has fewer triangles than the wall that takes its place.
            Some(shared) => self.triangles -= cap(shared),
            None => self.triangles += cap(&rings[0]),
        }
    }
}

impl Figures for BoundsSink {
    #[inline(always)]
    fn purpose(&self) -> Purpose {
        Purpose::Measure
    }

    fn add(&mut self, figure: Figure, origin: Origin) {
        self.measure(&figure, origin.module);
    }

    #[inline]
    fn detail(&mut self, size: f32, position: Vec3A, module: usize) {
        self.precision.check(size, position, module as u32);
    }
}

impl Sink for BoundsSink {
    fn for_stretch(&self, first_module: usize) -> Self {
        Self::empty(self.per_segment, self.capped, first_module)
    }

    fn join(stretches: Vec<Self>) -> Option<Self> {
        stretches.into_iter().reduce(|mut all, later| {
            all.append(later);
            all
        })
    }

    #[inline(always)]
    fn segment(&mut self, stroke: &Stroke, _look: impl FnOnce() -> Look) {
        self.extent.add_segment(stroke.ends, stroke.frame.y_axis, stroke.radii);
        let ([each, rest], sides) = (self.per_segment, i64::from(stroke.sides));
        self.triangles +=
            if stroke.joint == Joint::Shared { 2 * sides } else { each * sides + rest } as u64;
        if stroke.joint != Joint::None {
            let knuckle = knuckle_triangles(stroke.parent_sides, self.capped);
            self.forks.add(stroke.parent, stroke.joint, knuckle);
        }
    }

    #[inline(always)]
    fn taper(&mut self, radius: f32) {
        self.extent.taper(radius);
    }

    fn finish(&mut self) {
        self.forks.finish();
    }

    fn triangles(&self) -> u64 {
        self.triangles + self.forks.triangles()
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}
