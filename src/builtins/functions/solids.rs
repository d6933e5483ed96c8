//! Functions that make solids and surfaces.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::shapes::{
    direction, extent, finite, flag, mesh, room_for_grid, room_for_points, segments,
};
use super::{Function, Run};
use crate::builtins::{Call, CallError, Value};
use crate::geometry::{self, Curve, Sweep, spline};
use crate::limits::MAX_CURVE_POINTS;

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "box(width: number, height: number, depth: number) -> mesh",
        text: "A box about the origin, with these sizes along x, y and z.",
        example: "Axiom: Mesh(box(3, 1, 2))",
        run: Run::Pure(cuboid),
    },
    Function {
        signature: "sphere(radius: number, sides: number = 24) -> mesh",
        text: "A sphere about the origin.",
        example: "Axiom: Mesh(sphere(1))",
        run: Run::Pure(|call| {
            let sides = sides(call, 1)?;
            let meridian = spline::arc(extent(call, 0, "radius")?, -90.0, 90.0, sides.div_ceil(2));
            turned(call, meridian, sides)
        }),
    },
    Function {
        signature: "cylinder(radius: number, height: number, taper: number = 1, \
                    sides: number = 24) -> mesh",
        text: "A cylinder that stands on the origin. Its top is `taper` times as wide as its \
               foot, so 0 gives a cone.",
        example: "Axiom: Mesh(cylinder(1, 4, taper: 0.8))",
        run: Run::Pure(|call| {
            let radius = extent(call, 0, "radius")?;
            let top =
                DVec3::new(radius * extent(call, 2, "taper")?, extent(call, 1, "height")?, 0.0);
            turned(call, vec![DVec3::X * radius, top], sides(call, 3)?)
        }),
    },
    Function {
        signature: "lathe(profile: curve, sides: number = 24, capped: number = 1) -> mesh",
        text: "Turns a profile about the y axis; its x is the radius. If `capped`, discs close \
               the ends.",
        example: "Axiom: Mesh(lathe(spline([vec3(1, 0, 0), vec3(2, 2, 0), vec3(0.6, 4, 0)])))",
        run: Run::Pure(|call| {
            let (profile, sides) = (call[0].curve(), sides(call, 1)?);
            room_for_grid(call, sides, profile.points().len())?;
            mesh(geometry::lathe(profile, sides, flag(call, 2)))
        }),
    },
    Function {
        signature: "extrude(outline: curve, depth: number, holes: [curve] = []) -> mesh",
        text: "A slab with an outline in the xy plane, less any holes. It reaches half its depth \
               to each side of that plane.",
        example: "Axiom: Mesh(extrude(oblong(4, 3), 0.5, holes: [circle(1)]))",
        run: Run::Pure(slab),
    },
    Function {
        signature: "extrude(outline: polygon, height: number) -> mesh",
        text: "A prism that stands on a polygon of the ground.",
        example: "Axiom: Mesh(extrude(regular_polygon(6, 2), 3))",
        run: Run::Pure(|call| {
            let polygon = call[0].polygon();
            let rings = [std::slice::from_ref(&polygon.outline), &polygon.holes].concat();
            let upright = DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y);
            let prism = geometry::extrude(&rings, 0.0, extent(call, 1, "height")?);
            mesh(prism.transformed(DAffine3::from_mat3(upright)))
        }),
    },
    Function {
        signature: "sweep(profile: curve, path: curve, taper: number = 1, twist: number = 0, \
                    up: vec3 = vec3(0, 1, 0), capped: number = 1) -> mesh",
        text: "Carries a profile in the xy plane along a path, with a section at each of the \
               path's points and mitres at its corners. The profile's y axis starts toward `up`. \
               By the end it is scaled by `taper` and turned by `twist` degrees.",
        example: "Axiom: Mesh(sweep(oblong(1, 1), arc(4, 0, 180, 48), taper: 0.2, twist: 180))",
        run: Run::Pure(|call| sweep(call, vec![1.0, extent(call, 2, "taper")?])),
    },
    Function {
        signature: "sweep(profile: curve, path: curve, taper: [number], twist: number = 0, \
                    up: vec3 = vec3(0, 1, 0), capped: number = 1) -> mesh",
        text: "A sweep whose profile takes these scales, at equal steps along the path.",
        example: "Axiom: Mesh(sweep(circle(1), arc(4, 0, 180), [0, 0.8, 1, 0.8, 0]))",
        run: Run::Pure(|call| {
            let scales: Vec<f64> = call[2].list().iter().map(Value::number).collect();
            match scales.iter().find(|scale| !scale.is_finite() || **scale < 0.0) {
                Some(scale) => {
                    Err(format!("`taper` holds {scale}, but scales are finite, from 0 up").into())
                }
                None => sweep(call, scales),
            }
        }),
    },
    Function {
        signature: "loft(curves: [curve], segments: number = 0, capped: number = 1) -> mesh",
        text: "A surface from each curve to the next, or a solid if all are closed. It joins \
               their points in order. If `segments` is given, or they differ in points, it cuts \
               each into equal pieces first.",
        example: "Axiom: Mesh(loft([circle(2), translate(oblong(2, 1, 0.3), vec3(0, 0, 3))]))",
        run: Run::Pure(loft),
    },
    Function {
        signature: "patch(bottom: curve, top: curve, left: curve, right: curve, \
                    columns: number = 16, rows: number = 16) -> mesh",
        text: "The Coons surface within four curves. `bottom` and `top` run from left to right, \
               and the others from bottom to top.",
        example: "let low = arc(2, 180, 0)\nlet high = translate(scale(low, vec3(1, 0.2, 1)), vec3(0, 0, -4))\n\
                  fn side(x) = bezier(vec3(x, 0, 0), vec3(x / 2, 0, -2), vec3(x, 0, -4))\n\
                  Axiom: Mesh(patch(low, high, side(-2), side(2)))",
        run: Run::Pure(|call| {
            let columns = call.count(4, "columns", 1..=MAX_CURVE_POINTS)?;
            let rows = call.count(5, "rows", 1..=MAX_CURVE_POINTS)?;
            room_for_grid(call, columns, rows)?;
            mesh(geometry::patch([0, 1, 2, 3].map(|edge| &**call[edge].curve()), columns, rows))
        }),
    },
];

fn sides(call: &Call, index: usize) -> Result<usize, CallError> {
    call.count(index, "sides", 3..=MAX_CURVE_POINTS)
}

fn cuboid(call: &Call) -> Result<Value, CallError> {
    let half = DVec2::new(extent(call, 0, "width")?, extent(call, 1, "height")?) / 2.0;
    let depth = extent(call, 2, "depth")?;
    let corners = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)];
    let unit = geometry::extrude(&[corners.map(DVec2::from).to_vec()], -0.5, 0.5);
    mesh(unit.transformed(DAffine3::from_scale(half.extend(depth))))
}

fn turned(call: &Call, profile: Vec<DVec3>, sides: usize) -> Result<Value, CallError> {
    room_for_grid(call, sides, profile.len())?;
    let solid =
        Curve::polyline(profile, false).map(|profile| geometry::lathe(&profile, sides, true));
    mesh(solid.unwrap_or_default())
}

fn slab(call: &Call) -> Result<Value, CallError> {
    let curves = || std::iter::once(&call[0]).chain(call[2].list()).map(Value::curve);
    room_for_points(curves().map(|curve| curve.points().len()).sum())?;
    let ring = |curve: &Curve| -> Vec<DVec2> {
        let flat = curve.points().iter().map(|point| point.with_z(0.0)).collect();
        let points = Curve::polyline(flat, true).map(|ring| ring.distinct_points());
        points.unwrap_or_default().into_iter().map(DVec3::truncate).collect()
    };
    let rings: Vec<_> = curves().map(|curve| ring(curve)).collect();
    let half = extent(call, 1, "depth")? / 2.0;
    mesh(geometry::extrude(&rings, -half, half))
}

fn sweep(call: &Call, scales: Vec<f64>) -> Result<Value, CallError> {
    let (profile, path) = (call[0].curve(), call[1].curve());
    room_for_grid(call, profile.points().len(), path.points().len())?;
    let (twist, up) = (finite(call, 3, "twist")?, direction(call, 4, "up")?);
    mesh(geometry::sweep(profile, path, &Sweep { scales, twist, up, capped: flag(call, 5) }))
}

fn loft(call: &Call) -> Result<Value, CallError> {
    let curves: Vec<&Curve> = call[0].list().iter().map(|curve| &**curve.curve()).collect();
    let [first, _, ..] = curves[..] else {
        return Err(format!("this needs 2 curves or more, but has {}", curves.len()).into());
    };
    let closed = first.is_closed();
    if curves.iter().any(|curve| curve.is_closed() != closed) {
        return Err("some of the curves are closed and some open, but all must be alike".into());
    }
    let most = curves.iter().map(|curve| curve.points().len()).max().unwrap_or_default();
    let segments = match segments(call, 1, 0)? {
        0 if curves.iter().all(|curve| curve.points().len() == most) => None,
        0 => Some(most - usize::from(!closed)),
        given => Some(given),
    };
    room_for_grid(call, segments.unwrap_or(most), curves.len())?;
    let row =
        |curve: &&Curve| segments.map_or_else(|| curve.points().to_vec(), |n| curve.spaced(n));
    mesh(geometry::loft(curves.iter().map(row).collect(), closed, flag(call, 2)))
}
