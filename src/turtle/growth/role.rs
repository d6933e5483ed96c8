//! What it means for each command to be partly there.

use crate::builtins::Command;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::turtle) enum Role {
    /// It goes part of the way, and draws that.
    Segment,
    /// It goes part of the way.
    Move,
    /// It turns by part of its angle.
    Turn,
    /// It is drawn smaller.
    Shape,
    /// It is run in full, and may make its tube thinner.
    Point,
    Width,
    /// The turtle's state goes part of the way to what it sets.
    Setting,
    /// It knows no degrees, and changes over halfway through the step.
    Switch,
    /// It starts a branch, a polygon or a sub-L-system.
    Open,
    Close,
    /// It has no effect on what is drawn.
    Idle,
}

impl Role {
    pub fn of(command: Command) -> Self {
        use Command::*;
        match command {
            Forward | ForwardUnmarked => Self::Segment,
            Skip | SkipUnmarked | Move => Self::Move,
            TurnLeft | TurnRight | PitchDown | PitchUp | RollLeft | RollRight => Self::Turn,
            Sphere | Disc | FacingDisc | Circle | FacingCircle | Mesh | Sweep | Surface => {
                Self::Shape
            }
            Corner | TubeStart | TubePoint | TubeEnd | PatchStart | PatchPoint | PatchDraw => {
                Self::Point
            }
            Widen | Narrow => Self::Width,
            MoveTo | TurnAround | RollUpright | SetHeading | Aim | Place | SetScale | ScaleUp
            | ScaleDown | Color | Material | NextColor | PreviousColor | SetElasticity
            | RaiseElasticity | LowerElasticity | Elasticity | PreventTwist | ForceTwist => {
                Self::Setting
            }
            NextBackColor | PreviousBackColor | Texture | Part | Sides | Contour | TubeTangents
            | TubeProfile | Label | Handle | Cut => Self::Switch,
            Push | Open | EnterSystem => Self::Open,
            Pop | Close | LeaveSystem => Self::Close,
            _ => Self::Idle,
        }
    }

    pub(super) fn draws(self) -> bool {
        matches!(self, Self::Segment | Self::Shape | Self::Point)
    }
}

/// How many of a command's first parameters name something, and so cannot be blended.
pub(super) fn names(command: Command) -> usize {
    use Command::*;
    match command {
        NextColor | PreviousColor | NextBackColor | PreviousBackColor | Texture | Contour
        | Open | Close | EnterSystem | SetElasticity | RaiseElasticity | LowerElasticity => 1,
        PatchStart | PatchPoint | PatchDraw => 3,
        _ => 0,
    }
}
