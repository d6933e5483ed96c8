//! Where the samples lie on the base mesh, and how they join into triangles.
//!
//! A face of level n has the grid points (i, j) with i + j ≤ n; (0, 0), (n, 0) and (0, n) are its
//! corners. A sample on a corner or an edge exists once, and an edge has the lowest level of its
//! faces. That is why no seam can crack.

use std::ops::{Add, Mul};

use glam::{Vec2, Vec3};

use crate::geometry::raycast::mix;
use crate::geometry::topology::{Edges, is_proper};

/// A grid point of a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub face: u32,
    pub i: u32,
    pub j: u32,
}

#[derive(Debug)]
pub(crate) struct Lattice {
    pub levels: Vec<u32>,
    /// Each sample's place.
    pub sites: Vec<Site>,
    faces: Vec<Face>,
}

/// A face's samples.
#[derive(Clone, Copy, Debug, Default)]
struct Face {
    corners: [u32; 3],
    seams: [Seam; 3],
    /// The first sample inside it. The others follow row by row.
    inside: u32,
}

/// The samples between two corners.
#[derive(Clone, Copy, Debug, Default)]
struct Seam {
    first: u32,
    level: u32,
    reversed: bool,
}

/// What can be interpolated between samples.
pub(crate) trait Blend: Copy + Add<Output = Self> + Mul<f32, Output = Self> {}

impl<T: Copy + Add<Output = T> + Mul<f32, Output = T>> Blend for T {}

impl Lattice {
    /// Each level is at least 1.
    pub fn new(vertices: usize, triangles: &[[u32; 3]], levels: Vec<u32>) -> Self {
        let (mut faces, mut sites) = (vec![Face::default(); triangles.len()], Vec::new());
        for sides in Edges::new(triangles).iter() {
            let level_of = |triangle: u32| levels[triangle as usize];
            let owner =
                sides.iter().min_by_key(|side| level_of(side.triangle)).unwrap_or(&sides[0]);
            let (first, level) = (sites.len() as u32, level_of(owner.triangle));
            sites
                .extend((1..level).map(|t| on_side(owner.triangle, level, owner.corner.into(), t)));
            for side in sides {
                let seam = Seam { first, level, reversed: side.ascends != owner.ascends };
                faces[side.triangle as usize].seams[usize::from(side.corner)] = seam;
            }
        }
        let mut at_vertex = vec![None; vertices];
        for (face, (layout, corners)) in (0..).zip(faces.iter_mut().zip(triangles)) {
            let level = levels[face as usize];
            layout.corners = [0, 1, 2].map(|corner| {
                *at_vertex[corners[corner] as usize].get_or_insert_with(|| {
                    sites.push(on_side(face, level, corner, 0));
                    sites.len() as u32 - 1
                })
            });
            layout.inside = sites.len() as u32;
            sites.extend((1..level).flat_map(|j| (1..level - j).map(move |i| Site { face, i, j })));
        }
        Self { levels, sites, faces }
    }

    /// The share of each of its face's corners in a grid point.
    pub fn weights(&self, Site { face, i, j }: Site) -> Vec3 {
        let level = self.levels[face as usize];
        Vec3::new((level - i - j) as f32, i as f32, j as f32) / level as f32
    }

    /// The two samples that a grid point lies between, and how far it is toward the second.
    fn between(&self, Site { face, i, j }: Site) -> ([u32; 2], f32) {
        let (layout, level) = (&self.faces[face as usize], self.levels[face as usize]);
        let (side, along) = match (i, j) {
            (_, 0) => (0, i),
            _ if i + j == level => (1, j),
            (0, _) => (2, level - j),
            _ => return ([layout.inside + (j - 1) * (2 * level - 2 - j) / 2 + i - 1; 2], 0.0),
        };
        let seam = layout.seams[side];
        let sample = |step: u32| match step {
            0 => layout.corners[side],
            _ if step >= seam.level => layout.corners[(side + 1) % 3],
            _ if seam.reversed => seam.first + seam.level - 1 - step,
            _ => seam.first + step - 1,
        };
        let (step, rest) = (along * seam.level / level, along * seam.level % level);
        // A tie goes toward the nearer corner; the other way it would flatten a triangle.
        let lean = if 2 * rest == level && 2 * along > level { f32::EPSILON } else { 0.0 };
        ([sample(step), sample(step + 1)], rest as f32 / level as f32 + lean)
    }

    fn nearest(&self, site: Site) -> u32 {
        let (samples, share) = self.between(site);
        samples[usize::from(share > 0.5)]
    }

    /// The value at a grid point, of `values` given for each sample.
    pub fn value<T: Blend>(&self, values: &[T], site: Site) -> T {
        let ([a, b], share) = self.between(site);
        values[a as usize] * (1.0 - share) + values[b as usize] * share
    }

    /// The grid triangle that holds a point of a face, and the point's weights in that.
    fn cell(&self, face: u32, weights: Vec3) -> ([Site; 3], Vec3) {
        let level = self.levels[face as usize];
        let point = Vec2::new(weights.y, weights.z) * level as f32;
        let i = (point.x as u32).min(level - 1);
        let j = (point.y as u32).min(level - 1 - i);
        let Vec2 { x, y } = point - Vec2::new(i as f32, j as f32);
        let site = |right, up| Site { face, i: i + right, j: j + up };
        if x + y > 1.0 && i + j + 2 <= level {
            ([site(1, 1), site(0, 1), site(1, 0)], Vec3::new(x + y - 1.0, 1.0 - x, 1.0 - y))
        } else {
            ([site(0, 0), site(1, 0), site(0, 1)], Vec3::new(1.0 - x - y, x, y))
        }
    }

    /// Carries values to the samples of another lattice on the same base.
    pub fn resample<T: Blend>(&self, values: &[T], onto: &Self) -> Vec<T> {
        let value = |&site: &Site| {
            let (corners, weights) = self.cell(site.face, onto.weights(site));
            mix(corners.map(|corner| self.value(values, corner)), weights)
        };
        if values.is_empty() { Vec::new() } else { onto.sites.iter().map(value).collect() }
    }

    /// The same for values that can't be blended: each is taken from the nearest sample.
    pub fn pick<T: Copy>(&self, values: &[T], onto: &Self) -> Vec<T> {
        let value = |&site: &Site| {
            let (corners, weights) = self.cell(site.face, onto.weights(site));
            values[self.nearest(corners[weights.max_position()]) as usize]
        };
        if values.is_empty() { Vec::new() } else { onto.sites.iter().map(value).collect() }
    }

    /// The triangles between the samples. Along a coarser edge some shrink to nothing, and go.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        let mut triangles = Vec::with_capacity(2 * self.sites.len());
        for (face, &level) in (0..).zip(&self.levels) {
            let sample = |i, j| self.nearest(Site { face, i, j });
            for (i, j) in (0..level).flat_map(|j| (0..level - j).map(move |i| (i, j))) {
                let (right, up) = (sample(i + 1, j), sample(i, j + 1));
                triangles.push([sample(i, j), right, up]);
                triangles.extend((i + j + 2 <= level).then(|| [right, sample(i + 1, j + 1), up]));
            }
        }
        triangles.retain(|&triangle| is_proper(triangle));
        triangles
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.sites) + size_of_val(&*self.faces) + size_of_val(&*self.levels)
    }
}

/// The grid point `along` steps from a corner toward the next.
fn on_side(face: u32, level: u32, corner: usize, along: u32) -> Site {
    let (i, j) = [(along, 0), (level - along, along), (0, level - along)][corner];
    Site { face, i, j }
}
