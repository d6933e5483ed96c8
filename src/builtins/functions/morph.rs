//! Functions that make shapes between poses of one mesh, and find its near-rigid parts.

use std::sync::Arc;

use super::shapes::flag;
use super::{Function, Run};
use crate::builtins::{Call, CallError, Value};
use crate::geometry::Mesh;
use crate::geometry::morph::{self, Clustering, Method, Mix};

const METHODS: &[(&str, Method)] = &[
    ("refined", Method::Refined),
    ("parts", Method::Parts),
    ("poisson", Method::Poisson),
    ("linear", Method::Linear),
];

const CLUSTERINGS: &[(&str, Clustering)] =
    &[("multiresolution", Clustering::CoarseToFine), ("plain", Clustering::Plain)];

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "interpolate(a: mesh, b: mesh, t: number, \
                    method: string = \"refined\") -> mesh",
        text: "The shape between two poses of one mesh: `a` at `t` = 0 and `b` at 1. The method \
               \"parts\" turns near-rigid parts at their joints, and \"refined\" then corrects \
               edge lengths and folds, which takes longer. \"poisson\" and \"linear\" are simpler \
               methods, for comparison.",
        example: "fn bar(turn) = sweep(oblong(2, 1), arc(9, 0, 60, 24), twist: turn)\n\
                  Axiom: Mesh(interpolate(bar(0), bar(400), 0.5))",
        run: Run::Pure(|call| {
            shape(call, &[call[0].mesh(), call[1].mesh()], Mix::between(call[2].number())?, 3)
        }),
    },
    Function {
        signature: "blend(poses: [mesh], weights: [number], method: string = \"refined\") -> mesh",
        text: "A mixture of poses of one mesh, in proportion to a weight for each. A negative \
               weight moves away from its pose. The methods are those of `interpolate`.",
        example: "fn bar(bend, turn) = sweep(oblong(2, 1), arc(900 / bend, 0, bend, 24), twist: turn)\n\
                  Axiom: Mesh(blend([bar(30, 0), bar(270, 0), bar(30, 360)], [1, 2, 1]))",
        run: Run::Pure(blend),
    },
    Function {
        signature: "keyframes(poses: [mesh], t: number, closed: number = 0, \
                    method: string = \"refined\") -> mesh",
        text: "A shape on a smooth path through poses of one mesh, which it meets at equal \
               intervals as `t` goes from 0 to 1. If `closed`, the path returns to the first \
               pose and repeats. The methods are those of `interpolate`.",
        example: "fn bar(bend) = sweep(oblong(2, 1), arc(900 / bend, 0, bend, 24))\n\
                  Axiom: Mesh(keyframes([bar(30), bar(300), bar(120)], 0.7))",
        run: Run::Pure(|call| {
            let poses = poses(call);
            shape(call, &poses, Mix::along(poses.len(), call[1].number(), flag(call, 2))?, 3)
        }),
    },
    Function {
        signature: "rigid_parts(poses: [mesh], tolerance: number = 10, \
                    method: string = \"multiresolution\") -> mesh",
        text: "The first pose, with a colour of its own on each part that moves nearly rigidly \
               across the poses. Triangles that turn within `tolerance` degrees of each other \
               gather into a part. The method \"plain\" is mean shift on every triangle, for \
               comparison.",
        example: "fn arm(x, y) = sweep(circle(0.5), polyline([vec3(0, -4, 0), vec3(0, 0, 0), vec3(x, y, 0)]), up: vec3(0, 0, 1))\n\
                  Axiom: Mesh(rigid_parts([arm(0, 5), arm(4, 3)]))",
        run: Run::Pure(|call| {
            let poses: Vec<&Mesh> = poses(call).into_iter().map(Arc::as_ref).collect();
            let clustering = call.choice(2, "method", CLUSTERINGS)?;
            Ok(morph::rigid_parts(&poses, call[1].number(), clustering)?.into())
        }),
    },
];

fn poses<'a>(call: &'a Call) -> Vec<&'a Arc<Mesh>> {
    call[0].list().iter().map(Value::mesh).collect()
}

fn blend(call: &Call) -> Result<Value, CallError> {
    let poses = poses(call);
    let weights: Vec<f64> = call[1].list().iter().map(Value::number).collect();
    if poses.len() != weights.len() {
        let (poses, weights) = (poses.len(), weights.len());
        return Err(format!(
            "each pose needs one weight, but the counts are {poses} and {weights}"
        )
        .into());
    }
    shape(call, &poses, Mix::weighted(&weights)?, 2)
}

/// `method` is the index of the argument that names one.
fn shape(call: &Call, poses: &[&Arc<Mesh>], mix: Mix, method: usize) -> Result<Value, CallError> {
    Ok(morph::blend(poses, &mix, call.choice(method, "method", METHODS)?)?.into())
}
