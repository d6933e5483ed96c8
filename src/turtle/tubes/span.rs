//! The axis, radius and frames of a tube between two of its points.

use glam::{Mat3A, Vec2, Vec3, Vec3A};

use super::control::Control;
use crate::formats::cpfg::patch::Basis;
use crate::turtle::pose::carried;
use crate::turtle::trig::sin_cos;

pub(super) struct Span<'a> {
    pub from: &'a Control,
    pub to: &'a Control,
    /// The axis: its two ends, then its tangents there.
    axis: [Vec3A; 4],
    /// Likewise, the graph of the radius against the axis's parameter.
    profile: [Vec2; 4],
    /// The unit directions at the ends.
    headings: [Vec3A; 2],
}

/// The place of one ring.
#[derive(Clone)]
pub(super) struct Station {
    pub center: Vec3A,
    pub frame: Mat3A,
    /// A negative one turns the section over, which cpfg models rely on.
    pub radius: f32,
    /// How far along the span it is, from 0 to 1.
    pub share: f32,
}

fn hermite<T>([from, to, leaving, arriving]: [T; 4], t: f32) -> T
where
    T: std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
{
    let s = 1.0 - t;
    from * (s * s * (1.0 + 2.0 * t))
        + to * (t * t * (1.0 + 2.0 * s))
        + leaving * (t * s * s)
        + arriving * (-t * t * s)
}

fn hermite_slope([from, to, leaving, arriving]: [Vec3A; 4], t: f32) -> Vec3A {
    let s = 1.0 - t;
    (to - from) * (6.0 * t * s) + leaving * (s * (s - 2.0 * t)) + arriving * (t * (t - 2.0 * s))
}

impl<'a> Span<'a> {
    /// A Hermite span of two points, or a B-spline span of four.
    #[inline]
    pub fn new(controls: &'a [Control]) -> Self {
        let (from, to) = (&controls[controls.len() / 2 - 1], &controls[controls.len() / 2]);
        let length = from.position.distance(to.position);
        let mut headings = [from.frame.y_axis, to.frame.y_axis];
        let axis = if let [before, _, _, after] = controls {
            let points = [before, from, to, after].map(|control| Vec3::from(control.position));
            let [start, end] = [0.0, 1.0].map(|t| Basis::BSpline.point(points, t).into());
            let tangents = [to.position - before.position, after.position - from.position];
            headings = [0, 1].map(|end| tangents[end].normalize_or(headings[end]));
            [start, end, tangents[0] / 2.0, tangents[1] / 2.0]
        } else {
            let leaving = headings[0] * (length * from.shaping.tangents[1]);
            [from.position, to.position, leaving, headings[1] * (length * to.shaping.tangents[0])]
        };
        let slope = |control: &Control, side: usize| match control.shaping.slopes[side] {
            Vec2::ZERO => Vec2::new(1.0, to.radius - from.radius),
            slope if control.shaping.stretches => slope * Vec2::new(1.0, length),
            slope => slope,
        };
        let profile =
            [Vec2::new(0.0, from.radius), Vec2::new(1.0, to.radius), slope(from, 1), slope(to, 0)];
        Self { from, to, axis, profile, headings }
    }

    pub fn has_length(&self) -> bool {
        self.axis[0] != self.axis[1]
    }

    /// Carries `start` along without twist. With an `end`, it rolls evenly so as to arrive there.
    #[inline]
    pub fn stations(&self, start: Mat3A, end: Option<Mat3A>, stations: &mut Vec<Station>) {
        let (strips, mut frame) = (self.to.strips, start);
        stations.clear();
        for index in 0..=strips {
            let share = index as f32 / strips as f32;
            let Vec2 { x: t, y: radius } = hermite(self.profile, share);
            let heading = match index {
                0 => self.headings[0],
                _ if index == strips => self.headings[1],
                _ => hermite_slope(self.axis, t).normalize_or(frame.y_axis),
            };
            // With no ring between the ends, there is no roll to share out.
            frame = carried(end.filter(|_| index == 1 && strips == 1).unwrap_or(frame), heading);
            stations.push(Station { center: hermite(self.axis, t), frame, radius, share });
        }
        if let Some(end) = end.filter(|_| strips > 1) {
            let wanted = carried(end, frame.y_axis).x_axis;
            let degrees =
                libm::atan2f(wanted.dot(frame.z_axis), wanted.dot(frame.x_axis)).to_degrees();
            for Station { frame, share, .. } in stations {
                let ([sin, cos], x, z) = (sin_cos(degrees * *share), frame.x_axis, frame.z_axis);
                (frame.x_axis, frame.z_axis) = (x * cos + z * sin, z * cos - x * sin);
            }
        }
    }
}
