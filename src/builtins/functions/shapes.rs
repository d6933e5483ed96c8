//! What the functions on curves and solids share: checks on their arguments and results.

use glam::DVec3;

use crate::builtins::{Call, Value};
use crate::geometry::{Curve, Mesh};
use crate::limits::{MOST_CURVE_POINTS, MOST_SOLID_TRIANGLES};

pub(super) fn finite(call: &Call, index: usize, name: &str) -> Result<f64, String> {
    let number = call[index].number();
    if (number as f32).is_finite() {
        return Ok(number);
    }
    Err(format!("`{name}` is {number}, but must be finite"))
}

/// A length that may be zero, as it is at the start of growth.
pub(super) fn extent(call: &Call, index: usize, name: &str) -> Result<f64, String> {
    match finite(call, index, name)? {
        number if number < 0.0 => Err(format!("`{name}` is {number}, but cannot be negative")),
        number => Ok(number),
    }
}

pub(super) fn point(value: &Value, name: &str) -> Result<DVec3, String> {
    match value.vec3() {
        point if point.as_vec3().is_finite() => Ok(point),
        point => Err(format!("`{name}` holds {point}, which is not finite")),
    }
}

/// At least `least` finite points.
pub(super) fn points(values: &[Value], least: usize) -> Result<Vec<DVec3>, String> {
    if values.len() < least {
        return Err(format!("this needs {least} points or more, but has {}", values.len()));
    }
    values.iter().map(|value| point(value, "points")).collect()
}

/// A vector argument, scaled to unit length.
pub(super) fn direction(call: &Call, index: usize, name: &str) -> Result<DVec3, String> {
    let unit = point(&call[index], name)?.try_normalize();
    unit.ok_or_else(|| format!("`{name}` has no length, so it gives no direction"))
}

pub(super) fn flag(call: &Call, index: usize) -> bool {
    call[index].number() != 0.0
}

pub(super) fn segments(call: &Call, index: usize, least: usize) -> Result<usize, String> {
    call.count(index, "segments", least..=MOST_CURVE_POINTS - 1)
}

/// Refuses a curve or list that would be too long, before it is made.
pub(super) fn room_for_points(count: usize) -> Result<(), String> {
    if count > MOST_CURVE_POINTS {
        return Err(format!("this makes {count} points, over the limit of {MOST_CURVE_POINTS}"));
    }
    Ok(())
}

/// Refuses a mesh that would be too big, before it is made.
pub(super) fn room_for_triangles(call: &Call, count: u64) -> Result<(), String> {
    let limit = call.environment.limits.triangles.min(MOST_SOLID_TRIANGLES);
    if count > limit {
        return Err(format!("this makes {count} triangles, over the limit of {limit}"));
    }
    Ok(())
}

pub(super) fn room_for_grid(call: &Call, columns: usize, rows: usize) -> Result<(), String> {
    room_for_triangles(call, 2 * columns as u64 * rows as u64)
}

pub(super) fn polyline(points: Vec<DVec3>, closed: bool) -> Result<Value, String> {
    room_for_points(points.len())?;
    curve(Curve::polyline(points, closed).ok_or("a curve needs 2 points or more")?)
}

pub(super) fn curve(curve: Curve) -> Result<Value, String> {
    if curve.points().iter().all(|point| point.as_vec3().is_finite()) {
        return Ok(curve.into());
    }
    Err("the curve is too large: its coordinates are not finite".into())
}

pub(super) fn mesh(mesh: Mesh) -> Result<Value, String> {
    if mesh.positions.iter().all(|point| point.is_finite()) {
        return Ok(mesh.into());
    }
    Err("the mesh is too large: its coordinates are not finite".into())
}
