//! Cuts a scene into jobs of even size, and tessellates them as an OBJ or PLY file is streamed.

use std::io::{self, Write};
use std::ops::{AddAssign, Range};
use std::sync::Arc;

use glam::Affine3;
use rayon::prelude::*;

use super::palette::Palette;
use super::stream::in_order;
use crate::geometry::Mesh;
use crate::scene::{Item, Scene, Shape};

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

fn is_line(item: &Item) -> bool {
    matches!(item.shape, Shape::Line { .. })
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
        let (mut scratch, mut in_scratch) = (Mesh::default(), None);
        for index in items {
            let item = self.items[index];
            if need == Need::Lines && !is_line(item) {
                before += self.counts(index);
                continue;
            }
            let unplaced = self.unplaced(item, need);
            let is_known = need == Need::Triangles && in_scratch.is_some_and(|s| alike(s, item));
            if unplaced.is_none() && !is_known {
                self.tessellate(index, &mut scratch);
                in_scratch = Some(item);
            }
            let mesh = unplaced.map_or(&scratch, |(mesh, _)| mesh);
            take(&self.piece(index, mesh, need, before));
            before += Counts::of(item, mesh);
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
        Piece { item, previous, mesh, transform, before, vertices, triangles }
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

/// Whether two items are sure to have the same triangles, wherever their vertices lie.
fn alike(a: &Item, b: &Item) -> bool {
    let kind = |item: &Item| match item.shape {
        Shape::Cone { sides, capped, .. } => Some((sides, capped, item.material)),
        _ => None,
    };
    kind(a).is_some() && kind(a) == kind(b)
}
