//! Functions of vectors.

use super::{Function, Intrinsic, Run};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "vec3(x: number, y: number, z: number) -> vec3",
        text: "A point or a direction. `v.x`, `v.y` and `v.z` give its coordinates back.",
        example: "Axiom: Move(vec3(1, 2, 0)) F",
        run: Run::Intrinsic(Intrinsic::Vec3),
    },
    Function {
        signature: "dot(a: vec3, b: vec3) -> number",
        text: "The dot product.",
        example: "Axiom: F(dot(vec3(1, 2, 3), vec3(0, 1, 0)))",
        run: Run::Cheap(|call| Ok(call[0].vec3().dot(call[1].vec3()).into())),
    },
    Function {
        signature: "cross(a: vec3, b: vec3) -> vec3",
        text: "The cross product, square to both by the right-hand rule.",
        example: "Axiom: Aim(cross(vec3(1, 0, 0), vec3(0, 1, 0))) F",
        run: Run::Cheap(|call| Ok(call[0].vec3().cross(call[1].vec3()).into())),
    },
    Function {
        signature: "length(v: vec3) -> number",
        text: "A vector's length.",
        example: "Axiom: F(length(vec3(3, 4, 0)))",
        run: Run::Cheap(|call| Ok(call[0].vec3().length().into())),
    },
    Function {
        signature: "distance(a: vec3, b: vec3) -> number",
        text: "The distance between two points.",
        example: "Axiom: F(distance(vec3(1, 0, 0), vec3(0, 1, 0)))",
        run: Run::Cheap(|call| Ok(call[0].vec3().distance(call[1].vec3()).into())),
    },
    Function {
        signature: "normalize(v: vec3) -> vec3",
        text: "The vector of length 1 in the same direction. The zero vector stays zero.",
        example: "Axiom: Move(normalize(vec3(3, 4, 0))) F",
        run: Run::Cheap(|call| Ok(call[0].vec3().normalize_or_zero().into())),
    },
    Function {
        signature: "mix(a: vec3, b: vec3, t: number) -> vec3",
        text: "The point, or colour, the fraction `t` of the way from `a` to `b`.",
        example: "Axiom: Color(mix(vec3(1, 0, 0), vec3(1, 1, 0), 0.5)) F",
        run: Run::Intrinsic(Intrinsic::Mix),
    },
];
