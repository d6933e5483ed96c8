//! The settings of a `view` statement: `view angle: 25, background: "#fff"`.

#[derive(Debug)]
pub(crate) struct Setting {
    pub name: &'static str,
    /// The types it takes, such as `"number"` or `"[string]"`.
    pub types: &'static [&'static str],
    pub text: &'static str,
    /// A whole grammar, which the tests run.
    pub example: &'static str,
}

pub(crate) const SETTINGS: &[Setting] = &[Setting {
    name: "angle",
    types: &["number"],
    text: "The angle of a turn that has no parameter, in degrees.",
    example: "view angle: 60\nAxiom: F+F",
}];
