//! Streams a scene to a file: threads tessellate and format short runs of items while the caller
//! writes the runs before them. Memory does not grow with the file, and the bytes do not depend
//! on the number of threads.

use std::io::{self, Write};
use std::ops::{AddAssign, Range};
use std::sync::Arc;

use rayon::prelude::*;

use super::palette::Palette;
use crate::geometry::Mesh;
use crate::scene::{Item, Scene, Shape};

/// The vertices and triangles in one job, whose bytes should stay in a core's cache.
const JOB_SIZE: usize = 12_000;

/// Formats jobs in parallel, and writes their bytes in order.
pub(super) fn in_order<Job: Sync>(
    mut jobs: impl Iterator<Item = Job>,
    out: &mut dyn Write,
    format: impl Fn(&Job, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let width = 4 * rayon::current_num_threads();
    let (mut ready, mut filling) = (Vec::<Vec<u8>>::new(), Vec::<Vec<u8>>::new());
    loop {
        let batch: Vec<Job> = jobs.by_ref().take(width).collect();
        filling.resize_with(batch.len(), Vec::new);
        rayon::in_place_scope(|scope| {
            for (job, buffer) in batch.iter().zip(&mut filling) {
                scope.spawn(|_| {
                    // On the stack, its length shares no cache line with another thread's.
                    let mut bytes = std::mem::take(buffer);
                    bytes.clear();
                    format(job, &mut bytes);
                    *buffer = bytes;
                });
            }
            ready.iter().try_for_each(|bytes| out.write_all(bytes))
        })?;
        if batch.is_empty() {
            return Ok(());
        }
        std::mem::swap(&mut ready, &mut filling);
    }
}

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
    fn of(item: &Item, mesh: &Mesh) -> Self {
        Self {
            vertices: mesh.positions.len(),
            triangles: mesh.triangles.len(),
            lines: usize::from(is_line(item)),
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

pub(super) fn is_line(item: &Item) -> bool {
    matches!(item.shape, Shape::Line { .. })
}

/// An item to format, or a slice of a large one, whose vertices all come before its triangles.
pub(super) struct Piece<'a> {
    pub item: &'a Item,
    pub previous: Option<&'a Item>,
    /// The whole item. A line has its two ends, or just the last if it goes on from a line.
    pub mesh: &'a Mesh,
    /// What the file holds before this item.
    pub before: Counts,
    pub vertices: Range<usize>,
    pub triangles: Range<usize>,
}

impl Piece<'_> {
    /// The indices in the file of a line's ends, from 0.
    pub fn line(&self) -> Option<[usize; 2]> {
        let end = self.before.vertices + self.mesh.positions.len();
        is_line(self.item).then(|| [end - 2, end - 1])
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

    /// Counts normals and texture coordinates, which takes tessellating everything.
    pub fn count_attributes(&mut self) {
        let count = |mesh: &mut Mesh, (items, _): &(Range<usize>, _)| {
            let mut total = Counts::default();
            for index in items.clone() {
                self.tessellate(index, mesh);
                total += Counts::of(self.items[index], mesh);
            }
            (items.clone(), total)
        };
        self.runs = self.runs.par_iter().map_init(Mesh::default, count).collect();
    }

    pub fn total(&self) -> Counts {
        let mut total = Counts::default();
        self.runs.iter().for_each(|&(_, counts)| total += counts);
        total
    }

    /// Writes what `format` makes of each piece of the `wanted` items.
    pub fn write(
        &self,
        out: &mut dyn Write,
        wanted: impl Fn(&Item) -> bool + Sync,
        format: impl Fn(&Piece, &mut Vec<u8>) + Sync,
    ) -> io::Result<()> {
        let mut next = Counts::default();
        let jobs = self.runs.iter().flat_map(|(items, counts)| {
            let before = next;
            next += *counts;
            let is_large = counts.size() > JOB_SIZE && wanted(self.items[items.start]);
            let jobs =
                if is_large { self.slices(items.start) } else { vec![Job::Items(items.clone())] };
            jobs.into_iter().map(move |job| (job, before))
        });
        in_order(jobs, out, |&(ref job, mut before), bytes| match job {
            Job::Slice { index, mesh, vertices, triangles } => {
                let (vertices, triangles) = (vertices.clone(), triangles.clone());
                format(&Piece { vertices, triangles, ..self.piece(*index, mesh, before) }, bytes);
            }
            Job::Items(items) => {
                let mut mesh = Mesh::default();
                for index in items.clone() {
                    if !wanted(self.items[index]) {
                        before += self.counts(index);
                        continue;
                    }
                    self.tessellate(index, &mut mesh);
                    format(&self.piece(index, &mesh, before), bytes);
                    before += Counts::of(self.items[index], &mesh);
                }
            }
        })
    }

    fn slices(&self, index: usize) -> Vec<Job> {
        let mut mesh = Mesh::default();
        self.tessellate(index, &mut mesh);
        let mesh = Arc::new(mesh);
        let cut = |all: usize| (0..all).step_by(JOB_SIZE).map(move |at| at..all.min(at + JOB_SIZE));
        let slice =
            |vertices, triangles| Job::Slice { index, mesh: mesh.clone(), vertices, triangles };
        let end = mesh.positions.len();
        let vertices = cut(end).map(|range| slice(range, 0..0));
        vertices.chain(cut(mesh.triangles.len()).map(|range| slice(end..end, range))).collect()
    }

    fn piece<'p>(&'p self, index: usize, mesh: &'p Mesh, before: Counts) -> Piece<'p> {
        let (vertices, triangles) = (0..mesh.positions.len(), 0..mesh.triangles.len());
        let (item, previous) = (self.items[index], self.previous(index));
        Piece { item, previous, mesh, before, vertices, triangles }
    }

    fn previous(&self, index: usize) -> Option<&'a Item> {
        index.checked_sub(1).map(|previous| self.items[previous])
    }

    /// Whether a line starts where a like one just ended, and so shares that vertex.
    fn goes_on(&self, index: usize) -> bool {
        let item = self.items[index];
        self.previous(index).is_some_and(|last| match (&last.shape, &item.shape) {
            (Shape::Line { to, .. }, Shape::Line { from, .. }) => {
                to == from && (last.material, last.part) == (item.material, item.part)
            }
            _ => false,
        })
    }

    fn counts(&self, index: usize) -> Counts {
        let item = self.items[index];
        let lines = usize::from(is_line(item));
        let (vertices, triangles) = match item.shape {
            Shape::Line { .. } => (2 - usize::from(self.goes_on(index)), 0),
            _ => self.scene.size_of(item),
        };
        Counts { vertices, triangles, lines, ..Counts::default() }
    }

    fn tessellate(&self, index: usize, mesh: &mut Mesh) {
        let item = self.items[index];
        if let Shape::Line { from, to, .. } = item.shape {
            mesh.clear();
            mesh.positions.extend(&[from, to][usize::from(self.goes_on(index))..]);
        } else {
            self.scene.tessellate(item, mesh);
            self.palette.color_vertices(item, mesh);
        }
    }
}
