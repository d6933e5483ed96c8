//! Functions that find points and frames along curves and on surfaces.

use super::index_cache::IndexCache;
use super::shapes::{direction, extent, finite, point, room_for_points, segments};
use super::{Function, Run};
use crate::builtins::{Call, CallError, Object, Value};
use crate::geometry::{self, Frame, Mesh, PlanIndex, frames, runs};

impl Object for Frame {}

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "length(path: curve) -> number",
        text: "A curve's arc length.",
        example: "Axiom: F(length(circle(1)))",
        run: Run::Pure(|call| Ok(call[0].curve().length().into())),
    },
    Function {
        signature: "point_at(path: curve, fraction: number) -> vec3",
        text: "The point at a fraction of a curve's length, from 0 to 1.",
        example: "Axiom: Move(point_at(arc(3, 0, 180), 0.25)) @O(1)",
        run: Run::Pure(|call| Ok(call[0].curve().point_at(finite(call, 1, "fraction")?).into())),
    },
    Function {
        signature: "tangent_at(path: curve, fraction: number) -> vec3",
        text: "The unit direction of a curve at a fraction of its length.",
        example: "Axiom: Aim(tangent_at(arc(3, 0, 180), 0.25)) F",
        run: Run::Pure(|call| Ok(call[0].curve().tangent_at(finite(call, 1, "fraction")?).into())),
    },
    Function {
        signature: "points(path: curve) -> [vec3]",
        text: "The ends of a curve's straight pieces.",
        example: "Axiom: Beads\nBeads --> for (p in points(circle(3, 8))) { [Move(p) @O(1)] }",
        run: Run::Pure(|call| Ok(call[0].curve().points().iter().copied().collect())),
    },
    Function {
        signature: "points(path: curve, segments: number) -> [vec3]",
        text: "The points that cut a curve into `segments` pieces of equal length, with both of \
               its ends. A closed curve's start comes once.",
        example: "Axiom: Beads\nBeads --> for (p in points(arc(3, 0, 180), 6)) { [Move(p) @O(1)] }",
        run: Run::Pure(|call| {
            Ok(call[0].curve().spaced(segments(call, 1, 1)?).into_iter().collect())
        }),
    },
    Function {
        signature: "frames(path: curve, segments: number, up: vec3 = vec3(0, 1, 0)) -> [frame]",
        text: "A frame at each of `points(path, segments)`, heading along the curve. The first \
               has its upper side toward `up`, and the rest twist as little as they can.",
        example: "Axiom: Steps\n\
                  Steps --> for (a in frames(arc(3, 0, 180), 9)) { [Place(a) Mesh(box(2, 0.1, 0.6))] }",
        run: Run::Pure(|call| {
            let frames = frames(call[0].curve(), segments(call, 1, 1)?, direction(call, 2, "up")?);
            Ok(frames.into_iter().map(Value::from_object).collect())
        }),
    },
    Function {
        signature: "slice(surface: mesh, through: vec3, direction: vec3) -> [curve]",
        text: "The curves of a surface's upper side that lie straight over or under a line. They \
               run in its `direction`.",
        example: "let dome = sphere(3)\n\
                  Axiom: Mesh(dome) Sweep(circle(0.1), slice(dome, vec3(1, 0, 0), vec3(0, 0, 1))[0])",
        run: Run::Pure(|call| Ok(slice(call)?.into_iter().map(|run| run.curve).collect())),
    },
    Function {
        signature: "anchors(surface: mesh, through: vec3, direction: vec3, step: number) -> [frame]",
        text: "A row of frames `step` apart along `slice(surface, through, direction)`. Each lies \
               on the surface and heads for the next; the last reaches just to the edge.",
        example: "let dome = sphere(3)\nAxiom: Mesh(dome) Studs\n\
                  Studs --> for (a in anchors(dome, vec3(1, 0, 0), vec3(0, 0, 1), 1)) { [Place(a) @O(0.4)] }",
        run: Run::Pure(anchors),
    },
    Function {
        signature: "position(place: frame) -> vec3",
        text: "Where a frame is.",
        example: "Axiom: Move(position(frames(circle(3), 5)[1])) @O(1)",
        run: Run::Cheap(|call| Ok(call[0].object::<Frame>().position.into())),
    },
    Function {
        signature: "heading(place: frame) -> vec3",
        text: "The unit direction in which a frame heads.",
        example: "Axiom: Aim(heading(frames(circle(3), 5)[1])) F",
        run: Run::Cheap(|call| Ok(call[0].object::<Frame>().heading.into())),
    },
    Function {
        signature: "normal(place: frame) -> vec3",
        text: "The unit direction of a frame's upper side, square to its heading.",
        example: "Axiom: Aim(normal(frames(circle(3), 5)[1])) F",
        run: Run::Cheap(|call| Ok(call[0].object::<Frame>().up.into())),
    },
    Function {
        signature: "reach(place: frame) -> number",
        text: "The distance from a frame to the next, or to the edge of its surface.",
        example: "Axiom: F(reach(frames(circle(3), 5)[1]))",
        run: Run::Cheap(|call| Ok(call[0].object::<Frame>().reach.into())),
    },
];

/// The runs of the surface along the line that the first three arguments give.
fn slice(call: &Call) -> Result<Vec<geometry::Run>, CallError> {
    static INDICES: IndexCache<Mesh, PlanIndex> = IndexCache::new();
    let level = direction(call, 2, "direction")?.with_y(0.0).try_normalize();
    let level = level.ok_or("`direction` is vertical, but must lead across the surface")?;
    let (surface, through) = (call[0].mesh(), point(&call[1], "through")?);
    Ok(INDICES.query(
        surface,
        || PlanIndex::new(surface),
        |index| runs(surface, index, through, level),
    ))
}

fn anchors(call: &Call) -> Result<Value, CallError> {
    let runs = slice(call)?;
    let step = extent(call, 3, "step")?;
    if step == 0.0 {
        return Err("`step` is 0, but must be positive".into());
    }
    room_for_points(
        runs.iter().map(|run| (run.curve.length() / step).ceil()).sum::<f64>() as usize
    )?;
    Ok(runs.iter().flat_map(|run| run.anchors(step)).map(Value::from_object).collect())
}
