//! Modules that govern how segments bend toward a direction.

use super::{Command, Module};

pub(super) const MODULES: &[Module] = &[
    Module {
        name: "@Ts",
        command: Command::SetElasticity,
        forms: &["id: number, elasticity: number"],
        in_cpfg: true,
        text: "Sets the elasticity of one of the view's `tropisms`, counted from 1.",
        example: "view tropisms: [tropism(vec3(0, -1, 0))]\nAxiom: +(60) @Ts(1, 0.2) F F F",
    },
    Module {
        name: "@Ti",
        command: Command::RaiseElasticity,
        forms: &["id: number", "id: number, step: number"],
        in_cpfg: true,
        text: "Raises a tropism's elasticity, by its own step unless told.",
        example: "view tropisms: [tropism(vec3(0, -1, 0))]\nAxiom: +(60) @Ti(1, 0.2) F F F",
    },
    Module {
        name: "@Td",
        command: Command::LowerElasticity,
        forms: &["id: number", "id: number, step: number"],
        in_cpfg: true,
        text: "Lowers a tropism's elasticity, by its own step unless told.",
        example: "view tropisms: [tropism(vec3(0, -1, 0))]\nAxiom: +(60) @Td(1, 0.2) F F F",
    },
    Module {
        name: "_",
        command: Command::Elasticity,
        forms: &["", "elasticity: number"],
        in_cpfg: true,
        text: "Sets how much the turtle bends upward after each move, or toward an old view \
               file's `tropism direction`. With no parameter, adds its `elasticity increment`.",
        example: "Axiom: +(80) _(0.2) F F F",
    },
    Module {
        name: "@Tp",
        command: Command::PreventTwist,
        forms: &[""],
        in_cpfg: true,
        text: "Undoes the twist that turns and rolls have made since the last move.",
        example: "view tropisms: [tropism(vec3(0, -1, 0))]\nAxiom: F /(40) @Tp + F",
    },
    Module {
        name: "@Tf",
        command: Command::ForceTwist,
        forms: &[""],
        in_cpfg: true,
        text: "Keeps the rolls made since the last segment, which a tropism would undo.",
        example: "view tropisms: [tropism(vec3(0, -1, 0))]\nAxiom: +(60) F /(40) @Tf + F",
    },
];
