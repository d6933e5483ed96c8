//! Functions that make curves.

use glam::{DVec2, DVec3};

use super::shapes::{
    curve, extent, finite, flag, point, points, polyline, room_for_points, segments,
};
use super::{Function, Run};
use crate::builtins::{Call, CallError, Value};
use crate::geometry::spline::{self, unit_circle};
use crate::geometry::{Curve, fit_bezier};
use crate::limits::{MAX_BEZIER_POINTS, MAX_CURVE_POINTS, MAX_FIT_DEGREE, MAX_FIT_POINTS};

/// The pieces of a Bézier curve whose call does not say.
const BEZIER_SEGMENTS: usize = 32;

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "bezier(points: vec3...) -> curve",
        text: "The Bézier curve of these control points: quadratic for three, cubic for four.",
        example: "Axiom: Sweep(circle(0.2), bezier(vec3(0, 9, 0), vec3(2, 5, 0), vec3(8, 5, 0)))",
        run: Run::Pure(|call| bezier(call.arguments, BEZIER_SEGMENTS)),
    },
    Function {
        signature: "bezier(points: [vec3], segments: number = 32) -> curve",
        text: "The Bézier curve of a list of control points, in `segments` straight pieces.",
        example: "let controls = [vec3(0, 9, 0), vec3(2, 5, 0), vec3(8, 5, 0)]\n\
                  Axiom: Sweep(circle(0.2), bezier(controls, segments: 8))",
        run: Run::Pure(|call| bezier(call[0].list(), segments(call, 1, 1)?)),
    },
    Function {
        signature: "fit_bezier(points: [vec3], degree: number = 2) -> [vec3]",
        text: "The control points of the Bézier curve from the first point to the last that \
               passes nearest to the others, by least squares.",
        example: "let purlins = [vec3(0, 0, 0), vec3(1, 0.5, 0), vec3(2, 1.2, 0), vec3(3, 2.2, 0)]\n\
                  Axiom: Sweep(circle(0.05), bezier(fit_bezier(purlins)))",
        run: Run::Pure(fit),
    },
    Function {
        signature: "bspline(points: [vec3], closed: number = 0, segments: number = 8) -> curve",
        text: "A cubic B-spline, which rounds off the corners of its control points. An open one \
               starts and ends on them. Each span has `segments` pieces.",
        example: "let corners = [vec3(0, 0, 0), vec3(4, 0, 0), vec3(4, 4, 0), vec3(0, 4, 0)]\n\
                  Axiom: Sweep(circle(0.2), bspline(corners, closed: 1))",
        run: Run::Pure(|call| piecewise(call, spline::b_spline)),
    },
    Function {
        signature: "spline(points: [vec3], closed: number = 0, segments: number = 8) -> curve",
        text: "A smooth curve through the points. Each span has `segments` pieces.",
        example: "Axiom: Sweep(circle(0.2), spline([vec3(0, 0, 0), vec3(1, 2, 0), vec3(0, 4, 1)]))",
        run: Run::Pure(|call| piecewise(call, spline::interpolating_spline)),
    },
    Function {
        signature: "polyline(points: [vec3], closed: number = 0) -> curve",
        text: "Straight pieces from point to point, and back to the first if `closed`.",
        example: "Axiom: Sweep(circle(0.2), polyline([vec3(0, 0, 0), vec3(0, 2, 0), vec3(2, 2, 0)]))",
        run: Run::Pure(|call| polyline(points(call[0].list(), 2)?, flag(call, 1))),
    },
    Function {
        signature: "line(from: vec3, to: vec3) -> curve",
        text: "A straight line.",
        example: "Axiom: Sweep(circle(0.2), line(vec3(0, 0, 0), vec3(1, 3, 0)))",
        run: Run::Pure(|call| {
            polyline(vec![point(&call[0], "from")?, point(&call[1], "to")?], false)
        }),
    },
    Function {
        signature: "arc(radius: number, from: number, to: number, segments: number = 16) -> curve",
        text: "An arc about the origin in the xy plane. Angles are in degrees from the x axis.",
        example: "Axiom: Sweep(circle(0.2), arc(3, 0, 180))",
        run: Run::Pure(|call| {
            let (from, to) = (finite(call, 1, "from")?, finite(call, 2, "to")?);
            polyline(
                spline::arc(extent(call, 0, "radius")?, from, to, segments(call, 3, 1)?),
                false,
            )
        }),
    },
    Function {
        signature: "circle(radius: number, segments: number = 16) -> curve",
        text: "A circle about the origin in the xy plane. Few segments give a regular polygon.",
        example: "Axiom: Sweep(circle(0.3, segments: 6), circle(2, segments: 48))",
        run: Run::Pure(|call| {
            oval(DVec2::splat(extent(call, 0, "radius")?), segments(call, 1, 3)?)
        }),
    },
    Function {
        signature: "ellipse(width: number, height: number, segments: number = 16) -> curve",
        text: "An ellipse about the origin in the xy plane.",
        example: "Axiom: Sweep(ellipse(1, 0.3), arc(3, 0, 180))",
        run: Run::Pure(|call| oval(half_size(call)?, segments(call, 2, 3)?)),
    },
    Function {
        signature: "oblong(width: number, height: number, rounding: number = 0, \
                    segments: number = 4) -> curve",
        text: "A rectangle about the origin in the xy plane. Its corners are arcs of radius \
               `rounding`, in `segments` pieces each.",
        example: "Axiom: Sweep(oblong(1, 0.6, rounding: 0.1), arc(3, 0, 180))",
        run: Run::Pure(oblong),
    },
    Function {
        signature: "join(curves: [curve], closed: number = 0) -> curve",
        text: "The curves end to end. A straight piece bridges any gap.",
        example: "let arch = join([arc(2, 0, 180), line(vec3(-2, -3, 0), vec3(2, -3, 0))], closed: 1)\n\
                  Axiom: Mesh(extrude(arch, 0.5))",
        run: Run::Pure(join),
    },
    Function {
        signature: "trim(path: curve, from: number, to: number) -> curve",
        text: "The stretch between two fractions of a curve's length; backwards if `from` is the \
               greater.",
        example: "Axiom: Sweep(circle(0.2), trim(circle(3, 48), 0.1, 0.8))",
        run: Run::Pure(|call| {
            curve(call[0].curve().between(finite(call, 1, "from")?, finite(call, 2, "to")?))
        }),
    },
    Function {
        signature: "reverse(path: curve) -> curve",
        text: "The same curve, run the other way.",
        example: "Axiom: Sweep(circle(0.3), reverse(arc(3, 0, 90)), 0)",
        run: Run::Pure(|call| curve(call[0].curve().reversed())),
    },
    Function {
        signature: "resample(path: curve, segments: number) -> curve",
        text: "The curve in `segments` straight pieces, which end at equal steps of its length.",
        example: "Axiom: Sweep(circle(0.2), resample(arc(3, 0, 180), 5))",
        run: Run::Pure(|call| {
            let path = call[0].curve();
            let least = if path.is_closed() { 3 } else { 1 };
            polyline(path.spaced(segments(call, 1, least)?), path.is_closed())
        }),
    },
];

fn bezier(controls: &[Value], segments: usize) -> Result<Value, CallError> {
    if controls.len() > MAX_BEZIER_POINTS {
        return Err(format!(
            "{} control points are over a Bézier curve's limit of {MAX_BEZIER_POINTS}; \
             `bspline` takes more",
            controls.len()
        )
        .into());
    }
    polyline(spline::bezier(&points(controls, 2)?, segments), false)
}

fn fit(call: &Call) -> Result<Value, CallError> {
    let degree = call.count(1, "degree", 1..=MAX_FIT_DEGREE)?;
    let points = points(call[0].list(), degree + 1)?;
    if points.len() > MAX_FIT_POINTS {
        return Err(
            format!("{} points are over a fit's limit of {MAX_FIT_POINTS}", points.len()).into()
        );
    }
    Ok(fit_bezier(&points, degree).into_iter().collect())
}

fn piecewise(
    call: &Call,
    sample: fn(&[DVec3], bool, usize) -> Vec<DVec3>,
) -> Result<Value, CallError> {
    let (points, closed) = (points(call[0].list(), 2)?, flag(call, 1));
    let segments = segments(call, 2, 1)?;
    room_for_points(segments.saturating_mul(points.len() - 1))?;
    polyline(sample(&points, closed, segments), closed)
}

fn half_size(call: &Call) -> Result<DVec2, CallError> {
    Ok(DVec2::new(extent(call, 0, "width")?, extent(call, 1, "height")?) / 2.0)
}

fn oval(radii: DVec2, segments: usize) -> Result<Value, CallError> {
    let point = |index| (unit_circle(360.0 * index as f64 / segments as f64) * radii).extend(0.0);
    polyline((0..segments).map(point).collect(), true)
}

fn oblong(call: &Call) -> Result<Value, CallError> {
    let half = half_size(call)?;
    let rounding = extent(call, 2, "rounding")?.min(half.min_element());
    let segments = call.count(3, "segments", 1..=MAX_CURVE_POINTS / 4 - 1)?;
    let corner = |start: f64| {
        let center = unit_circle(start + 45.0).signum() * (half - rounding);
        let arc = spline::arc(rounding, start, start + 90.0, segments);
        arc.into_iter().map(move |point| point + center.extend(0.0))
    };
    without_repeats([0.0, 90.0, 180.0, 270.0].into_iter().flat_map(corner).collect(), true)
}

fn join(call: &Call) -> Result<Value, CallError> {
    let curves = || call[0].list().iter().map(Value::curve);
    room_for_points(curves().map(|curve| curve.points().len()).sum())?;
    let mut points = Vec::new();
    for curve in curves() {
        points.extend(curve.points());
        points.extend(curve.points().first().filter(|_| curve.is_closed()));
    }
    without_repeats(points, flag(call, 1))
}

fn without_repeats(points: Vec<DVec3>, closed: bool) -> Result<Value, CallError> {
    let whole = Curve::polyline(points, closed).ok_or("`curves` is empty")?;
    curve(Curve::polyline(whole.distinct_points(), closed).unwrap_or(whole))
}
