//! A view file's clipping planes. Pictures show the whole model, so they matter only if they cut it.

use glam::Vec3;

use crate::geometry::Bounds;
use crate::scene::{Camera, Projection};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Planes {
    /// What the distances are measured from, unless the camera has an eye.
    pub viewpoint: Vec3,
    pub front: Option<f32>,
    pub back: Option<f32>,
}

impl Planes {
    pub fn cut(&self, bounds: Bounds, camera: &Camera) -> bool {
        let (eye, toward_eye) =
            (camera.eye.unwrap_or(self.viewpoint), camera.direction.unwrap_or(Vec3::Z));
        let faces_eye = toward_eye.cmpgt(Vec3::ZERO);
        let [mut nearest, farthest] = [faces_eye, !faces_eye]
            .map(|side| (eye - Vec3::select(side, bounds.max, bounds.min)).dot(toward_eye));
        if camera.projection != Some(Projection::Parallel) {
            // What lies behind the eye is out of sight in any case.
            nearest = nearest.max(0.0);
        }
        let (front, back) = (self.front.unwrap_or(f32::MIN), self.back.unwrap_or(f32::MAX));
        !bounds.is_empty() && (nearest < front.min(back) || farthest > front.max(back))
    }
}
