//! The modules that mean something to the turtle or the VM.

mod appearance;
mod moving;
mod shapes;
mod structure;
mod tropisms;
mod tubes;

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

/// What a built-in module does. The tables give the name and the meaning of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Forward,
    Skip,
    ForwardUnmarked,
    SkipUnmarked,
    MoveTo,
    TurnLeft,
    TurnRight,
    PitchDown,
    PitchUp,
    RollLeft,
    RollRight,
    TurnAround,
    RollUpright,
    SetHeading,
    Move,
    Aim,
    Place,
    Push,
    Pop,
    Cut,
    EnterSystem,
    LeaveSystem,
    QueryPosition,
    QueryHeading,
    QueryLeft,
    QueryUp,
    QueryEnvironment,
    NextColor,
    PreviousColor,
    NextBackColor,
    PreviousBackColor,
    Color,
    Material,
    Texture,
    Part,
    Widen,
    Narrow,
    SetScale,
    ScaleUp,
    ScaleDown,
    Sides,
    Open,
    Close,
    Corner,
    Sphere,
    Disc,
    FacingDisc,
    Circle,
    FacingCircle,
    Mesh,
    Surface,
    PatchStart,
    PatchPoint,
    PatchDraw,
    Label,
    Handle,
    TubeStart,
    TubePoint,
    TubeEnd,
    TubeTangents,
    TubeProfile,
    Contour,
    Sweep,
    SetElasticity,
    RaiseElasticity,
    LowerElasticity,
    Elasticity,
    PreventTwist,
    ForceTwist,
}

/// The modules, by topic.
pub(crate) const MODULES: &[(&str, &[Module])] = &[
    ("Moving and turning", moving::MODULES),
    ("Branches and queries", structure::MODULES),
    ("Colour, width and scale", appearance::MODULES),
    ("Shapes", shapes::MODULES),
    ("Generalized cylinders", tubes::MODULES),
    ("Tropisms", tropisms::MODULES),
];
