//! The commands of a view file, by their names.

use std::ops::Range;

use crate::formats::cpfg::{self, Scanner};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TurtleCommand {
    AngleIncrement,
    AngleFactor,
    InitialColor,
    ColorIncrement,
    InitialLineWidth,
    LineWidthIncrement,
    LineStyle,
    InitialScale,
    ScaleMultiplier,
    InterpretationPastCut,
    TaperedLines,
    TwistOfCylinders,
    ContourSides,
    PolygonizationLevel,
    SurfaceAmbient,
    SurfaceDiffuse,
    TropismDirection,
    InitialElasticity,
    ElasticityIncrement,
    Tropism,
    Torque,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PictureCommand {
    Viewpoint,
    ViewReferencePoint,
    Twist,
    Projection,
    ViewingAngle,
    FrontDistance,
    BackDistance,
    ScaleFactor,
    Box,
    LightDirection,
    Light,
    RenderMode,
    ShadeMode,
    ShadowMap,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum AssetCommand {
    Function,
    FunctionSet,
    Curve,
    Contour,
    ContourSet,
    Surface,
    Tsurface,
    Line,
    Texture,
    BackgroundScene,
}

/// The value of a command that asks for what is done anyway.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Harmless {
    Word(&'static str),
    Number(f64),
    Always,
    Never,
}

impl Harmless {
    pub fn comes_next(self, scanner: &mut Scanner) -> bool {
        match self {
            Self::Word(word) => scanner.accept(word),
            Self::Number(number) => scanner.optional_number() == Some(number),
            Self::Always => true,
            Self::Never => false,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Turtle(TurtleCommand),
    Picture(PictureCommand),
    /// It names another file.
    Asset(AssetCommand),
    /// cpfg has it, and it changes nothing here.
    Unheeded(Harmless),
    /// It changes nothing here, nor in cpfg if the colours are materials.
    DiffuseReflection,
}

pub(super) const COMMANDS: &[(&str, Kind)] = &[
    ("angle increment", Kind::Turtle(TurtleCommand::AngleIncrement)),
    ("angle factor", Kind::Turtle(TurtleCommand::AngleFactor)),
    ("initial color", Kind::Turtle(TurtleCommand::InitialColor)),
    ("color increment", Kind::Turtle(TurtleCommand::ColorIncrement)),
    ("initial line width", Kind::Turtle(TurtleCommand::InitialLineWidth)),
    ("line width increment", Kind::Turtle(TurtleCommand::LineWidthIncrement)),
    ("line style", Kind::Turtle(TurtleCommand::LineStyle)),
    ("initial scale", Kind::Turtle(TurtleCommand::InitialScale)),
    ("scale multiplier", Kind::Turtle(TurtleCommand::ScaleMultiplier)),
    ("interpretation past %", Kind::Turtle(TurtleCommand::InterpretationPastCut)),
    ("tapered lines", Kind::Turtle(TurtleCommand::TaperedLines)),
    ("twist of cylinders", Kind::Turtle(TurtleCommand::TwistOfCylinders)),
    ("contour sides", Kind::Turtle(TurtleCommand::ContourSides)),
    ("polygonization level", Kind::Turtle(TurtleCommand::PolygonizationLevel)),
    ("surface ambient", Kind::Turtle(TurtleCommand::SurfaceAmbient)),
    ("surface diffuse", Kind::Turtle(TurtleCommand::SurfaceDiffuse)),
    ("tropism direction", Kind::Turtle(TurtleCommand::TropismDirection)),
    ("initial elasticity", Kind::Turtle(TurtleCommand::InitialElasticity)),
    ("elasticity increment", Kind::Turtle(TurtleCommand::ElasticityIncrement)),
    ("tropism", Kind::Turtle(TurtleCommand::Tropism)),
    ("torque", Kind::Turtle(TurtleCommand::Torque)),
    ("viewpoint", Kind::Picture(PictureCommand::Viewpoint)),
    ("view reference point", Kind::Picture(PictureCommand::ViewReferencePoint)),
    ("twist", Kind::Picture(PictureCommand::Twist)),
    ("projection", Kind::Picture(PictureCommand::Projection)),
    ("viewing angle", Kind::Picture(PictureCommand::ViewingAngle)),
    ("front distance", Kind::Picture(PictureCommand::FrontDistance)),
    ("back distance", Kind::Picture(PictureCommand::BackDistance)),
    ("scale factor", Kind::Picture(PictureCommand::ScaleFactor)),
    ("box", Kind::Picture(PictureCommand::Box)),
    ("light direction", Kind::Picture(PictureCommand::LightDirection)),
    ("light", Kind::Picture(PictureCommand::Light)),
    ("render mode", Kind::Picture(PictureCommand::RenderMode)),
    ("shade mode", Kind::Picture(PictureCommand::ShadeMode)),
    ("shadow map", Kind::Picture(PictureCommand::ShadowMap)),
    ("function", Kind::Asset(AssetCommand::Function)),
    ("function set", Kind::Asset(AssetCommand::FunctionSet)),
    ("curve", Kind::Asset(AssetCommand::Curve)),
    ("contour", Kind::Asset(AssetCommand::Contour)),
    ("contour set", Kind::Asset(AssetCommand::ContourSet)),
    ("surface", Kind::Asset(AssetCommand::Surface)),
    ("tsurface", Kind::Asset(AssetCommand::Tsurface)),
    ("line", Kind::Asset(AssetCommand::Line)),
    ("texture", Kind::Asset(AssetCommand::Texture)),
    ("background scene", Kind::Asset(AssetCommand::BackgroundScene)),
    ("ambient light", Kind::Unheeded(Harmless::Never)),
    ("antialiasing", Kind::Unheeded(Harmless::Word("on"))),
    ("background", Kind::Unheeded(Harmless::Never)),
    ("background color", Kind::Unheeded(Harmless::Never)),
    ("cue range", Kind::Unheeded(Harmless::Number(0.0))),
    ("diffuse reflection", Kind::DiffuseReflection),
    ("font", Kind::Unheeded(Harmless::Never)),
    ("generate on view change", Kind::Unheeded(Harmless::Word("off"))),
    ("interpretation step", Kind::Unheeded(Harmless::Never)),
    ("max zoom", Kind::Unheeded(Harmless::Never)),
    ("min zoom", Kind::Unheeded(Harmless::Never)),
    ("rayshade objects", Kind::Unheeded(Harmless::Never)),
    ("rayshade scale", Kind::Unheeded(Harmless::Number(1.0))),
    ("z buffer", Kind::Unheeded(Harmless::Word("on"))),
    ("concave polygons", Kind::Unheeded(Harmless::Always)),
];

pub(super) struct Command<'a> {
    /// In lower case with single spaces.
    pub name: String,
    pub kind: Option<Kind>,
    pub arguments: &'a str,
    /// Where its line is in the text.
    pub line: Range<usize>,
}

/// The place of the next command's name among a command's arguments, and that command.
fn next_on_line(arguments: &str) -> Option<(Range<usize>, &'static (&'static str, Kind))> {
    arguments.match_indices(':').find_map(|(colon, _)| {
        let before = &arguments.as_bytes()[..colon];
        let start = |name: &str| {
            let (rest, last) = before.split_at(colon.checked_sub(name.len())?);
            let is_whole = rest.last().is_some_and(u8::is_ascii_whitespace);
            (is_whole && last.eq_ignore_ascii_case(name.as_bytes())).then_some(rest.len())
        };
        let found = COMMANDS.iter().filter_map(|entry| Some((start(entry.0)?..colon + 1, entry)));
        found.min_by_key(|(place, _)| place.start)
    })
}

/// As in cpfg, a line may hold several commands, and a command's value may stand on the next line.
pub(super) fn commands(text: &str) -> Vec<Command<'_>> {
    let mut all: Vec<Command> = Vec::new();
    for cpfg::Command { mut name, mut arguments, range: line } in cpfg::commands(text) {
        let whole = &text[line.clone()];
        let mut kind = COMMANDS.iter().find(|(known, _)| *known == name).map(|&(_, kind)| kind);
        if let Some(last) = all.last_mut().filter(|last| last.arguments.trim().is_empty())
            && !whole.contains(':')
        {
            (last.arguments, last.line) = (whole, line);
            continue;
        }
        while let Some((place, next)) = next_on_line(arguments) {
            let name = std::mem::replace(&mut name, next.0.to_owned());
            all.push(Command {
                name,
                kind,
                arguments: &arguments[..place.start],
                line: line.clone(),
            });
            (kind, arguments) = (Some(next.1), &arguments[place.end..]);
        }
        all.push(Command { name, kind, arguments, line });
    }
    all
}
