//! The room that a model takes up, which is what a camera frames.

use glam::{Quat, Vec3, Vec3A};
use rayon::prelude::*;

use super::stage::{Space, Stage};
use crate::geometry::Bounds;
use crate::scene::Scene;

/// The outermost points of one scene, or of all the frames of an animation.
#[derive(Clone, Debug)]
pub(crate) struct Extent {
    pub(super) points: Vec<Vec3>,
    /// The box of the points, before any turning.
    pub(super) bounds: Bounds,
}

impl Default for Extent {
    fn default() -> Self {
        Self { points: Vec::new(), bounds: Bounds::EMPTY }
    }
}

/// Toward the points of a grid on a cube, which include the axes.
fn directions() -> Vec<Vec3A> {
    let grid = (0..125).map(|i| Vec3A::new((i % 5) as f32, (i / 5 % 5) as f32, (i / 25) as f32));
    let outer = grid.map(|point| point - 2.0).filter(|point| point.abs().max_element() == 2.0);
    // A slight tilt keeps rounding from choosing between the ends of an upright or level edge.
    outer.map(|point| point + Vec3A::new(0.0003, 0.002, 0.0007)).collect()
}

impl Extent {
    pub(super) fn of_stage(stage: &Stage) -> Self {
        let farthest = |direction| stage.farthest(direction).map(|p| stage.space.leave(p));
        let mut points: Vec<Vec3> = directions().into_par_iter().filter_map(farthest).collect();
        points.dedup();
        Self { bounds: Bounds::of(points.iter().copied()), points }
    }

    pub fn of(scene: &Scene) -> Self {
        Self::of_stage(&Stage::new(scene, Space::around(scene.bounds))).with_labels(scene)
    }

    pub(super) fn with_labels(mut self, scene: &Scene) -> Self {
        let points: Vec<Vec3> = scene.labels.iter().map(|label| label.position).collect();
        self.include(&Self { bounds: Bounds::of(points.iter().copied()), points });
        self
    }

    pub fn include(&mut self, other: &Self) {
        self.points.extend(&other.points);
        self.bounds = self.bounds.union(other.bounds);
        self.keep_outermost();
    }

    /// The room taken up in all of these turns about the centre.
    pub fn turned(&self, turns: impl IntoIterator<Item = Quat>) -> Self {
        let center = self.bounds.center();
        let mut all = Self { points: Vec::new(), bounds: self.bounds };
        for turn in turns {
            all.points.extend(self.points.iter().map(|&p| turn * (p - center) + center));
            all.keep_outermost();
        }
        all
    }

    fn keep_outermost(&mut self) {
        let directions = directions();
        if self.points.len() > 16 * directions.len() {
            let farthest = |direction: Vec3A| {
                let along = |p: &Vec3| direction.dot((*p).into());
                self.points.iter().copied().max_by(|a, b| along(a).total_cmp(&along(b)))
            };
            self.points = directions.into_iter().filter_map(farthest).collect();
        }
    }
}
