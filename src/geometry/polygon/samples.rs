//! Polygons for tests: a few by name, and seeded random ones.

use std::f64::consts::TAU;

use glam::DVec2;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::{Polygon, rings::assemble};

pub(crate) fn ring(points: &[(i32, i32)]) -> Vec<DVec2> {
    points.iter().map(|&(x, y)| DVec2::new(x.into(), y.into())).collect()
}

pub(crate) fn square(from: i32, to: i32) -> Vec<DVec2> {
    ring(&[(from, from), (to, from), (to, to), (from, to)])
}

pub(crate) fn polygon(rings: &[Vec<DVec2>]) -> Polygon {
    let [polygon] = Polygon::from_rings(rings.to_vec()).unwrap().try_into().unwrap();
    polygon
}

/// A ring of rooms 4 deep, 20 across.
pub(crate) fn courtyard() -> Polygon {
    polygon(&[square(0, 20), square(4, 16)])
}

/// Two wings 4 deep and 12 long.
pub(crate) fn ell() -> Polygon {
    polygon(&[ring(&[(0, 0), (12, 0), (12, 4), (4, 4), (4, 12), (0, 12)])])
}

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn unit(&mut self) -> f64 {
        f64::from(self.0.next_u32()) / 4_294_967_296.0
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    /// Cells of a grid, so that events coincide and rings touch. Straight sides keep their corners.
    pub fn right_angled(&mut self) -> Polygon {
        let (mut cell, mut cells) = (DVec2::ZERO, Vec::new());
        for _ in 0..3 + self.below(50) {
            if !cells.contains(&cell) {
                cells.push(cell);
            }
            cell += 3.0 * [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y][self.below(4)];
        }
        let squares = cells.iter().map(|&cell| Polygon::rectangle(cell, cell + 3.0).outline);
        assemble(squares.collect()).unwrap().remove(0)
    }

    /// Corners at random distances around a centre, sometimes with a hole there.
    pub fn star(&mut self) -> Polygon {
        let mut ring = |least: f64, most: f64| -> Vec<DVec2> {
            let count = 6 + self.below(30);
            let corner = |index: usize| {
                let angle = TAU * (index as f64 + 0.9 * self.unit()) / count as f64;
                DVec2::from_angle(angle) * (least + (most - least) * self.unit())
            };
            (0..count).map(corner).collect()
        };
        let rings = [ring(6.0, 20.0), ring(1.0, 3.0)];
        polygon(&rings[..1 + self.below(2)])
    }

    /// Turned, perhaps mirrored, and perhaps rounded as coordinates in the millions are.
    pub fn disguise(&mut self, original: &Polygon) -> Polygon {
        let turn = DVec2::from_angle(TAU * self.unit());
        let mirror = DVec2::new([1.0, -1.0][self.below(2)], 1.0);
        let far = [0.0, 5e3, 5e6][self.below(3)];
        let moved = |&corner: &DVec2| (turn.rotate(corner * mirror) + far) - far;
        polygon(&original.rings().map(|ring| ring.iter().map(moved).collect()).collect::<Vec<_>>())
    }
}
