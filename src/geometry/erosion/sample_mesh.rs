//! The triangles between the samples: their normals and curvature, and a low-pass filter.

use glam::{Vec2, Vec3A};
use rayon::prelude::*;

use crate::geometry::displacement::Blend;
use crate::geometry::topology::Adjacency;

/// Samples handed to a thread at a time.
pub(super) const BATCH: usize = 4096;
/// One pass of the filter moves a value at most this far toward its neighbours' mean.
const STRONGEST_PASS: f32 = 0.75;
/// Bounds the work where the samples are far finer than the filter.
const MAX_PASSES: f32 = 64.0;
/// Added to an area before dividing by it.
const TINY: f32 = 1e-18;

#[derive(Debug)]
pub(super) struct SampleMesh {
    pub triangles: Vec<[u32; 3]>,
    /// For each sample, the far side of each triangle around it, counter-clockwise.
    pub rings: Adjacency<[u32; 2]>,
    passes: usize,
    strength: f32,
}

/// The surface around one sample.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub normal: Vec3A,
    /// The integral of mean curvature, and the area it is taken over.
    pub bend: Vec2,
    /// How far the sample stands above the middle of its neighbours.
    pub bulge: f32,
}

impl SampleMesh {
    /// The filter is to have a standard deviation of `blur` spacings of the samples.
    pub fn new(samples: usize, triangles: Vec<[u32; 3]>, blur: f32) -> Self {
        let corners =
            triangles.iter().flat_map(|&[a, b, c]| [(a, [b, c]), (b, [c, a]), (c, [a, b])]);
        let rings = Adjacency::new(samples, corners);
        // A pass of strength s adds a variance of s / 2 along each axis.
        let total = (2.0 * blur * blur).clamp(0.4, MAX_PASSES * STRONGEST_PASS);
        let passes = (total / STRONGEST_PASS).ceil();
        Self { triangles, rings, passes: passes as usize, strength: total / passes }
    }

    pub fn neighbours(&self, sample: usize) -> impl Iterator<Item = usize> {
        self.rings[sample].iter().map(|side| side[0] as usize)
    }

    /// Mean curvature comes from the gradient of area, which uneven triangles don't mislead.
    #[inline]
    pub fn patch(&self, positions: &[Vec3A], sample: usize) -> Patch {
        let (center, ring) = (positions[sample], &self.rings[sample]);
        let [mut normal, mut gradient, mut offsets] = [Vec3A::ZERO; 3];
        let mut twice_area = TINY;
        for &[b, c] in ring {
            let (b, c) = (positions[b as usize] - center, positions[c as usize] - center);
            let cross = b.cross(c);
            let length = cross.length() + TINY;
            normal += cross;
            gradient += cross.cross(c - b) / length;
            offsets += b + c;
            twice_area += length;
        }
        let normal = normal / (normal.length() + TINY);
        let bend = Vec2::new(gradient.dot(normal) * 0.25, twice_area * (1.0 / 6.0));
        Patch { normal, bend, bulge: offsets.dot(normal) * (-0.5 / ring.len().max(1) as f32) }
    }

    pub fn low_pass<T: Blend + Send + Sync>(&self, mut values: Vec<T>) -> Vec<T> {
        let mut next = Vec::new();
        for _ in 0..self.passes {
            let samples = (0..values.len()).into_par_iter().with_min_len(BATCH);
            samples.map(|sample| self.filtered(&values, sample)).collect_into_vec(&mut next);
            std::mem::swap(&mut values, &mut next);
        }
        values
    }

    #[inline]
    fn filtered<T: Blend>(&self, values: &[T], sample: usize) -> T {
        let own = values[sample] * (1.0 - self.strength);
        let at = |side: &[u32; 2]| values[side[0] as usize];
        match &self.rings[sample] {
            // Most samples have six neighbours.
            [a, b, c, d, e, f] => {
                own + ((at(a) + at(b)) + (at(c) + at(d)) + (at(e) + at(f)))
                    * (self.strength * (1.0 / 6.0))
            }
            ring => {
                let share = self.strength / ring.len() as f32;
                ring.iter().fold(own, |sum, side| sum + at(side) * share)
            }
        }
    }
}
