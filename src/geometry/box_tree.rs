//! A bounding-box hierarchy over items of a plane.
//!
//! The items are split in half across their longer side, again and again. A query enters only the
//! halves whose boxes could matter to it. `obvhs` does this for rays, but in space and in 32 bits.

use glam::DVec2;

/// The least and the greatest corner.
pub(crate) type Rectangle = [DVec2; 2];

#[derive(Debug)]
pub(crate) struct BoxTree {
    /// Each node is followed by the nodes of its first half, then by those of its second.
    nodes: Vec<Node>,
}

#[derive(Debug)]
struct Node {
    rectangle: Rectangle,
    /// The index after the last node below it.
    end: u32,
    /// What a leaf stands for.
    item: Option<u32>,
}

impl BoxTree {
    /// Items are numbered in the order of their rectangles.
    pub fn new(rectangles: impl IntoIterator<Item = Rectangle>) -> Self {
        let mut items: Vec<_> = (0..).zip(rectangles).collect();
        let mut tree = Self { nodes: Vec::with_capacity(2 * items.len()) };
        tree.add(&mut items);
        tree
    }

    fn add(&mut self, items: &mut [(u32, Rectangle)]) {
        let join = |[a, b]: Rectangle, [c, d]: Rectangle| [a.min(c), b.max(d)];
        let Some(rectangle) = items.iter().map(|item| item.1).reduce(join) else { return };
        let (index, item) = (self.nodes.len(), (items.len() == 1).then_some(items[0].0));
        self.nodes.push(Node { rectangle, end: 0, item });
        if item.is_none() {
            let (axis, half) = ((rectangle[1] - rectangle[0]).max_position(), items.len() / 2);
            let middle = |(_, [min, max]): &(u32, Rectangle)| min[axis] + max[axis];
            items.select_nth_unstable_by(half, |a, b| middle(a).total_cmp(&middle(b)));
            self.add(&mut items[..half]);
            self.add(&mut items[half..]);
        }
        self.nodes[index].end = self.nodes.len() as u32;
    }

    /// The items whose rectangles pass a test, in ascending order. The test must also pass every
    /// rectangle around one that it passes.
    pub fn find(&self, matters: impl Fn(Rectangle) -> bool) -> Vec<usize> {
        let (mut found, mut index) = (Vec::new(), 0);
        while let Some(node) = self.nodes.get(index) {
            if matters(node.rectangle) {
                found.extend(node.item.map(|item| item as usize));
                index += 1;
            } else {
                index = node.end as usize;
            }
        }
        found.sort_unstable();
        found
    }

    /// The least `distance` of an item from a point, or `bound` if none is nearer. `distance` is
    /// also told the least so far.
    pub fn nearest(&self, point: DVec2, bound: f64, distance: impl Fn(usize, f64) -> f64) -> f64 {
        let gap = |index: usize| {
            let [min, max] = self.nodes[index].rectangle;
            // An item's own distance is rounded differently, so the gap errs on the small side.
            point.distance(point.max(min).min(max)) * (1.0 - 1e-9)
                - 1e-9 * (max - min).max_element()
        };
        let (mut least, mut open) =
            (bound, Vec::from_iter(self.nodes.first().map(|_| (0, gap(0)))));
        while let Some((index, gap_to_it)) = open.pop() {
            match self.nodes[index].item {
                _ if gap_to_it >= least => {}
                Some(item) => least = least.min(distance(item as usize, least)),
                None => {
                    let halves = [index + 1, self.nodes[index + 1].end as usize];
                    let [first, second] = halves.map(|half| (half, gap(half)));
                    open.extend(if first.1 < second.1 { [second, first] } else { [first, second] });
                }
            }
        }
        least
    }
}

pub(crate) fn overlap([min, max]: Rectangle, [other_min, other_max]: Rectangle) -> bool {
    min.cmple(other_max).all() && other_min.cmple(max).all()
}
