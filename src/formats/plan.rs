//! Cuts a scene into jobs of even size, and tessellates them as an OBJ or PLY file is streamed.

use std::io::{self, Write};
use std::ops::{AddAssign, Range};
use std::sync::Arc;

use glam::Affine3;
use rayon::prelude::*;

use super::palette::Palette;
use super::stream::in_order;
use crate::geometry::Mesh;
use crate::scene::{Item, Line, Scene, Shape};

/// The vertices and triangles in one job, whose bytes should stay in a core's cache.
const JOB_SIZE: usize = 12_000;

/// A scene's items with those of each part together, and otherwise as they were drawn.
pub(super) fn by_part(scene: &Scene) -> Vec<&Item> {
    let mut items: Vec<&Item> = scene.items.iter().collect();
    if scene.parts.len() > 1 {
        items.sort_by_key(|item| item.part);
    }
    items
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub vertices: usize,
    pub triangles: usize,
    pub lines: usize,
    /// These two are right only after [`Plan::count_attributes`].
    pub normals: usize,
    pub uvs: usize,
}

impl Counts {
    fn of(mesh: &Mesh, lines: usize) -> Self {
        Self {
            vertices: mesh.positions.len(),
            triangles: mesh.triangles.len(),
            lines,
            normals: mesh.normals.len(),
            uvs: mesh.uvs.len(),
        }
    }

    fn size(self) -> usize {
        self.vertices + self.triangles
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.vertices += other.vertices;
        self.triangles += other.triangles;
        self.lines += other.lines;
        self.normals += other.normals;
        self.uvs += other.uvs;
    }
}

/// What a pass over the scene reads of each piece. Less is quicker.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Everything,
    /// Positions and colours.
    Vertices,
    Triangles,
    Lines,
}

/// An item to format, or a slice of a large one, whose vertices all come before its triangles.
pub(super) struct Piece<'a> {
    pub item: &'a Item,
    pub previous: Option<&'a Item>,
    /// The whole item. A line has its two ends, or just the last if it goes on from a line.
    pub mesh: &'a Mesh,
    /// What must still be done to the mesh. With [`Need::Everything`], nothing.
    pub transform: Option<&'a Affine3>,
    /// What the file holds before this item.
    pub before: Counts,
    pub vertices: Range<usize>,
    pub triangles: Range<usize>,
    /// For each line, how many of the mesh's vertices there are up to its end.
    line_ends: &'a [usize],
}

impl Piece<'_> {
    /// The indices in the file of each line's ends, from 0.
    pub fn lines(&self) -> impl Iterator<Item = [usize; 2]> {
        self.line_ends.iter().map(|end| self.before.vertices + end).map(|end| [end - 2, end - 1])
    }
}

/// A scene cut into runs: each is a job's worth of small items, or one large item.
pub(super) struct Plan<'a> {
    scene: &'a Scene,
    pub palette: Palette<'a>,
    items: Vec<&'a Item>,
    runs: Vec<(Range<usize>, Counts)>,
}

enum Job {
    Items(Range<usize>),
    Slice { index: usize, mesh: Arc<Mesh>, vertices: Range<usize>, triangles: Range<usize> },
}

impl<'a> Plan<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let (palette, items) = (Palette::new(scene), by_part(scene));
        let mut plan = Self { scene, palette, items, runs: Vec::new() };
        let count = plan.items.len();
        let blocks = (0..count).into_par_iter().step_by(JOB_SIZE);
        plan.runs = blocks.flat_map_iter(|at| plan.cut(at..count.min(at + JOB_SIZE))).collect();
        plan
    }

    fn cut(&self, block: Range<usize>) -> Vec<(Range<usize>, Counts)> {
        let mut runs: Vec<(Range<usize>, Counts)> = Vec::new();
        for index in block {
            let counts = self.counts(index);
            match runs.last_mut() {
                Some((items, total)) if total.size() + counts.size() <= JOB_SIZE => {
                    items.end += 1;
                    *total += counts;
                }
                _ => runs.push((index..index + 1, counts)),
            }
        }
        runs
    }

    /// Counts normals and texture coordinates, which takes tessellating what is no placed mesh.
    pub fn count_attributes(&mut self) {
        let count = |(items, _): &(Range<usize>, _)| {
            (items.clone(), self.visit(items.clone(), Need::Vertices, Counts::default(), |_| {}))
        };
        self.runs = self.runs.par_iter().map(count).collect();
    }

    pub fn total(&self) -> Counts {
        let mut total = Counts::default();
        self.runs.iter().for_each(|&(_, counts)| total += counts);
        total
    }

    /// Writes what `format` makes of each piece.
    pub fn write(
        &self,
        out: &mut dyn Write,
        need: Need,
        format: impl Fn(&Piece, &mut Vec<u8>) + Sync,
    ) -> io::Result<()> {
        let mut next = Counts::default();
        let jobs = self.runs.iter().flat_map(|(items, counts)| {
            let before = next;
            next += *counts;
            let jobs = match counts.size() > JOB_SIZE && need != Need::Lines {
                true => self.slices(items.start, need),
                false => vec![Job::Items(items.clone())],
            };
            jobs.into_iter().map(move |job| (job, before))
        });
        in_order(jobs, out, |(job, before), bytes| match job {
            Job::Items(items) => _ = self.visit(items.clone(), need, *before, |p| format(p, bytes)),
            Job::Slice { index, mesh, vertices, triangles } => {
                let (vertices, triangles) = (vertices.clone(), triangles.clone());
                let whole = self.piece(*index, mesh, need, *before);
                format(&Piece { vertices, triangles, ..whole }, bytes);
            }
        })
    }

    /// Hands on each item as one piece, and gives the counts after the last.
    fn visit(
        &self,
        items: Range<usize>,
        need: Need,
        mut before: Counts,
        mut take: impl FnMut(&Piece),
    ) -> Counts {
        let (mut scratch, mut in_scratch, mut line_ends) = (Mesh::default(), None, Vec::new());
        for index in items {
            let item = self.items[index];
            if need == Need::Lines && !item.shape.is_lines() {
                before += self.counts(index);
                continue;
            }
            let unplaced = self.unplaced(item, need);
            let is_known =
                need == Need::Triangles && in_scratch.is_some_and(|s| self.are_alike(s, item));
            line_ends.clear();
            if item.shape.is_lines() {
                scratch.clear();
                for (line, goes_on) in self.lines(index) {
                    scratch.positions.extend(&[line.from, line.to][usize::from(goes_on)..]);
                    line_ends.push(scratch.positions.len());
                }
                in_scratch = None;
            } else if unplaced.is_none() && !is_known {
                self.tessellate(index, &mut scratch);
                in_scratch = Some(item);
            }
            let mesh = unplaced.map_or(&scratch, |(mesh, _)| mesh);
            take(&Piece { line_ends: &line_ends, ..self.piece(index, mesh, need, before) });
            before += Counts::of(mesh, line_ends.len());
        }
        before
    }

    /// The mesh that an item places, if it serves as it is, with no copy made.
    fn unplaced(&self, item: &'a Item, need: Need) -> Option<(&'a Arc<Mesh>, &'a Affine3)> {
        let Shape::Instance { mesh, transform } = &item.shape else { return None };
        let has_one_color = self.palette.of(item).len() == 1;
        let serves = need == Need::Triangles || need == Need::Vertices && has_one_color;
        serves.then(|| (&self.scene.meshes[*mesh as usize], transform))
    }

    fn slices(&self, index: usize, need: Need) -> Vec<Job> {
        let tessellated = || {
            let mut mesh = Mesh::default();
            self.tessellate(index, &mut mesh);
            Arc::new(mesh)
        };
        let unplaced = self.unplaced(self.items[index], need);
        let mesh = unplaced.map_or_else(tessellated, |(mesh, _)| mesh.clone());
        let cut = |all: usize| (0..all).step_by(JOB_SIZE).map(move |at| at..all.min(at + JOB_SIZE));
        let slice =
            |vertices, triangles| Job::Slice { index, mesh: mesh.clone(), vertices, triangles };
        let end = mesh.positions.len();
        let vertices = cut(end).map(|range| slice(range, 0..0));
        vertices.chain(cut(mesh.triangles.len()).map(|range| slice(end..end, range))).collect()
    }

    fn piece<'p>(&'p self, index: usize, mesh: &'p Mesh, need: Need, before: Counts) -> Piece<'p> {
        let (vertices, triangles) = (0..mesh.positions.len(), 0..mesh.triangles.len());
        let (item, previous) = (self.items[index], self.previous(index));
        let transform = self.unplaced(item, need).map(|(_, transform)| transform);
        Piece { item, previous, mesh, transform, before, vertices, triangles, line_ends: &[] }
    }

    fn previous(&self, index: usize) -> Option<&'a Item> {
        index.checked_sub(1).map(|previous| self.items[previous])
    }

    /// An item's lines, each with whether it starts where a like one just ended, and so shares
    /// that vertex.
    fn lines(&self, index: usize) -> impl Iterator<Item = (Line, bool)> {
        let item = self.items[index];
        let is_like = |last: &&Item| (last.material, last.part) == (item.material, item.part);
        let last = self.previous(index).filter(is_like);
        let mut end = last.and_then(|last| self.scene.lines(last).next_back()).map(|line| line.to);
        self.scene.lines(item).map(move |line| (line, end.replace(line.to) == Some(line.from)))
    }

    fn counts(&self, index: usize) -> Counts {
        let item = self.items[index];
        let (vertices, triangles) = self.scene.size_of(item);
        let mut counts = Counts { vertices, triangles, ..Counts::default() };
        if item.shape.is_lines() {
            for (_, goes_on) in self.lines(index) {
                counts +=
                    Counts { vertices: 2 - usize::from(goes_on), lines: 1, ..Counts::default() };
            }
        }
        counts
    }

    fn tessellate(&self, index: usize, mesh: &mut Mesh) {
        self.scene.tessellate(self.items[index], mesh);
        self.palette.color_vertices(self.items[index], mesh);
    }

    /// Whether two items are sure to have the same triangles, wherever their vertices lie.
    fn are_alike(&self, a: &Item, b: &Item) -> bool {
        let sides = |index: u32| self.scene.axes[index].sides;
        a.material == b.material
            && match (&a.shape, &b.shape) {
                (
                    Shape::Cylinders { segments: a, capped },
                    Shape::Cylinders { segments: b, capped: also_capped },
                ) => capped == also_capped && a.clone().map(sides).eq(b.clone().map(sides)),
                (Shape::Limb(a), Shape::Limb(b)) => {
                    (a.count, a.start, a.end, sides(a.first))
                        == (b.count, b.start, b.end, sides(b.first))
                }
                _ => false,
            }
    }
}
