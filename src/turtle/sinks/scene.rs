//! The sink that builds a scene.
//!
//! While the walk goes on, an item's material is the index of a look, a parent is a module's place
//! in the string, and a tube is cut wherever something else was drawn. None of that depends
//! on where a stretch began. [`SceneSink::into_scene`] then puts all three right.

use std::ops::Range;
use std::sync::Arc;

use glam::{Affine3, Vec3, Vec3A};
use rayon::prelude::*;

use super::bounds::BoundsSink;
use super::interner::Interner;
use super::sink::{Figure, Figures, Origin, Purpose, Sink, Stroke};
use crate::geometry::{Material, Mesh};
use crate::scene::{
    Axes, Handle, Item, Joint, Label, Line, NO_SEGMENT, Placement, Ring, Scene, Section, Segment,
    Shape, SubModel,
};
use crate::turtle::assets::Assets;
use crate::turtle::look::Look;
use crate::turtle::sections::Blend;
use crate::turtle::setup::{Lines, Setup};

/// Fewer segments than this are not worth sharing among threads.
const MIN_SHARED: usize = 1 << 14;

/// A look, and whether it is that of the view's background, which is a part of its own.
type LookKey = (Look, bool);

/// What is known of a piece of a tube beside its item.
struct SpanLink {
    /// That of its last span.
    module: u32,
    /// That of the span whose last ring is its first.
    follows: Option<u32>,
}

pub(in crate::turtle) struct SceneSink {
    bounds: BoundsSink,
    lines: Lines,
    capped: bool,
    makes_limbs: bool,
    /// Its items, points, rings, labels and handles.
    scene: Scene,
    segments: Vec<Segment>,
    /// The module of each segment, in rising order.
    modules: Vec<u32>,
    spans: Vec<SpanLink>,
    /// Each with its index among the `sub_models`.
    placements: Vec<(u32, Placement)>,
    sub_models: Interner<usize, Arc<SubModel>>,
    looks: Interner<LookKey, ()>,
    last_look: Option<(Look, u32)>,
    meshes: Interner<usize, Arc<Mesh>>,
    sections: Interner<Blend, Section>,
    /// The memory of what is no segment and no item.
    bytes: usize,
}

fn shifted(range: &Range<u32>, by: usize) -> Range<u32> {
    range.start + by as u32..range.end + by as u32
}

/// The index of a module's last segment among `modules`, which is most often near their end.
fn segment_of(module: u32, modules: &[u32]) -> u32 {
    if module == NO_SEGMENT {
        return NO_SEGMENT;
    }
    let mut reach = 1;
    while reach < modules.len() && modules[modules.len() - reach] > module {
        reach *= 4;
    }
    let from = modules.len().saturating_sub(reach);
    (from + modules[from..].partition_point(|&other| other <= module) - 1) as u32
}

impl SceneSink {
    pub fn new(setup: &Setup) -> Self {
        Self::empty(BoundsSink::new(setup), setup.lines, setup.caps, setup.makes_limbs())
    }

    fn empty(bounds: BoundsSink, lines: Lines, capped: bool, makes_limbs: bool) -> Self {
        let (scene, segments, modules, spans, placements, sub_models) = Default::default();
        let (looks, last_look, meshes, sections, bytes) = Default::default();
        Self {
            bounds,
            lines,
            capped,
            makes_limbs,
            scene,
            segments,
            modules,
            spans,
            placements,
            sub_models,
            looks,
            last_look,
            meshes,
            sections,
            bytes,
        }
    }

    pub fn bounds(&self) -> &BoundsSink {
        &self.bounds
    }

    #[inline]
    fn look(&mut self, look: Look) -> u32 {
        match self.last_look {
            Some((last, index)) if last == look => index,
            _ => {
                let index =
                    self.looks.index((look, false), || self.bytes += 2 * size_of::<Material>());
                self.last_look.insert((look, index)).1
            }
        }
    }

    fn instance(&mut self, mesh: &Arc<Mesh>, transform: Affine3) -> Shape {
        let mesh = self.meshes.index(Arc::as_ptr(mesh).addr(), || mesh.clone());
        Shape::Instance { mesh, transform }
    }

    /// Segments that follow one another in one look make one item.
    #[inline]
    fn push(&mut self, item: Item) {
        if let Some(last) =
            self.scene.items.last_mut().filter(|last| last.material == item.material)
            && let (Some(known), Some(more)) = (last.shape.segments_mut(), item.shape.segments())
            && known.end == more.start
        {
            known.end = more.end;
        } else {
            self.scene.items.push(item);
        }
    }

    fn append(&mut self, later: Self) {
        self.bounds.append(later.bounds);
        let (looks, meshes) = (self.looks.append(later.looks), self.meshes.append(later.meshes));
        let sections = self.sections.append(later.sections);
        let Scene { items, points, rings, labels, handles, .. } = later.scene;
        for Item { shape, material, part, parent } in items {
            let first = self.segments.len();
            let shape = match shape {
                Shape::Lines(range) => Shape::Lines(shifted(&range, first)),
                Shape::Cylinders { segments, capped } => {
                    Shape::Cylinders { segments: shifted(&segments, first), capped }
                }
                Shape::Polygon(range) => Shape::Polygon(shifted(&range, self.scene.points.len())),
                Shape::Tube(range) => Shape::Tube(shifted(&range, self.scene.rings.len())),
                Shape::Instance { mesh, transform } => {
                    Shape::Instance { mesh: meshes[mesh as usize], transform }
                }
                other => other,
            };
            self.push(Item { shape, material: looks[material as usize], part, parent });
        }
        let segment = |&it: &Segment| Segment { part: looks[it.part as usize], ..it };
        self.segments.par_extend(later.segments.par_iter().with_min_len(MIN_SHARED).map(segment));
        self.modules.extend(later.modules);
        self.spans.extend(later.spans);
        let models = self.sub_models.append(later.sub_models);
        self.placements.extend(later.placements.into_iter().map(|(model, it)| {
            (models[model as usize], Placement { material: looks[it.material as usize], ..it })
        }));
        self.scene.points.extend(points);
        let ring = |it: Ring| Ring { section: sections[it.section as usize], ..it };
        self.scene.rings.extend(rings.into_iter().map(ring));
        let label = |it: Label| Label { material: looks[it.material as usize], ..it };
        self.scene.labels.extend(labels.into_iter().map(label));
        self.scene.handles.extend(handles);
    }

    pub fn into_scene(self, assets: &mut Assets) -> Scene {
        let Self { mut scene, mut segments, modules, .. } = self;
        let (mut materials, mut parts) = (Interner::default(), Interner::default());
        parts.index(String::new(), || ());
        let resolve = |(look, is_background): LookKey| {
            let part = match look.part {
                Some(name) => assets.value(name).string(),
                None if is_background => "background",
                None => "",
            };
            let part = parts.index(part.to_owned(), || ());
            (materials.index(Look { part: None, ..look }, || assets.material(look)), part)
        };
        let looks: Vec<(u32, u32)> = self.looks.into_keys().into_iter().map(resolve).collect();
        (scene.materials, scene.parts) = (materials.into_values(), parts.into_keys());
        (scene.meshes, scene.sections) = (self.meshes.into_values(), self.sections.into_values());

        segments.par_iter_mut().with_min_len(MIN_SHARED).enumerate().for_each(
            |(index, segment)| {
                segment.parent = segment_of(segment.parent, &modules[..index]);
                segment.part = looks[segment.part as usize].1;
            },
        );
        scene.items.par_iter_mut().with_min_len(MIN_SHARED).for_each(|item| {
            item.parent = segment_of(item.parent, &modules);
            (item.material, item.part) = looks[item.material as usize];
        });
        let rings = scene.rings.par_iter_mut().with_min_len(MIN_SHARED);
        rings.for_each(|ring| ring.segment = segment_of(ring.segment, &modules));
        scene.labels.iter_mut().for_each(|it| it.material = looks[it.material as usize].0);
        scene.axes = Axes::new(segments);
        let follows = |(index, span): (usize, &SpanLink)| {
            let module = span.follows?;
            Some(self.spans[..index].partition_point(|earlier| earlier.module <= module) - 1)
        };
        scene.join_spans(&self.spans.iter().enumerate().map(follows).collect::<Vec<_>>());
        if self.makes_limbs {
            scene.join_limbs();
        } else {
            scene.split_long_runs();
        }
        let mut models: Vec<_> =
            self.sub_models.into_values().into_iter().map(|it| (it, Vec::new())).collect();
        for (model, placement) in self.placements {
            let (material, part) = looks[placement.material as usize];
            let parent = segment_of(placement.parent, &modules);
            models[model as usize].1.push(Placement { material, part, parent, ..placement });
        }
        scene.place_sub_models(&models);
        scene
    }
}

impl Figures for SceneSink {
    #[inline(always)]
    fn purpose(&self) -> Purpose {
        Purpose::Draw
    }

    fn add(&mut self, figure: Figure, Origin { module, parent, look }: Origin) {
        self.bounds.measure(&figure, module);
        let material = match figure {
            Figure::Background(_) => self.looks.index((look, true), || ()),
            _ => self.look(look),
        };
        let shape = match figure {
            Figure::Line { ends: [from, to], width } => {
                Shape::Line(Line { from: from.into(), to: to.into(), width })
            }
            Figure::Polygon { corners, .. } => {
                let start = self.scene.points.len() as u32;
                self.scene.points.extend(corners);
                self.bytes += size_of_val(corners);
                Shape::Polygon(start..self.scene.points.len() as u32)
            }
            Figure::Instance { mesh, transform, .. } => self.instance(mesh, transform.into()),
            Figure::SubModel { model, transform } => {
                let model = self.sub_models.index(Arc::as_ptr(model).addr(), || model.clone());
                self.bytes += size_of::<Item>();
                let placement =
                    Placement { transform: transform.into(), material, part: 0, parent };
                return self.placements.push((model, placement));
            }
            Figure::Background(mesh) => self.instance(mesh, Affine3::IDENTITY),
            Figure::Span { rings, sections, follows } => {
                let start = self.scene.rings.len() as u32;
                let link = SpanLink { module, follows: follows.map(|(module, _)| module) };
                // Most spans go on from the last item, and need none of their own.
                let tube = self.scene.items.last_mut().filter(|item| item.material == material);
                let goes_on = match (tube.map(|item| &mut item.shape), self.spans.last_mut()) {
                    (Some(Shape::Tube(range)), Some(last)) if link.follows == Some(last.module) => {
                        (range.end, last.module) = (start + rings.len() as u32 - 1, module);
                        true
                    }
                    _ => false,
                };
                let first = (!goes_on).then(|| follows.map_or(&rings[0], |(_, shared)| shared));
                for ring in first.into_iter().chain(&rings[1..]) {
                    let copy = || sections.get(ring.section).clone();
                    let section = self.sections.index(sections.blend(ring.section), copy);
                    self.scene.rings.push(Ring { section, segment: parent, ..*ring });
                }
                self.bytes += size_of_val(rings);
                if goes_on {
                    return;
                }
                self.spans.push(link);
                Shape::Tube(start..self.scene.rings.len() as u32)
            }
            Figure::Spine { ends, left, radii, is_lateral } => {
                let ([from, to], left) = (ends.map(Vec3::from), left.into());
                let (next, part, sides, joint) = (NO_SEGMENT, material, 0, Joint::None);
                self.modules.push(module);
                let segment =
                    Segment { from, to, left, radii, parent, next, part, sides, joint, is_lateral };
                return self.segments.push(segment);
            }
            Figure::Label { position, text } => {
                self.bytes += size_of::<Label>() + text.len();
                return self.scene.labels.push(Label { position, text, material });
            }
            Figure::Handle(handle) => {
                self.bytes += 4 * size_of::<Handle>();
                return self.scene.handles.push(handle);
            }
        };
        self.scene.items.push(Item { shape, material, part: 0, parent });
    }

    #[inline]
    fn detail(&mut self, size: f32, position: Vec3A, module: usize) {
        self.bounds.detail(size, position, module);
    }
}

impl Sink for SceneSink {
    fn for_stretch(&self, first_module: usize) -> Self {
        Self::empty(
            self.bounds.for_stretch(first_module),
            self.lines,
            self.capped,
            self.makes_limbs,
        )
    }

    fn join(stretches: Vec<Self>) -> Option<Self> {
        let count: usize = stretches.iter().map(|stretch| stretch.segments.len()).sum();
        stretches.into_iter().reduce(|mut all, later| {
            all.segments.reserve_exact(count - all.segments.len());
            all.append(later);
            all
        })
    }

    #[inline]
    fn segment(&mut self, stroke: &Stroke, look: impl FnOnce() -> Look) {
        let look = look();
        self.bounds.segment(stroke, || look);
        let &Stroke { module, ends: [from, to], parent, joint, is_lateral, .. } = stroke;
        let radius = stroke.radii[0].max(stroke.radii[1]);
        for size in [(to - from).abs().max_element(), radius] {
            self.detail(size, to, module as usize);
        }
        let (material, index, capped) = (self.look(look), self.segments.len() as u32, self.capped);
        let segments = index..index + 1;
        let (shape, radii, sides) = match self.lines {
            Lines::Pixel => (Shape::Lines(segments), [stroke.width / 2.0; 2], 0),
            Lines::Ribbon => (Shape::Cylinders { segments, capped }, stroke.radii, 2),
            Lines::Cylinder => (Shape::Cylinders { segments, capped }, stroke.radii, stroke.sides),
        };
        let (from, to, left) = (from.into(), to.into(), (-stroke.frame.x_axis).into());
        let (next, part) = (NO_SEGMENT, material);
        self.segments.push(Segment {
            from,
            to,
            left,
            radii,
            parent,
            next,
            part,
            sides,
            joint,
            is_lateral,
        });
        self.modules.push(module);
        self.push(Item { shape, material, part: 0, parent: NO_SEGMENT });
    }

    #[inline]
    fn taper(&mut self, radius: f32) {
        self.bounds.taper(radius);
        if let Some(last) = self.segments.last_mut() {
            last.radii[1] = radius;
        }
    }

    fn finish(&mut self) {
        self.bounds.finish();
    }

    fn triangles(&self) -> u64 {
        self.bounds.triangles()
    }

    fn bytes(&self) -> usize {
        let lists = size_of_val(&self.segments[..]) + size_of_val(&self.scene.items[..]);
        lists + self.bytes + self.bounds.bytes()
    }
}
