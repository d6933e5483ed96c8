//! The modules that mean something to the turtle or the VM.

/// One built-in module.
#[derive(Debug)]
pub(crate) struct Module {
    pub name: &'static str,
    pub command: Command,
    /// Its parameter lists, such as `""` and `"length: number"`. `values: number...` repeats.
    pub forms: &'static [&'static str],
    /// cpfg has it, so it exists in `.l` files too and also takes any count of numbers.
    pub in_cpfg: bool,
    pub text: &'static str,
    /// A whole grammar, which the tests run.
    pub example: &'static str,
}

/// What a built-in module does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Forward,
}

/// The modules, by topic.
pub(crate) const MODULES: &[(&str, &[Module])] = &[(
    "Moving",
    &[Module {
        name: "F",
        command: Command::Forward,
        forms: &["", "length: number"],
        in_cpfg: true,
        text: "Moves forward and draws a segment.",
        example: "Axiom: F(2)",
    }],
)];
