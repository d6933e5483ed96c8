//! Graphs, contours, surfaces and tropisms: what cpfg keeps in files beside the grammar.

use std::sync::Arc;

use glam::{DVec3, FloatExt};

use super::{Function, Run};
use crate::builtins::{Call, NamedSurface, Tropism, Value};
use crate::formats::cpfg::contour::{self, Contour};
use crate::formats::cpfg::function::{self, Graph};
use crate::formats::cpfg::surface::{self, Surface};
use crate::geometry::{Curve, Mesh};
use crate::limits::MOST_STRIPS;

/// A graph becomes a polyline of so many pieces.
const GRAPH_SEGMENTS: usize = 256;

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "func(id: number, x: number) -> number",
        text: "The value at `x`, from 0 to 1, of one of the view file's functions, counted from 1.",
        example: "fn width(x) = func(1, x)\nAxiom: F",
        run: Run::Pure(|call| {
            let graph = numbered(call, &call.environment.tables.graphs, "function");
            Ok(graph.map_or(0.0, |graph| graph.value(call[1].number())).into())
        }),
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
                return Err("a point of the graph is not finite".to_owned());
            }
            polyline(&Graph::new(String::new(), controls, 0)?)
        }),
    },
    Function {
        signature: "load_graph(path: string, name: string = \"\") -> curve",
        text: "Reads a `.func` file, or the function of that name in a `.fset` file.",
        example: "fn width(x) = func(load_graph(\"width.func\"), x)\nAxiom: F",
        run: Run::Pure(|call| {
            polyline(&named(call, |text| function::read(text, 0), |graph| &graph.name)?)
        }),
    },
    Function {
        signature: "load_contour(path: string, name: string = \"\") -> curve",
        text: "Reads a `.con` file, or the contour of that name in a `.cset` file.",
        example: "fn section() = load_contour(\"leaf.con\")\nAxiom: F",
        run: Run::Pure(|call| {
            Ok(named(call, contour::read, |contour| &contour.name)?.curve.into())
        }),
    },
    Function {
        signature: "load_surface(path: string, strips: number = 8) -> mesh",
        text: "Reads a Bezier surface (`.s`) or a tsurface, ready to place as `~` would.",
        example: "fn petal() = load_surface(\"petal.s\")\nAxiom: F",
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
        text: "The x of one of the view file's curves, at the share `t` of its length. For a \
               `curve` value, use `point_at`.",
        example: "fn across(t) = curveX(1, t)\nAxiom: F",
        run: Run::Pure(|call| Ok(curve_point(call).x.into())),
    },
    Function {
        signature: "curveY(id: number, t: number) -> number",
        text: "Like `curveX`, for y.",
        example: "fn height(t) = curveY(1, t)\nAxiom: F",
        run: Run::Pure(|call| Ok(curve_point(call).y.into())),
    },
    Function {
        signature: "curveZ(id: number, t: number) -> number",
        text: "Like `curveX`, for z.",
        example: "fn depth(t) = curveZ(1, t)\nAxiom: F",
        run: Run::Pure(|call| Ok(curve_point(call).z.into())),
    },
    Function {
        signature: "curveGAL(id: number) -> number",
        text: "The length of one of the view file's curves. For a `curve` value, use `length`.",
        example: "fn span() = curveGAL(1)\nAxiom: F",
        run: Run::Pure(|call| {
            let curve = numbered(call, &call.environment.tables.curves, "curve");
            Ok(curve.map_or(0.0, Contour::length).into())
        }),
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

/// The entry that the first argument counts to. cpfg gives 0 where there is none.
fn numbered<'a, T>(call: &Call, table: &'a [T], kind: &str) -> Option<&'a T> {
    let id = call[0].number().trunc();
    let entry = (id as usize).checked_sub(1).and_then(|index| table.get(index));
    if entry.is_none() {
        call.warn(format!("the view file has no {kind} {id}, so this gives 0"));
    }
    entry
}

fn curve_point(call: &Call) -> DVec3 {
    let curve = numbered(call, &call.environment.tables.curves, "curve");
    curve.map_or(DVec3::ZERO, |curve| curve.point_at(call[1].number()))
}

impl Curve {
    /// The y where the curve first reaches `x`, or else at the end that is nearer to `x`.
    pub fn height_at(&self, x: f64) -> f64 {
        let points = self.points();
        let spans = |pair: &&[DVec3]| (pair[0].x <= x) != (pair[1].x <= x);
        if let Some(&[from, to]) = points.windows(2).find(spans) {
            return from.y.lerp(to.y, (x - from.x) / (to.x - from.x));
        }
        let (first, last) = (points[0], points[points.len() - 1]);
        if (first.x - x).abs() <= (last.x - x).abs() { first.y } else { last.y }
    }
}

fn polyline(graph: &Graph) -> Result<Value, String> {
    let points = graph.points(GRAPH_SEGMENTS).map(|point| point.extend(0.0)).collect();
    Ok(Curve::polyline(points, false).ok_or("the graph has no points")?.into())
}

/// Reads a file of items, and picks the first or the one that the second argument names.
fn named<T>(
    call: &Call,
    read: fn(&str) -> Result<Vec<T>, String>,
    name: fn(&T) -> &str,
) -> Result<T, String> {
    let (path, wanted) = (call[0].string(), call[1].string());
    let items = read(&call.read(0)?.text()).map_err(|cause| format!("`{path}`: {cause}"))?;
    let names = items.iter().map(name).collect::<Vec<_>>().join(", ");
    let found = items.into_iter().find(|item| wanted.is_empty() || name(item) == wanted);
    found.ok_or_else(|| format!("`{path}` has nothing called \"{wanted}\"; it has: {names}"))
}

fn load_surface(call: &Call) -> Result<Value, String> {
    let strips = call.count(1, "strips", 1..=MOST_STRIPS)?;
    let most = call.environment.limits.triangles.min(crate::limits::MOST_SOLID_TRIANGLES);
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

fn pull(call: &Call, rest: Tropism) -> Result<Value, String> {
    let direction = call[0].vec3().as_vec3().try_normalize().ok_or("`direction` has no length")?;
    let elasticity = call[1].number() as f32;
    if !(elasticity + rest.angle + rest.step).is_finite() {
        return Err("a tropism's numbers must be finite".to_owned());
    }
    Ok(Value::from_object(Tropism { direction, elasticity, ..rest }))
}
