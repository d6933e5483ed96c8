//! The cross-sections of tubes, with all that their rings share worked out once.

use glam::{DVec2, Vec2};

use crate::geometry::triangulate_rings;

/// A section that turns by more than 40 degrees at a point has a corner there.
const CORNER_COSINE: f32 = 0.766;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Section {
    pub points: Vec<Vec2>,
    pub closed: bool,
    /// The points where shading breaks.
    corners: Vec<bool>,
    /// The triangles that fill a closed section, counter-clockwise.
    pub(super) cap: Vec<[u32; 3]>,
    pub(super) is_clockwise: bool,
}

/// A line of vertices along a tube. A corner or a texture's seam has two.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub point: usize,
    /// The points that give its direction around the tube.
    pub neighbours: [usize; 2],
    pub u: f32,
    /// Whether faces join it to the next column.
    pub joined: bool,
}

impl Section {
    /// A `smooth` section stands for a curve, and has no corners however few its points.
    pub fn new(points: Vec<Vec2>, closed: bool, smooth: bool) -> Self {
        let count = points.len();
        let edge = |from: usize| points[(from + 1) % count] - points[from % count];
        let bends = |at: usize| {
            let (before, after) = (edge(at + count - 1), edge(at));
            before.dot(after) < CORNER_COSINE * before.length() * after.length()
        };
        let corners = (0..count).map(|at| !smooth && bends(at)).collect();
        let is_clockwise = (0..count).map(|at| points[at].perp_dot(edge(at))).sum::<f32>() < 0.0;
        let outline: Vec<DVec2> = points.iter().map(|point| point.as_dvec2()).collect();
        let cap = if closed { triangulate_rings(&outline, &[]) } else { Vec::new() };
        Self { points, closed, corners, cap, is_clockwise }
    }

    pub fn edges(&self) -> usize {
        self.points.len() - usize::from(!self.closed)
    }

    /// The columns in order. If the last is joined, then to the first.
    pub(super) fn columns(&self, textured: bool) -> impl Iterator<Item = Column> {
        let (count, edges) = (self.points.len(), self.edges());
        let wraps = self.closed && !textured && !self.corners[0];
        (0..=edges - usize::from(wraps)).flat_map(move |index| {
            let point = index % count;
            let (before, after) = ((point + count - 1) % count, (point + 1) % count);
            let u = 1.0 - index as f32 / edges as f32;
            let column = |neighbours, joined| Column { point, neighbours, u, joined };
            let is_end = !self.closed && (index == 0 || index == edges);
            if self.corners[point] || is_end {
                let arriving = (index > 0).then(|| column([before, point], false));
                [arriving, (index < edges).then(|| column([point, after], true))]
            } else {
                [Some(column([before, after], index < edges)), None]
            }
            .into_iter()
            .flatten()
        })
    }
}
