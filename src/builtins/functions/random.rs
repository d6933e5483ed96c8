//! Random numbers, which the VM draws.

use super::{Function, Intrinsic, Run};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "ran(most: number) -> number",
        text: "A random number from 0 up to `most`, all equally likely.",
        example: "Axiom: F(1 + ran(0.5))",
        run: Run::Intrinsic(Intrinsic::Uniform),
    },
    Function {
        signature: "nran(mean: number, deviation: number) -> number",
        text: "A random number from a normal distribution.",
        example: "Axiom: +(nran(30, 5)) F",
        run: Run::Intrinsic(Intrinsic::Normal),
    },
    Function {
        signature: "bran(alpha: number, beta: number) -> number",
        text: "A random number from 0 to 1, from a beta distribution.",
        example: "Axiom: F(bran(2, 5))",
        run: Run::Intrinsic(Intrinsic::Beta),
    },
    Function {
        signature: "biran(trials: number, chance: number) -> number",
        text: "How many of `trials` tries succeed, each with the given chance.",
        example: "Axiom: F(1 + biran(10, 0.3))",
        run: Run::Intrinsic(Intrinsic::Binomial),
    },
    Function {
        signature: "srand(seed: number) -> number",
        text: "Starts the random numbers afresh from a seed, and gives 0.",
        example: "Start: { srand(7); }\nAxiom: F(1 + ran(1))",
        run: Run::Intrinsic(Intrinsic::Reseed),
    },
];
