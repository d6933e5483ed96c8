//! Pairs the modules of two short rows, keeping their order and their branches.

use std::ops::Range;

/// Rows whose lengths multiply to more are paired only as far as they start and end alike.
const MAX_TABLE: usize = 1 << 16;
/// Branches inside more than so many others are not paired.
const MAX_DEPTH: usize = 64;

/// A module, or a whole branch.
type Node = Range<usize>;

/// `rise` is 1 for a module that opens a branch and -1 for one that closes it.
pub(super) struct Rows<'a> {
    pub rise: [&'a dyn Fn(usize) -> i8; 2],
    pub are_alike: &'a dyn Fn(usize, usize) -> bool,
}

impl Rows<'_> {
    /// Adds to `pairs` as many as it can, in order.
    pub fn align(&self, rows: [Range<usize>; 2], pairs: &mut Vec<[usize; 2]>) {
        self.align_at(0, rows, pairs);
    }

    fn align_at(&self, depth: usize, [old, new]: [Range<usize>; 2], pairs: &mut Vec<[usize; 2]>) {
        let both = old.clone().zip(new.clone());
        if old.len() == new.len() && both.clone().all(|(a, b)| (self.are_alike)(a, b)) {
            return pairs.extend(both.map(<[usize; 2]>::from));
        }
        if old.is_empty() || new.is_empty() || depth > MAX_DEPTH {
            return;
        }
        let (old, new) = (nodes(old, self.rise[0]), nodes(new, self.rise[1]));
        let are_alike = |a: usize, b: usize| {
            let (a, b): (&Node, &Node) = (&old[a], &new[b]);
            (a.len() == 1) == (b.len() == 1)
                && (self.are_alike)(a.start, b.start)
                && (self.are_alike)(a.end - 1, b.end - 1)
        };
        for [a, b] in common_subsequence([old.len(), new.len()], are_alike) {
            let (a, b) = (&old[a], &new[b]);
            pairs.push([a.start, b.start]);
            if a.len() > 1 {
                self.align_at(depth + 1, [a.start + 1..a.end - 1, b.start + 1..b.end - 1], pairs);
                pairs.push([a.end - 1, b.end - 1]);
            }
        }
    }
}

/// A bracket whose partner lies outside the row is a node by itself.
fn nodes(row: Range<usize>, rise: &dyn Fn(usize) -> i8) -> Vec<Node> {
    let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::<usize>::new());
    for at in row {
        match rise(at) {
            -1 if let Some(first) = open.pop() => {
                nodes.truncate(first + 1);
                nodes[first].end = at + 1;
                continue;
            }
            1 => open.push(nodes.len()),
            _ => {}
        }
        nodes.push(at..at + 1);
    }
    nodes
}

/// A longest one, as pairs of places.
fn common_subsequence(
    lengths: [usize; 2],
    are_alike: impl Fn(usize, usize) -> bool,
) -> Vec<[usize; 2]> {
    let shorter = lengths[0].min(lengths[1]);
    let head = (0..shorter).take_while(|&at| are_alike(at, at)).count();
    let from_end = |back: usize| lengths.map(|length| length - back);
    let tail = (1..=shorter - head).map(from_end).take_while(|&[a, b]| are_alike(a, b)).count();
    let [rows, columns] = lengths.map(|length| length - head - tail);
    let mut pairs: Vec<_> = (0..head).map(|at| [at, at]).collect();
    if rows * columns <= MAX_TABLE && rows * columns > 0 {
        // How many pairs there are from each two places on.
        let mut counts = vec![0_u16; (rows + 1) * (columns + 1)];
        let cell = |a: usize, b: usize| a * (columns + 1) + b;
        for (a, b) in (0..rows).rev().flat_map(|a| (0..columns).rev().map(move |b| (a, b))) {
            counts[cell(a, b)] = match are_alike(head + a, head + b) {
                true => counts[cell(a + 1, b + 1)] + 1,
                false => counts[cell(a + 1, b)].max(counts[cell(a, b + 1)]),
            };
        }
        let (mut a, mut b) = (0, 0);
        while counts[cell(a, b)] > 0 {
            if are_alike(head + a, head + b) {
                pairs.push([head + a, head + b]);
                (a, b) = (a + 1, b + 1);
            } else if counts[cell(a + 1, b)] >= counts[cell(a, b + 1)] {
                a += 1;
            } else {
                b += 1;
            }
        }
    }
    pairs.extend((1..=tail).rev().map(from_end));
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The new row, with a dot for each module that has no partner.
    fn kept(old: &str, new: &str) -> String {
        let (old, new) = (old.as_bytes(), new.as_bytes());
        let rise = |letter: u8| i8::from(letter == b'[') - i8::from(letter == b']');
        let rows = Rows {
            rise: [&|at| rise(old[at]), &|at| rise(new[at])],
            are_alike: &|a, b| old[a] == new[b],
        };
        let (mut pairs, mut kept) = (Vec::new(), vec!['.'; new.len()]);
        rows.align([0..old.len(), 0..new.len()], &mut pairs);
        pairs.iter().for_each(|&[_, at]| kept[at] = new[at].into());
        kept.into_iter().collect()
    }

    #[test]
    fn modules_are_paired_only_within_like_branches() {
        assert_eq!(kept("A", "F[A]A"), "....A");
        assert_eq!(kept("A", "F[A][A]"), ".......");
        assert_eq!(kept("X[+L]Y", "ZL[+FL]Z"), "..[+.L].");
        assert_eq!(kept("]A[", "B]A[C"), ".]A[.");
    }

    #[test]
    fn the_table_has_a_limit() {
        let with = |count: usize| {
            kept(&format!("A{}A", "F".repeat(count)), &format!("B{}B", "F".repeat(count)))
        };
        assert!(with(254).contains('F') && !with(255).contains('F'));
    }

    #[test]
    fn the_depth_has_a_limit() {
        let nested =
            |depth: usize, core: &str| format!("{}{core}{}", "[".repeat(depth), "]".repeat(depth));
        let with = |depth| kept(&nested(depth, "F"), &nested(depth, "FG"));
        assert!(with(MAX_DEPTH).contains('F') && !with(MAX_DEPTH + 1).contains('F'));
    }
}
