//! The little graph theory that interpolation needs: neighbours, walks, pieces and spanning trees.

use crate::geometry::topology::{Adjacency, DisjointSets};

/// An undirected graph on the nodes `0..len`.
#[derive(Debug)]
pub(super) struct Graph {
    len: usize,
    neighbours: Adjacency<usize>,
}

/// A node that a walk reaches, and the node it came from unless the walk starts there.
pub(super) type Visit = (usize, Option<usize>);

impl Graph {
    pub fn new(len: usize, links: &[[usize; 2]]) -> Self {
        let both_ways = links.iter().flat_map(|&[a, b]| [(a as u32, b), (b as u32, a)]);
        Self { len, neighbours: Adjacency::new(len, both_ways) }
    }

    /// The forest that takes each link, in the order given, unless it closes a loop.
    pub fn spanning(len: usize, links: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let mut sets = DisjointSets::new(len);
        let kept: Vec<_> = links.into_iter().filter(|&link| connect(&mut sets, link)).collect();
        Self::new(len, &kept)
    }

    pub fn neighbours(&self, node: usize) -> &[usize] {
        &self.neighbours[node]
    }

    /// Walks breadth first from each start in turn that no earlier one has reached.
    pub fn walk(&self, starts: impl IntoIterator<Item = usize>) -> Vec<Visit> {
        let mut reached = vec![false; self.len];
        let mut visits = Vec::with_capacity(reached.len());
        for start in starts {
            if std::mem::replace(&mut reached[start], true) {
                continue;
            }
            let mut next = visits.len();
            visits.push((start, None));
            while let Some(&(node, _)) = visits.get(next) {
                for &neighbour in self.neighbours(node) {
                    if !std::mem::replace(&mut reached[neighbour], true) {
                        visits.push((neighbour, Some(node)));
                    }
                }
                next += 1;
            }
        }
        visits
    }
}

/// Joins two items' sets, and says whether they were apart.
pub(super) fn connect(sets: &mut DisjointSets, link: [usize; 2]) -> bool {
    let [a, b] = link.map(|item| sets.find(item as u32));
    sets.join(a, b);
    a != b
}

/// Items divided into groups, which are numbered in the order of their first items.
#[derive(Clone, Debug)]
pub(super) struct Partition {
    pub group_of: Vec<usize>,
    pub count: usize,
}

impl Partition {
    /// The connected pieces that links make of the items `0..len`.
    pub fn linked(len: usize, links: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let mut sets = DisjointSets::new(len);
        links.into_iter().for_each(|[a, b]| sets.join(a as u32, b as u32));
        let (labels, count) = sets.labels();
        Self { group_of: labels.into_iter().map(|label| label as usize).collect(), count }
    }

    pub fn by_label(mut labels: Vec<usize>) -> Self {
        let mut numbers = vec![None; labels.iter().max().map_or(0, |most| most + 1)];
        let mut count = 0;
        for label in &mut labels {
            *label = *numbers[*label].get_or_insert_with(|| {
                count += 1;
                count - 1
            });
        }
        Self { group_of: labels, count }
    }

    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.count];
        self.group_of.iter().enumerate().for_each(|(item, &group)| groups[group].push(item));
        groups
    }

    /// The sum of a value of the items, for each group.
    pub fn totals(&self, values: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.count];
        self.group_of.iter().zip(values).for_each(|(&group, value)| totals[group] += value);
        totals
    }
}

/// The items from the cheapest to the dearest; equal ones keep their order.
pub(super) fn cheapest_first<T>(
    items: impl IntoIterator<Item = T>,
    cost: impl Fn(&T) -> f64,
) -> Vec<T> {
    let mut priced: Vec<_> = items.into_iter().map(|item| (cost(&item), item)).collect();
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
    priced.into_iter().map(|(_, item)| item).collect()
}
