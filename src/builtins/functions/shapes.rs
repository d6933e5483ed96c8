//! What the functions on curves and solids share: checks on their arguments and results.

use glam::DVec3;

use crate::builtins::{Call, CallError, Value};
use crate::geometry::{Curve, Mesh};
use crate::limits::{MAX_CURVE_POINTS, MAX_SOLID_TRIANGLES};

pub(super) fn finite(call: &Call, index: usize, name: &str) -> Result<f64, CallError> {
    let number = call[index].number();
    if (number as f32).is_finite() {
        return Ok(number);
    }
    Err(format!("`{name}` is {number}, but must be finite").into())
}

/// A length that may be zero, as it is at the start of growth.
pub(super) fn extent(call: &Call, index: usize, name: &str) -> Result<f64, CallError> {
    match finite(call, index, name)? {
        number if number < 0.0 => {
            Err(format!("`{name}` is {number}, but cannot be negative").into())
        }
        number => Ok(number),
    }
}

pub(super) fn point(value: &Value, name: &str) -> Result<DVec3, CallError> {
    match value.vec3() {
        point if point.as_vec3().is_finite() => Ok(point),
        point => Err(format!("`{name}` holds {point}, which is not finite").into()),
    }
}

/// At least `least` finite points.
pub(super) fn points(values: &[Value], least: usize) -> Result<Vec<DVec3>, CallError> {
    if values.len() < least {
        return Err(format!("this needs {least} points or more, but has {}", values.len()).into());
    }
    values.iter().map(|value| point(value, "points")).collect()
}

/// A vector argument, scaled to unit length.
pub(super) fn direction(call: &Call, index: usize, name: &str) -> Result<DVec3, CallError> {
    let unit = point(&call[index], name)?.try_normalize();
    unit.ok_or_else(|| format!("`{name}` has no length, so it gives no direction").into())
}

pub(super) fn flag(call: &Call, index: usize) -> bool {
    call[index].number() != 0.0
}

pub(super) fn segments(call: &Call, index: usize, least: usize) -> Result<usize, CallError> {
    call.count(index, "segments", least..=MAX_CURVE_POINTS - 1)
}

/// Refuses a curve or list that would be too long, before it is made.
pub(super) fn room_for_points(count: usize) -> Result<(), CallError> {
    if count > MAX_CURVE_POINTS {
        return Err(CallError::TooLarge {
            count: count as u64,
            what: "points",
            limit: MAX_CURVE_POINTS as u64,
        });
    }
    Ok(())
}

/// Refuses a mesh that would be too big, before it is made.
pub(super) fn room_for_triangles(call: &Call, count: u64) -> Result<(), CallError> {
    let limit = call.environment.limits.triangles.min(MAX_SOLID_TRIANGLES);
    if count > limit {
        return Err(CallError::TooLarge { count, what: "triangles", limit });
    }
    Ok(())
}

pub(super) fn room_for_grid(call: &Call, columns: usize, rows: usize) -> Result<(), CallError> {
    room_for_triangles(call, 2 * columns as u64 * rows as u64)
}

pub(super) fn polyline(points: Vec<DVec3>, closed: bool) -> Result<Value, CallError> {
    room_for_points(points.len())?;
    curve(Curve::polyline(points, closed).ok_or("a curve needs 2 points or more")?)
}

pub(super) fn curve(curve: Curve) -> Result<Value, CallError> {
    if curve.points().iter().all(|point| point.as_vec3().is_finite()) {
        return Ok(curve.into());
    }
    Err("the curve is too large: its coordinates are not finite".into())
}

pub(super) fn mesh(mesh: Mesh) -> Result<Value, CallError> {
    if mesh.positions.iter().all(|point| point.is_finite()) {
        return Ok(mesh.into());
    }
    Err("the mesh is too large: its coordinates are not finite".into())
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::super::{Run, arranging, curves, frames, solids};
    use super::*;
    use crate::builtins::{Environment, Type, signature};
    use crate::geometry::{Frame, Material, Polygon, lathe};
    use crate::limits::Limits;
    use crate::source::Span;

    const NUMBERS: [f64; 12] =
        [0.0, 0.0, 1.0, 1.0, 3.0, 5.0, -2.0, 0.4, 1e-30, 3e38, f64::INFINITY, f64::NAN];

    /// A value of a type, which is often degenerate. Curves and meshes are finite, as all are.
    fn awkward(ty: &Type, random: &mut ChaCha8Rng) -> Value {
        let mut below = |count: usize| random.next_u32() as usize % count;
        let (count, kinds) = (below(6), [4, 8, 10][below(3)]);
        let mut point = |kinds| DVec3::from([0; 3].map(|_| NUMBERS[below(kinds)]));
        let mut curve =
            || Curve::polyline((0..count + 2).map(|_| point(kinds)).collect(), count % 2 == 0);
        match ty {
            Type::Number => point(NUMBERS.len()).x.into(),
            Type::Vec3 => point(kinds + 2).into(),
            Type::String => "red".to_owned().into(),
            Type::Curve => curve().unwrap().into(),
            Type::Mesh => lathe(&curve().unwrap(), 3, true).into(),
            Type::Polygon => Polygon::regular(count + 3, 2.0).into(),
            Type::List(element) => (0..count).map(|_| awkward(element, random)).collect(),
            Type::Object("frame") => {
                Value::from_object(Frame::new(point(8), point(8), point(8), 1.0))
            }
            Type::Object(_) => Value::from_object(Material::default()),
        }
    }

    fn is_finite(value: &Value) -> bool {
        match value {
            Value::Number(number) => number.is_finite(),
            Value::Vec3(vector) => vector.is_finite(),
            Value::Curve(curve) => curve.length().is_finite(),
            Value::Mesh(mesh) => mesh.positions.iter().chain(&mesh.normals).all(|p| p.is_finite()),
            Value::List(list) => list.iter().all(is_finite),
            Value::Object(_) => {
                let frame = value.object::<Frame>();
                frame.position.is_finite()
                    && frame.heading.is_normalized()
                    && frame.up.is_normalized()
            }
            Value::String(_) | Value::Polygon(_) => true,
        }
    }

    #[test]
    fn awkward_arguments_give_an_error_or_a_finite_result() {
        let (environment, mut random) = (Environment::default(), ChaCha8Rng::seed_from_u64(6));
        let topics =
            [curves::FUNCTIONS, frames::FUNCTIONS, solids::FUNCTIONS, arranging::FUNCTIONS];
        for function in topics.into_iter().flatten() {
            let overloads = signature::function(function.name()).unwrap();
            let found = overloads.iter().find(|form| form.text == function.signature).unwrap();
            let (Run::Pure(run) | Run::Cheap(run)) = function.run else {
                panic!("{} is not pure", found.text)
            };
            let mut results = 0;
            for _ in 0..400 {
                let types = found
                    .parameters
                    .iter()
                    .flat_map(|p| vec![&p.ty; if p.repeats { 3 } else { 1 }]);
                let arguments: Vec<_> = types.map(|ty| awkward(ty, &mut random)).collect();
                let call = Call {
                    arguments: &arguments,
                    environment: &environment,
                    span: Span::default(),
                };
                if let Ok(result) = run(&call) {
                    assert!(is_finite(&result), "{} on {arguments:?}", found.text);
                    results += 1;
                }
            }
            assert!(results > 0, "{} refused everything", found.text);
        }
    }

    #[test]
    fn a_mesh_may_have_as_many_triangles_as_the_lower_limit() {
        for (triangles, most) in [(u64::MAX, MAX_SOLID_TRIANGLES), (100, 100)] {
            let limits = Limits { triangles, ..Limits::default() };
            let environment = Environment::new(Default::default(), limits, Default::default());
            let call = Call { arguments: &[], environment: &environment, span: Span::default() };
            assert!(room_for_triangles(&call, most).is_ok());
            assert!(room_for_triangles(&call, most + 1).is_err());
        }
    }
}
