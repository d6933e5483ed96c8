//! Splits a right-angled polygon, turned any way, into rectangles.

use glam::DVec2;

use super::Polygon;
use super::error::OutlineError;

impl Polygon {
    /// Cuts along whichever of the two axes gives fewer rectangles; the largest comes first.
    /// Edges up to `tolerance` degrees off square are straightened.
    pub fn rectangles(&self, tolerance: f64) -> Result<Vec<Self>, OutlineError> {
        let axis = self.main_axis();
        let skew = |[a, b]: [DVec2; 2]| {
            let edge = unturned(b - a, axis).abs();
            libm::atan2(edge.min_element(), edge.max_element()).to_degrees()
        };
        let worst = self.edges().map(skew).fold(0.0, f64::max);
        if worst > tolerance + 1e-6 {
            return Err(OutlineError::NotRightAngled { skew: worst, tolerance });
        }
        let [along, across] = [axis, axis.perp()].map(|axis| self.strips(axis));
        let mut pieces = if across.len() < along.len() { across } else { along };
        pieces.sort_by(|a, b| b.area().total_cmp(&a.area()));
        Ok(pieces)
    }

    /// The direction that the edges follow or are square to, the long ones counting most.
    fn main_axis(&self) -> DVec2 {
        let fourfold = |[a, b]: [DVec2; 2]| {
            let twice = (b - a).rotate((b - a).normalize());
            twice.rotate(twice)
        };
        DVec2::from_angle(self.edges().map(fourfold).sum::<DVec2>().to_angle() / 4.0)
    }

    /// Sweeps a line parallel to `axis`. A rectangle grows for as long as its span is unchanged.
    fn strips(&self, axis: DVec2) -> Vec<Self> {
        let edges = squared(self.edges().map(|edge| edge.map(|end| unturned(end, axis))).collect());
        let mut levels: Vec<f64> = edges.iter().map(|[start, _]| start.y).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        let mut sides: Vec<_> =
            edges.iter().map(|&[a, b]| (a.x, a.y.min(b.y)..a.y.max(b.y))).collect();
        sides.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut pieces = Vec::new();
        let mut growing: Vec<([f64; 2], f64)> = Vec::new();
        for level in levels {
            let cuts: Vec<f64> =
                sides.iter().filter(|side| side.1.contains(&level)).map(|side| side.0).collect();
            let mut spans = cuts.as_chunks::<2>().0.to_vec();
            spans.retain(|[left, right]| left < right);
            let mut bottoms = vec![level; spans.len()];
            for (span, bottom) in growing {
                match spans.binary_search_by(|other| other[0].total_cmp(&span[0])) {
                    Ok(index) if spans[index] == span => bottoms[index] = bottom,
                    _ => pieces
                        .push(Self::rectangle((span[0], bottom).into(), (span[1], level).into())),
                }
            }
            growing = spans.into_iter().zip(bottoms).collect();
        }
        pieces.iter().map(|piece| piece.moved(|corner| axis.rotate(corner))).collect()
    }
}

/// In the frame whose x is `axis`.
fn unturned(point: DVec2, axis: DVec2) -> DVec2 {
    DVec2::new(axis.dot(point), axis.perp_dot(point))
}

/// Merges coordinates that differ by no more than the most skewed edge's ends do.
fn squared(mut edges: Vec<[DVec2; 2]>) -> Vec<[DVec2; 2]> {
    let slack = |&[a, b]: &[DVec2; 2]| (b - a).abs().min_element() + 1e-12 * a.abs().max_element();
    let noise = edges.iter().map(slack).fold(0.0, f64::max);
    for axis in 0..2 {
        let mut values: Vec<&mut f64> =
            edges.iter_mut().flatten().map(|end| &mut end[axis]).collect();
        values.sort_by(|a, b| a.total_cmp(b));
        for close in values.chunk_by_mut(|a, b| **b - **a <= noise) {
            let middle = close[0].midpoint(*close[close.len() - 1]);
            close.iter_mut().for_each(|value| **value = middle);
        }
    }
    edges
}
