//! Functions that move, combine, measure and reshape meshes and curves.

use glam::{DAffine3, DMat3, DVec3, Vec3};

use super::shapes::{curve, direction, extent, finite, mesh, point, points, room_for_triangles};
use super::{Function, Run};
use crate::builtins::{Call, CallError, Value};
use crate::geometry::spline::unit_circle;
use crate::geometry::{Bounds, Material, Mesh, Trimmer, smoothed};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "translate(shape: mesh, offset: vec3) -> mesh",
        text: "A mesh, moved.",
        example: "Axiom: Mesh(translate(box(1, 2, 1), vec3(0, 1, 0)))",
        run: Run::Pure(translate),
    },
    Function {
        signature: "translate(shape: curve, offset: vec3) -> curve",
        text: "A curve, moved.",
        example: "Axiom: Mesh(lathe(translate(circle(1), vec3(3, 0, 0))))",
        run: Run::Pure(translate),
    },
    Function {
        signature: "rotate(shape: mesh, angle: number, axis: vec3 = vec3(0, 1, 0)) -> mesh",
        text: "A mesh, turned about an axis through the origin: counter-clockwise in degrees, \
               seen from the axis's tip.",
        example: "Axiom: Mesh(rotate(box(3, 1, 1), 30))",
        run: Run::Pure(rotate),
    },
    Function {
        signature: "rotate(shape: curve, angle: number, axis: vec3 = vec3(0, 1, 0)) -> curve",
        text: "A curve, turned about an axis through the origin.",
        example: "Axiom: Sweep(circle(0.2), rotate(circle(3), 90, vec3(1, 0, 0)))",
        run: Run::Pure(rotate),
    },
    Function {
        signature: "scale(shape: mesh, factor: number) -> mesh",
        text: "A mesh, scaled about the origin.",
        example: "Axiom: Mesh(scale(sphere(1), 3))",
        run: Run::Pure(scale),
    },
    Function {
        signature: "scale(shape: mesh, factor: vec3) -> mesh",
        text: "A mesh, scaled by its own factor along each axis.",
        example: "Axiom: Mesh(scale(sphere(1), vec3(3, 1, 2)))",
        run: Run::Pure(scale),
    },
    Function {
        signature: "scale(shape: curve, factor: number) -> curve",
        text: "A curve, scaled about the origin.",
        example: "Axiom: Sweep(circle(0.2), scale(arc(1, 0, 180), 3))",
        run: Run::Pure(scale),
    },
    Function {
        signature: "scale(shape: curve, factor: vec3) -> curve",
        text: "A curve, scaled by its own factor along each axis.",
        example: "Axiom: Sweep(circle(0.2), scale(arc(1, 0, 180), vec3(2, 5, 1)))",
        run: Run::Pure(scale),
    },
    Function {
        signature: "mirror(shape: mesh, normal: vec3 = vec3(1, 0, 0)) -> mesh",
        text: "A mesh's image in the plane through the origin that has this normal.",
        example: "let horn = sweep(circle(0.5), arc(3, 0, 70), 0)\nAxiom: Mesh(horn) Mesh(mirror(horn))",
        run: Run::Pure(mirror),
    },
    Function {
        signature: "mirror(shape: curve, normal: vec3 = vec3(1, 0, 0)) -> curve",
        text: "A curve's image in the plane through the origin that has this normal.",
        example: "let half = bezier(vec3(0, 0, 0), vec3(4, 3, 0), vec3(1, 5, 0), vec3(0, 3, 0))\n\
                  Axiom: Mesh(extrude(join([half, reverse(mirror(half))]), 0.5))",
        run: Run::Pure(mirror),
    },
    Function {
        signature: "merge(shapes: mesh...) -> mesh",
        text: "The meshes as one. If some are painted, the others turn grey.",
        example: "Axiom: Mesh(merge(box(3, 1, 1), sphere(1)))",
        run: Run::Pure(|call| merge(call, call.arguments)),
    },
    Function {
        signature: "merge(shapes: [mesh]) -> mesh",
        text: "A list of meshes as one.",
        example: "Axiom: Mesh(merge([rotate(box(4, 0.3, 0.3), 45 * i) for i in 0..4]))",
        run: Run::Pure(|call| merge(call, call[0].list())),
    },
    Function {
        signature: "paint(shape: mesh, color: string) -> mesh",
        text: "A mesh that keeps this colour wherever it is placed or merged.",
        example: "Axiom: Mesh(merge(paint(box(3, 1, 1), \"#b5402a\"), paint(sphere(1), \"white\")))",
        run: Run::Pure(paint),
    },
    Function {
        signature: "paint(shape: mesh, color: vec3) -> mesh",
        text: "A mesh that keeps a colour given as red, green and blue from 0 to 1.",
        example: "Axiom: Mesh(paint(sphere(1), vec3(0.2, 0.5, 0.4)))",
        run: Run::Pure(paint),
    },
    Function {
        signature: "paint(shape: mesh, material: material) -> mesh",
        text: "A mesh that keeps this material.",
        example: "Axiom: Mesh(paint(sphere(1), material(\"gold\", metallic: 1)))",
        run: Run::Pure(paint),
    },
    Function {
        signature: "smooth(shape: mesh, crease: number = 45) -> mesh",
        text: "A mesh that is shaded smoothly wherever its faces meet at less than `crease` \
               degrees. 0 shows every facet.",
        example: "Axiom: Mesh(smooth(cylinder(1, 2, sides: 7), 60))",
        run: Run::Pure(|call| {
            let crease = extent(call, 1, "crease")?.min(180.0);
            Ok(smoothed(call[0].mesh(), crease).into())
        }),
    },
    Function {
        signature: "trim(surface: mesh, region: polygon) -> mesh",
        text: "The part of a surface that lies straight over or under a polygon of the ground.",
        example: "Axiom: Mesh(trim(sphere(3), regular_polygon(5, 2)))",
        run: Run::Pure(|call| {
            let trimmer = Trimmer::new(call[0].mesh(), call[1].polygon());
            trimmer.piece_counts().try_for_each(|count| room_for_triangles(call, count))?;
            mesh(trimmer.trim())
        }),
    },
    Function {
        signature: "points(shape: mesh) -> [vec3]",
        text: "A mesh's vertices, in order.",
        example: "Axiom: Studs\nStuds --> for (p in points(box(2, 2, 2))) { [Move(p) @O(0.5)] }",
        run: Run::Pure(|call| Ok(call[0].mesh().positions.iter().map(|p| p.as_dvec3()).collect())),
    },
    Function {
        signature: "reshape(shape: mesh, points: [vec3]) -> mesh",
        text: "A mesh with its vertices moved to these points, one for each of `points(shape)`.",
        example: "let ball = sphere(1)\n\
                  Axiom: Mesh(reshape(ball, [p + vec3(p.y * p.y, 0, 0) for p in points(ball)]))",
        run: Run::Pure(reshape),
    },
    Function {
        signature: "bounds(shape: mesh) -> [vec3]",
        text: "The least and the greatest corner of the box around a mesh.",
        example: "let ball = sphere(2)\nAxiom: Mesh(translate(ball, vec3(0, -bounds(ball)[0].y, 0)))",
        run: Run::Pure(|call| Ok(corners(&call[0]).into_iter().collect())),
    },
    Function {
        signature: "bounds(shape: curve) -> [vec3]",
        text: "The least and the greatest corner of the box around a curve.",
        example: "Axiom: F(bounds(arc(3, 0, 180))[1].y)",
        run: Run::Pure(|call| Ok(corners(&call[0]).into_iter().collect())),
    },
    Function {
        signature: "size(shape: mesh) -> vec3",
        text: "A mesh's extent along each axis.",
        example: "let shape = box(3, 8, 2)\nAxiom: Mesh(scale(shape, 1 / size(shape).y))",
        run: Run::Pure(|call| {
            let [least, most] = corners(&call[0]);
            Ok((most - least).into())
        }),
    },
];

fn transformed(shape: &Value, transform: DAffine3) -> Result<Value, CallError> {
    match shape {
        Value::Curve(path) => curve(path.map(|point| transform.transform_point3(point))),
        _ => mesh(shape.mesh().transformed(transform)),
    }
}

/// Applies the linear map that does to each axis what `change` does.
fn mapped(shape: &Value, change: impl Fn(DVec3) -> DVec3) -> Result<Value, CallError> {
    let [x, y, z] = DVec3::AXES.map(change);
    transformed(shape, DAffine3::from_mat3(DMat3::from_cols(x, y, z)))
}

fn translate(call: &Call) -> Result<Value, CallError> {
    transformed(&call[0], DAffine3::from_translation(point(&call[1], "offset")?))
}

fn rotate(call: &Call) -> Result<Value, CallError> {
    let (turn, axis) = (unit_circle(finite(call, 1, "angle")?), direction(call, 2, "axis")?);
    mapped(&call[0], |v| v * turn.x + axis.cross(v) * turn.y + axis * axis.dot(v) * (1.0 - turn.x))
}

fn scale(call: &Call) -> Result<Value, CallError> {
    let factors = match call[1] {
        Value::Number(_) => DVec3::splat(finite(call, 1, "factor")?),
        _ => point(&call[1], "factor")?,
    };
    mapped(&call[0], |axis| axis * factors)
}

fn mirror(call: &Call) -> Result<Value, CallError> {
    let normal = direction(call, 1, "normal")?;
    mapped(&call[0], |axis| axis.reflect(normal))
}

fn merge(call: &Call, shapes: &[Value]) -> Result<Value, CallError> {
    let meshes: Vec<&Mesh> = shapes.iter().map(|shape| &**shape.mesh()).collect();
    room_for_triangles(call, meshes.iter().map(|mesh| mesh.triangles.len() as u64).sum())?;
    mesh(Mesh::merged(&meshes))
}

fn paint(call: &Call) -> Result<Value, CallError> {
    let material = match &call[1] {
        Value::Object(_) => call[1].object::<Material>().clone(),
        color => Material { color: color.color()?, ..Material::default() },
    };
    Ok(call[0].mesh().painted(material).into())
}

fn reshape(call: &Call) -> Result<Value, CallError> {
    let (shape, moved) = (call[0].mesh(), points(call[1].list(), 0)?);
    if moved.len() != shape.positions.len() {
        let (given, wanted) = (moved.len(), shape.positions.len());
        return Err(format!("there are {given} points, but the mesh has {wanted} vertices").into());
    }
    let positions = moved.iter().map(|point| point.as_vec3()).collect();
    mesh(Mesh { positions, normals: Vec::new(), ..Mesh::clone(shape) })
}

/// An empty mesh lies at the origin.
fn corners(shape: &Value) -> [DVec3; 2] {
    let bounds = match shape {
        Value::Curve(path) => Bounds::of(path.points().iter().map(|point| point.as_vec3())),
        _ => shape.mesh().bounds(),
    };
    if bounds.is_empty() { [Vec3::ZERO; 2] } else { [bounds.min, bounds.max] }.map(DVec3::from)
}
