//! Places with a direction and an upward side, for sections of sweeps and for pieces.

use glam::{DQuat, DVec3};

use super::Curve;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub position: DVec3,
    /// Of unit length.
    pub heading: DVec3,
    /// Of unit length, and square to `heading`.
    pub up: DVec3,
    /// The distance to where the next frame lies, or would lie.
    pub reach: f64,
}

impl Frame {
    /// `up` is a hint. Where it runs along `heading`, the frame leans back as if pitched up.
    pub fn new(position: DVec3, heading: DVec3, up: DVec3, reach: f64) -> Self {
        let heading = heading.normalize_or(DVec3::Z);
        let squared = |hint: DVec3| {
            let across = hint.normalize_or_zero().reject_from_normalized(heading);
            (across.length() > 1e-6).then(|| across.normalize())
        };
        let up = squared(up).or_else(|| squared(heading.cross(DVec3::X)));
        Self { position, heading, up: up.unwrap_or(DVec3::Y), reach }
    }

    /// A point given with z along the heading and y up, as an offset from the frame's position.
    pub fn offset(&self, local: DVec3) -> DVec3 {
        self.up.cross(self.heading) * local.x + self.up * local.y + self.heading * local.z
    }
}

/// A frame at each point, turning about its heading as little as can be. The headings are given.
/// Around a loop, the twist that is left over is shared out so that the ends meet.
pub(super) fn carry(points: &[DVec3], headings: &[DVec3], up: DVec3, closed: bool) -> Vec<Frame> {
    let carried = |from: &Frame, heading: DVec3| {
        DQuat::from_rotation_arc(from.heading, heading.normalize_or(from.heading)) * from.up
    };
    let mut frames: Vec<Frame> = Vec::with_capacity(points.len());
    for (index, (&point, &heading)) in points.iter().zip(headings).enumerate() {
        let next = points.get(index + 1).or(points.first().filter(|_| closed));
        let up = frames.last().map_or(up, |last| carried(last, heading));
        frames.push(Frame::new(point, heading, up, next.map_or(0.0, |p| p.distance(point))));
    }
    if let (true, &[first, .., last]) = (closed, &frames[..]) {
        let arriving = carried(&last, first.heading);
        let twist =
            libm::atan2(arriving.cross(first.up).dot(first.heading), arriving.dot(first.up));
        for (index, frame) in frames.iter_mut().enumerate() {
            let share = twist * index as f64 / points.len() as f64;
            frame.up = DQuat::from_axis_angle(frame.heading, share) * frame.up;
        }
    }
    frames
}

/// Frames at the ends of `segments` pieces of equal arc length, heading along the curve.
pub(crate) fn frames(curve: &Curve, segments: usize, up: DVec3) -> Vec<Frame> {
    let points = curve.spaced(segments);
    let tangent = |index| curve.tangent_at(index as f64 / segments as f64);
    carry(&points, &(0..points.len()).map(tangent).collect::<Vec<_>>(), up, curve.is_closed())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::spline::arc;

    #[test]
    fn frames_on_an_upright_arch_stay_in_its_plane() {
        let arch = Curve::polyline(arc(1.0, 150.0, -60.0, 64), false).unwrap();
        for frame in frames(&arch, 7, DVec3::Y) {
            assert!(frame.up.distance(frame.position) < 1e-2, "{frame:?}");
        }
    }

    #[test]
    fn a_frame_that_heads_straight_up_keeps_x() {
        let frame = Frame::new(DVec3::ZERO, DVec3::Y, DVec3::Y, 1.0);
        assert_eq!(frame.offset(DVec3::X), DVec3::X);
    }
}
