//! Modules that draw tubes along splines.

use super::{Command, Module};

pub(super) const MODULES: &[Module] = &[
    Module {
        name: "@Gs",
        command: Command::TubeStart,
        forms: &[""],
        in_cpfg: true,
        text: "Starts a tube at the turtle.",
        example: "Axiom: @Gs f +(40) f @Ge(8)",
    },
    Module {
        name: "@Gc",
        command: Command::TubePoint,
        forms: &["", "strips: number"],
        in_cpfg: true,
        text: "Continues the tube to the turtle, in `strips` steps along a Hermite spline.",
        example: "Axiom: @Gs f @Gc +(40) f @Gc(8) f @Ge",
    },
    Module {
        name: "@Ge",
        command: Command::TubeEnd,
        forms: &["", "strips: number"],
        in_cpfg: true,
        text: "Like `@Gc`, and ends the tube.",
        example: "Axiom: @Gs f +(40) f @Ge(8)",
    },
    Module {
        name: "@Gt",
        command: Command::TubeTangents,
        forms: &["both: number", "arriving: number, leaving: number"],
        in_cpfg: true,
        text: "Sets the lengths of the spline's tangents at the next point, as multiples of the \
               distance between points. Both start as 1.2.",
        example: "Axiom: @Gs +(40) f +(40) @Gt(2, 0.5) @Ge(8)",
    },
    Module {
        name: "@Gr",
        command: Command::TubeProfile,
        forms: &[
            "stretch: number",
            "angle: number, length: number",
            "angle1: number, length1: number, angle2: number, length2: number",
        ],
        in_cpfg: true,
        text: "Shapes the radius between points by the slope and length of its tangents. With one \
               parameter, says whether tangents are stated for a segment of length 1 and \
               stretched.",
        example: "Axiom: @Gs @Gr(40, 1, -40, 1) f(2) @Ge(8)",
    },
    Module {
        name: "@#",
        command: Command::Contour,
        forms: &["id: number", "section: curve"],
        in_cpfg: true,
        text: "Sets the cross-section of tubes: a curve in the xy plane, or one of the view's \
               `contours`, counted from 1. 0 is the circle.",
        example: "Axiom: @#(0) @Gs f @Ge",
    },
    Module {
        name: "Sweep",
        command: Command::Sweep,
        forms: &[
            "profile: curve, path: curve",
            "profile: curve, path: curve, taper: number",
            "profile: curve, path: curve, taper: curve",
        ],
        in_cpfg: false,
        text: "Sweeps a profile along a path given in the turtle's frame. `taper` is the \
               profile's scale at the end, or a graph of its scale along the path.",
        example: "Axiom: Sweep(circle(0.3), bezier(vec3(0, 0, 0), vec3(0, 2, 0), vec3(2, 2, 0)))",
    },
];
