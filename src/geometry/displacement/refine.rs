//! Cuts long triangles into short ones, so that simplification can rebuild them well shaped.

use rustc_hash::FxHashMap;

use crate::geometry::Mesh;
use crate::geometry::topology::is_proper;

/// The same surface with edges of about `longest` at most, and each new triangle's old one.
pub(super) fn refine(mesh: &Mesh, longest: f32) -> (Mesh, Vec<u32>) {
    let fine = Mesh::new(mesh.positions.clone(), Vec::new());
    let mut work = Refiner { fine, longest, cuts: FxHashMap::default() };
    let mut parents = Vec::new();
    for (parent, &corners) in (0..).zip(&mesh.triangles) {
        work.fill(corners);
        parents.resize(work.fine.triangles.len(), parent);
    }
    (work.fine, parents)
}

struct Refiner {
    fine: Mesh,
    longest: f32,
    /// The vertices along each edge that was cut, from its lower end.
    cuts: FxHashMap<[u32; 2], Vec<u32>>,
}

impl Refiner {
    fn length(&self, from: u32, to: u32) -> f32 {
        self.fine.positions[from as usize].distance(self.fine.positions[to as usize])
    }

    fn line(&mut self, from: u32, to: u32, longest: f32) -> Vec<u32> {
        let pieces = (self.length(from, to) / longest).ceil().max(1.0) as u32;
        let [a, b] = [from, to].map(|vertex| self.fine.positions[vertex as usize]);
        let first = self.fine.positions.len() as u32;
        self.fine.positions.extend((1..pieces).map(|i| a.lerp(b, i as f32 / pieces as f32)));
        [from].into_iter().chain(first..first + pieces - 1).chain([to]).collect()
    }

    /// The vertices along an edge, which the triangle on its other side shares.
    fn side(&mut self, from: u32, to: u32) -> Vec<u32> {
        let edge = [from.min(to), from.max(to)];
        if !self.cuts.contains_key(&edge) {
            let line = self.line(edge[0], edge[1], self.longest);
            self.cuts.insert(edge, line);
        }
        let mut line = self.cuts[&edge].clone();
        if from > to {
            line.reverse();
        }
        line
    }

    /// Lays rungs from the longest side to the other two, and fills between them. Unlike repeated
    /// halving, this cuts a sliver into a number of pieces in proportion to its length.
    fn fill(&mut self, corners: [u32; 3]) {
        let turns = [0, 1, 2].map(|turn| [0, 1, 2].map(|corner| corners[(corner + turn) % 3]));
        let first_side = |t: [u32; 3]| self.length(t[0], t[1]);
        let longer = |a, b| if first_side(b) > first_side(a) { b } else { a };
        let [a, b, c] = turns.into_iter().fold(corners, longer);
        if self.length(a, b) <= self.longest {
            return self.fine.triangles.push(corners);
        }
        let (floor, mut roof) = (self.side(a, b), self.side(a, c));
        roof.extend(&self.side(c, b)[1..]);
        let (pieces, rungs) = (floor.len() - 1, roof.len() - 1);
        let mut previous = vec![a];
        for (rung, &top) in roof.iter().enumerate().skip(1) {
            let foot = floor[(2 * rung * pieces + rungs) / (2 * rungs)];
            // The allowance keeps a rung that lies along a side from being cut again.
            let next = if foot == top { vec![b] } else { self.line(foot, top, 1.5 * self.longest) };
            self.zip(&previous, &next);
            previous = next;
        }
    }

    fn zip(&mut self, left: &[u32], right: &[u32]) {
        let (lefts, rights) = (left.len() - 1, right.len() - 1);
        let (mut i, mut j) = (0, 0);
        while i < lefts || j < rights {
            let (a, b) = (left[i], right[j]);
            let climbs_left =
                j == rights || i < lefts && (2 * i + 1) * rights < (2 * j + 1) * lefts;
            *(if climbs_left { &mut i } else { &mut j }) += 1;
            let triangle = [a, b, if climbs_left { left[i] } else { right[j] }];
            self.fine.triangles.extend(is_proper(triangle).then_some(triangle));
        }
    }
}
