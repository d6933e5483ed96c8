//! Modules that draw polygons, round shapes, surfaces and meshes.

use super::{Command, Module};

pub(super) const MODULES: &[Module] = &[
    Module {
        name: "{",
        command: Command::Open,
        forms: &["", "axis: number"],
        in_cpfg: true,
        text: "Starts a polygon. With `axis` it starts a tube through the points that follow: 1 \
               is an open Hermite spline, 2 a closed one, 3 an open B-spline, 4 a closed one.",
        example: "Axiom: { . f + f + f }",
    },
    Module {
        name: "}",
        command: Command::Close,
        forms: &["", "axis: number"],
        in_cpfg: true,
        text: "Ends and draws a polygon or, with `axis`, a tube.",
        example: "Axiom: {(1) . f + f }(1)",
    },
    Module {
        name: ".",
        command: Command::Corner,
        forms: &["", "strips: number"],
        in_cpfg: true,
        text: "Adds a corner to the open polygon, or a point to the open tube.",
        example: "Axiom: { . g . +(90) g . }",
    },
    Module {
        name: "@O",
        command: Command::Sphere,
        forms: &["", "diameter: number"],
        in_cpfg: true,
        text: "Draws a sphere, as wide as the line unless told.",
        example: "Axiom: @O(2)",
    },
    Module {
        name: "@c",
        command: Command::Disc,
        forms: &["", "diameter: number"],
        in_cpfg: true,
        text: "Draws a disc in the plane of the turtle's heading and left.",
        example: "Axiom: @c(2)",
    },
    Module {
        name: "@o",
        command: Command::FacingDisc,
        forms: &["", "diameter: number"],
        in_cpfg: true,
        text: "Draws a disc in the xy plane, which faces the default camera.",
        example: "Axiom: @o(2)",
    },
    Module {
        name: "@bc",
        command: Command::Circle,
        forms: &["", "diameter: number"],
        in_cpfg: true,
        text: "Draws the rim of `@c`, as wide as the line.",
        example: "Axiom: @bc(2)",
    },
    Module {
        name: "@bo",
        command: Command::FacingCircle,
        forms: &["", "diameter: number"],
        in_cpfg: true,
        text: "Draws the rim of `@o`, as wide as the line.",
        example: "Axiom: @bo(2)",
    },
    Module {
        name: "Mesh",
        command: Command::Mesh,
        forms: &["mesh: mesh", "mesh: mesh, scale: number", "mesh: mesh, scale: vec3"],
        in_cpfg: false,
        text: "Places a mesh with its y axis along the heading. At the turtle's start it lies as \
               in its file.",
        example: "Axiom: F Mesh(grow(0) { @O(1) }, 2)",
    },
    Module {
        name: "~",
        command: Command::Surface,
        forms: &["", "scale: number", "x: number, y: number, z: number"],
        in_cpfg: true,
        text: "With a letter, as in `~l`: draws the surface that the view names so.",
        example: "view surfaces: [surface(\"l\", grow(0) { @c(1) })]\nAxiom: F ~l(2)",
    },
    Module {
        name: "@PS",
        command: Command::PatchStart,
        forms: &["id: number", "id: number, basis: number"],
        in_cpfg: true,
        text: "Starts a patch of 4 by 4 control points. Its `basis` is 1 for Bezier, 2 for \
               B-spline, 3 for cardinal spline.",
        example: "Axiom: @PS(0) for (i in 0..4) { [ for (j in 0..4) { @PC(0, i, j) f } ] \
                  Move(vec3(1, 0, 0)) } @PD(0, 4, 4)",
    },
    Module {
        name: "@PC",
        command: Command::PatchPoint,
        forms: &["id: number, row: number, column: number"],
        in_cpfg: true,
        text: "Puts one of a patch's control points at the turtle. Rows and columns count from 0.",
        example: "Axiom: @PS(0) for (i in 0..4) { [ for (j in 0..4) { @PC(0, i, j) f } ] \
                  Move(vec3(1, 0, 0)) } @PD(0, 4, 4)",
    },
    Module {
        name: "@PD",
        command: Command::PatchDraw,
        forms: &["id: number", "id: number, rows: number, columns: number"],
        in_cpfg: true,
        text: "Draws a patch as a grid of quads.",
        example: "Axiom: @PS(0) for (i in 0..4) { [ for (j in 0..4) { @PC(0, i, j) f } ] \
                  Move(vec3(1, 0, 0)) } @PD(0, 4, 4)",
    },
    Module {
        name: "@L",
        command: Command::Label,
        forms: &["text: string", "format: string, values: number..."],
        in_cpfg: true,
        text: "Writes a label in pictures, formatted as by `printf`.",
        example: "Axiom: F @L(\"tip %g\", 1)",
    },
    Module {
        name: "Handle",
        command: Command::Handle,
        forms: &[
            "param: string, direction: vec3",
            "param: string, direction: vec3, param2: string, direction2: vec3",
        ],
        in_cpfg: false,
        text: "Marks a point that the live preview lets you drag to change a `param`. `direction` \
               is how far the point moves, in the turtle's frame, when the parameter grows by 1.",
        example: "param height = 2 in 1..5\nAxiom: F(height) Handle(\"height\", vec3(0, 1, 0))",
    },
];
