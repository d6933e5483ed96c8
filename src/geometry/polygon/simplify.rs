//! Drops the corners that a surveyor's or a tracer's noise put there.

use glam::DVec2;

use super::{Polygon, distance_to_edge, rings};

/// How often the tolerance is halved when the result would cross itself or lose a ring.
const RETRIES: usize = 10;

impl Polygon {
    /// Keeps only the corners needed to pass within `tolerance` of all of them.
    pub fn simplified(&self, mut tolerance: f64) -> Self {
        for _ in 0..RETRIES {
            let rings = self.rings().map(|ring| simplified(ring, tolerance)).collect();
            if let Ok([simple]) = rings::assemble(rings).as_deref()
                && simple.holes.len() == self.holes.len()
            {
                return simple.clone();
            }
            tolerance /= 2.0;
        }
        self.clone()
    }
}

/// Douglas and Peucker's method, begun at a corner that is surely a real one.
fn simplified(ring: &[DVec2], tolerance: f64) -> Vec<DVec2> {
    let reach = |index: usize| ring[index].distance_squared(ring[0]);
    let start = (0..ring.len()).max_by(|&a, &b| reach(a).total_cmp(&reach(b))).unwrap_or(0);
    let path: Vec<DVec2> = ring[start..].iter().chain(&ring[..=start]).copied().collect();
    let stray = |from: usize, to: usize| {
        let strays =
            (from + 1..to).map(|at| (at, distance_to_edge(path[at], [path[from], path[to]])));
        strays.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, distance)| distance > tolerance)
    };
    let (mut kept, mut ahead) = (vec![0], vec![ring.len()]);
    while let Some(&to) = ahead.last() {
        if let Some((farthest, _)) = stray(kept[kept.len() - 1], to) {
            ahead.push(farthest);
            continue;
        }
        // A split can fall in the middle of a side that is parallel to its chord.
        if kept.len() > 1 && stray(kept[kept.len() - 2], to).is_none() {
            kept.pop();
        }
        kept.extend(ahead.pop());
    }
    kept.pop();
    kept.sort_by_key(|index| (index + start) % ring.len());
    kept.into_iter().map(|index| path[index]).collect()
}
