//! Modules that give the string its structure, and those that ask where the turtle is.

use super::{Command, Module};

pub(super) const MODULES: &[Module] = &[
    Module {
        name: "[",
        command: Command::Push,
        forms: &[""],
        in_cpfg: true,
        text: "Starts a branch: remembers the turtle's state.",
        example: "Axiom: F [+F] F",
    },
    Module {
        name: "]",
        command: Command::Pop,
        forms: &[""],
        in_cpfg: true,
        text: "Ends a branch: returns to the state at its `[`.",
        example: "Axiom: F [+F] F",
    },
    Module {
        name: "%",
        command: Command::Cut,
        forms: &[""],
        in_cpfg: true,
        text: "Removes the rest of its branch in the next step.",
        example: "Axiom: F [+F % F] F",
    },
    Module {
        name: "?",
        command: Command::EnterSystem,
        forms: &["system: number", "system: number, scale: number"],
        in_cpfg: true,
        text: "Hands the modules up to the next `$` to the L-system of that number, and scales \
               what they draw.",
        example: "Lsystem: 1\nAxiom: F ?(2, 0.5) A $\nendlsystem\nLsystem: 2\nAxiom: A\nA --> F + \
                  F\nendlsystem",
    },
    Module {
        name: "$",
        command: Command::LeaveSystem,
        forms: &[""],
        in_cpfg: true,
        text: "Ends what `?` began.",
        example: "Lsystem: 1\nAxiom: F ?(2, 0.5) A $\nendlsystem\nLsystem: 2\nAxiom: A\nA --> F + \
                  F\nendlsystem",
    },
    Module {
        name: "?P",
        command: Command::QueryPosition,
        forms: &["x: number, y: number", "x: number, y: number, z: number"],
        in_cpfg: true,
        text: "After each step, holds the turtle's position at this place.",
        example: "Axiom: F(2) ?P(0, 0, 0)",
    },
    Module {
        name: "?H",
        command: Command::QueryHeading,
        forms: &["x: number, y: number", "x: number, y: number, z: number"],
        in_cpfg: true,
        text: "After each step, holds the turtle's heading.",
        example: "Axiom: +F ?H(0, 0, 0)",
    },
    Module {
        name: "?L",
        command: Command::QueryLeft,
        forms: &["x: number, y: number", "x: number, y: number, z: number"],
        in_cpfg: true,
        text: "After each step, holds the direction to the turtle's left.",
        example: "Axiom: +F ?L(0, 0, 0)",
    },
    Module {
        name: "?U",
        command: Command::QueryUp,
        forms: &["x: number, y: number", "x: number, y: number, z: number"],
        in_cpfg: true,
        text: "After each step, holds the turtle's up direction.",
        example: "Axiom: &F ?U(0, 0, 0)",
    },
    Module {
        name: "?E",
        command: Command::QueryEnvironment,
        forms: &["values: number..."],
        in_cpfg: true,
        text: "Before each step, sends its values to the environment that `--environment` names, \
               and holds the answer.",
        example: "Axiom: F ?E(1)",
    },
];
