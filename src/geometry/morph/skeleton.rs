//! The tree of parts, and each part's rotation against its parent's.

use glam::DQuat;

use super::graph::{Graph, Partition, Visit, cheapest_first};
use super::mix::Mix;
use super::rotations::{Rotations, squared_angle};
use super::surface::Surface;

#[derive(Debug)]
pub(super) struct Skeleton {
    /// Parents come before their children, and each component has one root.
    order: Vec<Visit>,
    /// A row for each part: the rotation that best fits its triangles.
    pub fitted: Rotations,
}

impl Skeleton {
    pub fn new(surface: &Surface, rotations: &Rotations, parts: &Partition) -> Self {
        let fitted = rotations.means(parts.groups(), &surface.areas);
        let tree = Graph::spanning(parts.count, joints(surface, parts, &fitted));
        let order = tree.walk(central_first(&tree, parts.totals(&surface.areas)));
        Self { order, fitted }
    }

    /// Each part's rotation: its parent's, then the blend of what it adds to that in each pose.
    pub fn pose(&self, mix: &Mix) -> Vec<DQuat> {
        let mut posed = vec![DQuat::IDENTITY; self.order.len()];
        for &(part, parent) in &self.order {
            let own = self.fitted.row(part);
            posed[part] = match parent {
                None => mix.shortest_turn(|pose| own[pose]),
                Some(parent) => {
                    let above = self.fitted.row(parent);
                    posed[parent] * mix.turn(|pose| above[pose].conjugate() * own[pose])
                }
            };
        }
        posed
    }
}

/// Pairs of parts that touch, those with long borders and small bends first.
fn joints(surface: &Surface, parts: &Partition, fitted: &Rotations) -> Vec<[usize; 2]> {
    let across = surface.links.iter().map(|link| link.map(|triangle| parts.group_of[triangle]));
    let mut borders: Vec<_> =
        across.filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    borders.sort_unstable();
    let weakness = |border: &&[[usize; 2]]| {
        let [a, b] = border[0].map(|part| fitted.row(part));
        squared_angle(a, b) / border.len() as f64
    };
    let borders = cheapest_first(borders.chunk_by(|a, b| a == b), weakness);
    borders.into_iter().map(|border| border[0]).collect()
}

/// For each tree, the part with no more than half of the area on any side of it. As the root,
/// it keeps the sweep of the far ends small.
fn central_first(tree: &Graph, mut areas: Vec<f64>) -> Vec<usize> {
    let visits = tree.walk(0..areas.len());
    for &(part, parent) in visits.iter().rev() {
        if let Some(parent) = parent {
            areas[parent] += areas[part];
        }
    }
    let center = |tree: &[Visit]| {
        let holds_half = |&part: &usize| areas[part] > areas[tree[0].0] / 2.0;
        tree.iter().map(|visit| visit.0).rfind(holds_half)
    };
    visits.chunk_by(|_, next| next.1.is_some()).filter_map(center).collect()
}
