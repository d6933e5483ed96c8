//! Graphs, contours, surfaces and tropisms: what cpfg keeps in files beside the grammar.

use std::sync::Arc;

use glam::DVec3;

use super::{Function, Run};
use crate::builtins::{Call, CallError, Effects, NamedSurface, Tropism, Value};
use crate::formats::ReadError;
use crate::formats::cpfg::contour::{self, Contour};
use crate::formats::cpfg::function::{self, Graph};
use crate::formats::cpfg::surface::{self, Surface};
use crate::geometry::{Curve, Mesh};
use crate::limits::MAX_STRIPS;

/// A graph becomes a polyline of so many pieces.
const GRAPH_SEGMENTS: usize = 256;

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "func(id: number, x: number) -> number",
        text: "The value at `x`, from 0 to 1, of one of the view's `graphs` or the view file's \
               functions, counted from 1.",
        example: "view graphs: [load_graph(\"std/leaf_width.func\")]\nAxiom: F(func(1, 0.5))",
        run: Run::Impure(Effects::READS_GRAPHS, |call| Ok(graph_value(call).into())),
    },
    Function {
        signature: "func(graph: curve, x: number) -> number",
        text: "The y of a curve at `x`. Beyond the curve's ends it is the y of the nearer end.",
        example: "let bulge = graph([vec3(0, 0, 0), vec3(0.2, 1, 0), vec3(0.6, 1, 0), vec3(1, 0, 0)])\n\
                  Axiom: for (i in 0..10) { !(func(bulge, i / 10)) F(0.3) }",
        run: Run::Pure(|call| Ok(call[0].curve().height_at(call[1].number()).into())),
    },
    Function {
        signature: "graph(points: [vec3]) -> curve",
        text: "The smooth curve that cpfg's function editor draws for four or more control points.",
        example: "Axiom: F(func(graph([vec3(0, 1, 0), vec3(0.3, 2, 0), vec3(0.7, 2, 0), vec3(1, 0, 0)]), 0.5))",
        run: Run::Pure(|call| {
            let controls: Vec<_> = call[0].list().iter().map(|p| p.vec3().truncate()).collect();
            if !controls.iter().all(|point| point.is_finite()) {
                return Err("a point of the graph is not finite".into());
            }
            polyline(&Graph::new(String::new(), controls, 0).map_err(String::from)?)
        }),
    },
    Function {
        signature: "load_graph(path: string, name: string = \"\") -> curve",
        text: "Reads a `.func` file, or the function of that name in a `.fset` file.",
        example: "Axiom: F(func(load_graph(\"std/leaf_width.func\"), 0.5))",
        run: Run::Pure(|call| {
            polyline(&named(call, |text| function::read(text, 0), |graph| &graph.name)?)
        }),
    },
    Function {
        signature: "load_contour(path: string, name: string = \"\") -> curve",
        text: "Reads a `.con` file, or the contour of that name in a `.cset` file.",
        example: "view contours: [load_contour(\"std/keel.con\")]\nAxiom: @#(1) @Gs f @Ge",
        run: Run::Pure(|call| {
            Ok(named(call, contour::read, |contour| &contour.name)?.curve.into())
        }),
    },
    Function {
        signature: "load_surface(path: string, strips: number = 8) -> mesh",
        text: "Reads a Bezier surface (`.s`) or a tsurface, ready to place as `~` would.",
        example: "Axiom: F Mesh(load_surface(\"std/petal.s\"))",
        run: Run::Pure(load_surface),
    },
    Function {
        signature: "surface(name: string, mesh: mesh, end: vec3 = vec3(0, 0, 0)) -> surface",
        text: "Names a mesh with a letter, for the view's `surfaces`. `~` leaves the turtle at `end`.",
        example: "view surfaces: [surface(\"b\", sphere(0.3))]\nAxiom: F ~b",
        run: Run::Pure(|call| {
            let surface =
                Arc::new(Surface::of_mesh(call[1].mesh().clone(), call[2].vec3().as_vec3()));
            Ok(Value::from_object(NamedSurface { name: call[0].string().to_owned(), surface }))
        }),
    },
    Function {
        signature: "curveX(id: number, t: number) -> number",
        text: "The x of one of the view's `curves`, at the share `t` of its length. For a \
               `curve` value, use `point_at`.",
        example: "view curves: [circle(1)]\nAxiom: F(2 + curveX(1, 0.1))",
        run: Run::Impure(Effects::READS_CURVES, |call| Ok(curve_point(call).x.into())),
    },
    Function {
        signature: "curveY(id: number, t: number) -> number",
        text: "Like `curveX`, for y.",
        example: "view curves: [circle(1)]\nAxiom: F(2 + curveY(1, 0.1))",
        run: Run::Impure(Effects::READS_CURVES, |call| Ok(curve_point(call).y.into())),
    },
    Function {
        signature: "curveZ(id: number, t: number) -> number",
        text: "Like `curveX`, for z.",
        example: "view curves: [polyline([vec3(0, 0, 0), vec3(0, 1, 2)])]\nAxiom: F(curveZ(1, 0.5))",
        run: Run::Impure(Effects::READS_CURVES, |call| Ok(curve_point(call).z.into())),
    },
    Function {
        signature: "curveGAL(id: number) -> number",
        text: "The length of one of the view's `curves`. For a `curve` value, use `length`.",
        example: "view curves: [circle(1)]\nAxiom: F(curveGAL(1))",
        run: Run::Impure(Effects::READS_CURVES, |call| Ok(curve_length(call).into())),
    },
    Function {
        signature: "tropism(direction: vec3, elasticity: number = 0, angle: number = 0, \
                    step: number = 0) -> tropism",
        text: "For the view's `tropisms`: bends the heading until it makes `angle` degrees with \
               `direction`, by at most `elasticity` radians a move. `step` is for `@Ti` and `@Td`.",
        example: "view tropisms: [tropism(vec3(0, -1, 0), 0.2)]\nAxiom: +(60) F F F F",
        run: Run::Pure(|call| {
            let (angle, step) = (call[2].number() as f32, call[3].number() as f32);
            pull(call, Tropism { angle, step, ..Tropism::default() })
        }),
    },
    Function {
        signature: "torque(direction: vec3, elasticity: number = 0, step: number = 0) -> tropism",
        text: "A tropism that only rolls the turtle, until its frame's z axis faces `direction`.",
        example: "view tropisms: [torque(vec3(0, 1, 0), 0.5)]\nAxiom: +(60) F F F @c(1)",
        run: Run::Pure(|call| {
            pull(
                call,
                Tropism { step: call[2].number() as f32, is_torque: true, ..Tropism::default() },
            )
        }),
    },
];

/// Reads the entry that the first argument counts to. cpfg gives 0 where there is none.
fn numbered<T: Default>(call: &Call, kind: &str, read: impl FnOnce(usize) -> Option<T>) -> T {
    let id = call[0].number().trunc();
    (id as usize).checked_sub(1).and_then(read).unwrap_or_else(|| {
        call.warn(format!("the view has no {kind} {id}, so this gives 0"));
        T::default()
    })
}

fn graph_value(call: &Call) -> f64 {
    let (environment, x) = (call.environment, call[1].number());
    numbered(call, "function", |index| {
        let stated = environment.stated.graphs.read(index, |graph| graph.height_at(x));
        stated.or_else(|| Some(environment.tables.graphs.get(index)?.value(x)))
    })
}

fn curve_point(call: &Call) -> DVec3 {
    let (environment, share) = (call.environment, call[1].number());
    numbered(call, "curve", |index| {
        let stated = environment.stated.curves.read(index, |curve| curve.point_at(share));
        stated.or_else(|| Some(environment.tables.curves.get(index)?.point_at(share)))
    })
}

fn curve_length(call: &Call) -> f64 {
    numbered(call, "curve", |index| {
        let stated = call.environment.stated.curves.read(index, Curve::length);
        stated.or_else(|| call.environment.tables.curves.get(index).map(Contour::length))
    })
}

fn polyline(graph: &Graph) -> Result<Value, CallError> {
    let points = graph.points(GRAPH_SEGMENTS).map(|point| point.extend(0.0)).collect();
    Ok(Curve::polyline(points, false).ok_or("the graph has no points")?.into())
}

/// Reads a file of items, and picks the first or the one that the second argument names.
fn named<T>(
    call: &Call,
    read: fn(&str) -> Result<Vec<T>, ReadError>,
    name: fn(&T) -> &str,
) -> Result<T, CallError> {
    let (path, wanted) = (call[0].string(), call[1].string());
    let items = read(&call.read(0)?.text()).map_err(|cause| format!("`{path}`: {cause}"))?;
    let names = items.iter().map(name).collect::<Vec<_>>().join(", ");
    let found = items.into_iter().find(|item| wanted.is_empty() || name(item) == wanted);
    found.ok_or_else(|| format!("`{path}` has nothing called \"{wanted}\"; it has: {names}").into())
}

fn load_surface(call: &Call) -> Result<Value, CallError> {
    let strips = call.count(1, "strips", 1..=MAX_STRIPS)?;
    let most = call.environment.limits.triangles.min(crate::limits::MAX_SOLID_TRIANGLES);
    let surface = surface::read(&call.read(0)?.text(), 1.0, [strips; 2], most)
        .map_err(|cause| format!("`{}`: {cause}", call[0].string()))?;
    let mut whole = Mesh::default();
    for piece in surface.pieces {
        let base = whole.positions.len() as u32;
        whole
            .triangles
            .extend(piece.draped.triangles.iter().map(|t| t.map(|vertex| vertex + base)));
        whole.positions.extend(&piece.draped.positions);
        whole.normals.extend(&piece.draped.normals);
        whole.uvs.extend(&piece.draped.uvs);
    }
    Ok(whole.into())
}

fn pull(call: &Call, rest: Tropism) -> Result<Value, CallError> {
    let direction = call[0].vec3().as_vec3().try_normalize().ok_or("`direction` has no length")?;
    let elasticity = call[1].number() as f32;
    if !(elasticity + rest.angle + rest.step).is_finite() {
        return Err("a tropism's numbers must be finite".into());
    }
    Ok(Value::from_object(Tropism { direction, elasticity, ..rest }))
}
