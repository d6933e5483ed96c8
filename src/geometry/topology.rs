//! What touches what in a mesh: welding, edges, neighbours and connected pieces.

use std::ops::Index;

use glam::Vec3;
use rustc_hash::FxHashMap;

/// The distinct positions in order of first use, and each input vertex's index among them.
pub(crate) fn weld(positions: &[Vec3]) -> (Vec<Vec3>, Vec<u32>) {
    let mut distinct = Vec::new();
    let mut known = FxHashMap::default();
    let mut index_of = |&position: &Vec3| {
        // Adding zero turns -0 into 0.
        let key = (position + Vec3::ZERO).to_array().map(f32::to_bits);
        *known.entry(key).or_insert_with(|| {
            distinct.push(position);
            distinct.len() as u32 - 1
        })
    };
    let indices = positions.iter().map(&mut index_of).collect();
    (distinct, indices)
}

/// Whether the three corners are different vertices.
pub(crate) fn is_proper([a, b, c]: [u32; 3]) -> bool {
    a != b && b != c && c != a
}

/// One side of one triangle. It runs from corner `corner` to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side {
    /// Its two vertices, the lower first.
    pub edge: [u32; 2],
    pub triangle: u32,
    pub corner: u8,
    /// Whether it runs from the lower vertex to the higher.
    pub ascends: bool,
}

/// The sides of all triangles, sorted so that those on one edge are together.
pub(crate) struct Edges(Vec<Side>);

impl Edges {
    pub fn new(triangles: &[[u32; 3]]) -> Self {
        let mut sides = Vec::with_capacity(3 * triangles.len());
        for (triangle, &[a, b, c]) in (0..).zip(triangles) {
            for (corner, (from, to)) in (0..).zip([(a, b), (b, c), (c, a)]) {
                let edge = [from.min(to), from.max(to)];
                sides.push(Side { edge, triangle, corner, ascends: from < to });
            }
        }
        sides.sort_unstable();
        Self(sides)
    }

    /// The sides on each edge: one on a border, two inside a surface, more where surfaces meet.
    pub fn iter(&self) -> impl Iterator<Item = &[Side]> {
        self.0.chunk_by(|a, b| a.edge == b.edge)
    }
}

/// A short list for each of many keys, in one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// Groups `(key, item)` pairs by key, keeping their order. Each key is below `keys`.
    pub fn new(keys: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; keys + 1];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 1] += 1);
        (0..keys).for_each(|key| starts[key + 1] += starts[key]);
        let mut items = vec![T::default(); starts[keys] as usize];
        let mut next = starts.clone();
        pairs.for_each(|(key, item)| {
            items[next[key as usize] as usize] = item;
            next[key as usize] += 1;
        });
        Self { starts, items }
    }
}

impl<T> Index<usize> for Adjacency<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

/// Numbers joined into sets. The lowest member stands for its set.
pub(crate) struct DisjointSets(Vec<u32>);

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// Each member's set, numbered from 0 in order of first appearance, and the number of sets.
    pub fn labels(mut self) -> (Vec<u32>, usize) {
        let mut labels: Vec<u32> = Vec::with_capacity(self.0.len());
        let mut count = 0;
        for member in 0..self.0.len() as u32 {
            let first = self.find(member);
            labels.push(if first == member { count } else { labels[first as usize] });
            count += u32::from(first == member);
        }
        (labels, count as usize)
    }
}

/// Each vertex's connected piece, and the number of pieces. An unused vertex is a piece.
pub(crate) fn components(vertices: usize, triangles: &[[u32; 3]]) -> (Vec<u32>, usize) {
    let mut sets = DisjointSets::new(vertices);
    for &[a, b, c] in triangles {
        sets.join(a, b);
        sets.join(a, c);
    }
    sets.labels()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn welding_joins_equal_positions_and_both_zeros() {
        let (distinct, indices) = weld(&[Vec3::ZERO, Vec3::X, -Vec3::ZERO, Vec3::X, Vec3::Y]);
        assert_eq!(distinct, [Vec3::ZERO, Vec3::X, Vec3::Y]);
        assert_eq!(indices, [0, 1, 0, 1, 2]);
    }

    #[test]
    fn a_quad_has_one_inner_edge() {
        let edges = Edges::new(&[[0, 1, 2], [0, 2, 3]]);
        assert_eq!(edges.iter().map(<[Side]>::len).collect::<Vec<_>>(), [1, 2, 1, 1, 1]);
    }

    #[test]
    fn adjacency_keeps_the_order_of_its_pairs() {
        let lists = Adjacency::new(3, [(2, 'a'), (0, 'b'), (2, 'c')].into_iter());
        assert_eq!([&lists[0], &lists[1], &lists[2]], [&['b'][..], &[], &['a', 'c']]);
    }

    #[test]
    fn pieces_are_numbered_in_order() {
        assert_eq!(components(7, &[[6, 1, 3], [0, 4, 5]]), (vec![0, 1, 2, 1, 0, 0, 1], 3));
    }
}
