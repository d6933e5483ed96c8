//! Chooses whatever the view leaves open about the camera, so that the model fills the picture.

use glam::{BVec3, Quat, UVec2, Vec2, Vec3, Vec3A};

use super::extent::Extent;
use super::lens::Lens;
use super::stage::Space;
use crate::geometry::Bounds;
use crate::scene::{Camera, Projection};

const AZIMUTH: f32 = 25.0;
const ELEVATION: f32 = 15.0;
pub(crate) const FIELD_OF_VIEW: f32 = 24.0;

/// The share of the picture's width or height that the model fills.
const FILL: f32 = 0.88;

/// Toward an eye that is `azimuth` degrees from the front to the right, and `elevation` up.
pub(super) fn direction_from(azimuth: f32, elevation: f32) -> Vec3 {
    // Stopping short of the pole lets the azimuth still say which way is up.
    let (rise, level) = libm::sincosf(elevation.clamp(-89.99, 89.99).to_radians());
    let (right, front) = libm::sincosf((azimuth % 360.0).to_radians());
    Vec3::new(right * level, rise, front * level)
}

/// The azimuth and elevation of a unit direction.
pub(super) fn angles_of(direction: Vec3) -> [f32; 2] {
    [libm::atan2f(direction.x, direction.z), libm::asinf(direction.y.clamp(-1.0, 1.0))]
        .map(f32::to_degrees)
}

/// The axis along which a drawing in one plane has no thickness.
pub(crate) fn flat_axis(bounds: Bounds) -> Option<Vec3> {
    let size = bounds.max - bounds.min;
    [Vec3::Z, Vec3::X, Vec3::Y]
        .into_iter()
        .find(|axis| axis.dot(size) <= size.max_element() / 200.0)
}

/// The unit direction from the model toward the eye.
pub(crate) fn direction(camera: &Camera, bounds: Bounds) -> Vec3 {
    let unit = |vector: Vec3| vector.as_dvec3().try_normalize().map(|unit| unit.as_vec3());
    (camera.eye.and_then(|eye| unit(eye - camera.target.unwrap_or(bounds.center()))))
        .or(camera.direction.and_then(unit))
        .or(flat_axis(bounds))
        .unwrap_or(direction_from(AZIMUTH, ELEVATION))
}

/// A lens with one sample to a pixel.
pub(super) fn lens(camera: &Camera, extent: &Extent, space: Space, size: UVec2) -> Lens {
    let back = direction(camera, extent.bounds).into();
    let half_angle = match camera.projection {
        Some(Projection::Perspective(degrees)) => Some(degrees),
        Some(Projection::Parallel) => None,
        None => flat_axis(extent.bounds).is_none().then_some(FIELD_OF_VIEW),
    }
    .map(|degrees| degrees.clamp(1.0, 170.0).to_radians() / 2.0);
    let distance = half_angle.map_or(4.0, |angle| 1.1 / libm::sinf(angle));
    let roll = Quat::from_axis_angle(Vec3::from(back), -camera.roll.to_radians());
    let mut lens = Lens::facing(back, distance).turned(roll);
    (lens.perspective, lens.size) = (half_angle.is_some(), size);
    let (scale, aim) = if let (Some(eye), Some(angle)) = (camera.eye, half_angle) {
        lens.eye = space.enter(eye);
        (size.y as f32 / 2.0 / libm::tanf(angle), Vec2::ZERO)
    } else {
        fit(&mut lens, camera, extent, space)
    };
    lens.scale = scale * camera.zoom.filter(|zoom| *zoom > 0.0).unwrap_or(1.0);
    lens.center = size.as_vec2() / 2.0 - aim * lens.scale;
    lens
}

/// Moves a lens of unit scale to face what it frames. Gives the scale at which that fills the
/// picture, and the place that belongs in the middle.
fn fit(lens: &mut Lens, camera: &Camera, extent: &Extent, space: Space) -> (f32, Vec2) {
    let (points, fill) = match camera.frame.filter(|frame| !frame.is_empty()) {
        Some(frame) => {
            let corner = |i| BVec3::new(i & 1 > 0, i & 2 > 0, i & 4 > 0);
            let corners = (0..8).map(|i| Vec3::select(corner(i), frame.max, frame.min));
            if lens.perspective {
                let radius = space.enter(frame.max).distance(space.enter(frame.min)) / 2.0;
                lens.eye = space.enter(frame.center()) + lens.eye * radius.max(0.01);
            }
            (corners.collect(), 1.0)
        }
        None => (extent.points.clone(), FILL),
    };
    let points: Vec<Vec3A> = points.into_iter().map(|point| space.enter(point)).collect();
    let [mut min, mut max] = lens.rectangle(points.iter().copied());
    let mut aim = min.midpoint(max);
    if let Some(target) = camera.target {
        // The eye steps sideways, so that the target is seen from the direction asked for.
        let offset = space.enter(target) - lens.eye;
        lens.eye += offset - lens.back * offset.dot(lens.back);
        aim = Vec2::ZERO;
        if camera.zoom.is_none() {
            [min, max] = lens.rectangle(points);
            max = max.abs().max(min.abs());
            min = -max;
        }
    }
    let scale = fill / ((max - min) / lens.size.as_vec2()).max_element();
    if scale.is_normal() && aim.is_finite() { (scale, aim) } else { (1.0, Vec2::ZERO) }
}
