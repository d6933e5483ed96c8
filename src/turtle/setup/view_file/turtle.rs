//! The commands of a view file that set the turtle up.

use super::commands::TurtleCommand;
use super::reader::{Reader, nonzero};
use crate::builtins::Tropism;
use crate::formats::ReadError;
use crate::formats::cpfg::Scanner;
use crate::limits::{MAX_SIDES, MAX_TROPISMS};
use crate::turtle::setup::parts::Lines;
use crate::turtle::setup::settings::Setup;

pub(super) fn take(
    command: TurtleCommand,
    setup: &mut Setup,
    reader: &mut Reader,
    scanner: &mut Scanner,
) -> Result<(), ReadError> {
    match command {
        TurtleCommand::AngleIncrement => setup.angle = scanner.number()? as f32,
        TurtleCommand::AngleFactor => setup.angle = 360.0 / nonzero(scanner)?,
        TurtleCommand::InitialColor => {
            setup.palette.start =
                (scanner.number()? as i32, scanner.optional_number().map(|n| n as i32));
        }
        TurtleCommand::ColorIncrement => {
            let front = scanner.number()?;
            setup.palette.steps =
                [front, scanner.optional_number().unwrap_or(front)].map(|n| n as i32);
        }
        TurtleCommand::InitialLineWidth => {
            setup.width = Some(scanner.number()?.max(0.0) as f32);
            // Without a unit, the width is the scene's and no longer the screen's.
            let in_pixels = scanner.word().is_some_and(|unit| unit.starts_with('p'));
            setup.lines = if in_pixels { Lines::Pixel } else { Lines::Cylinder };
        }
        TurtleCommand::LineWidthIncrement => setup.width_step = scanner.number()? as f32,
        TurtleCommand::LineStyle => {
            // cpfg's polygons always face the eye, so they have a cylinder's outline.
            let styles = [
                ("pixel", Lines::Pixel),
                ("polygon", Lines::Cylinder),
                ("cylinder", Lines::Cylinder),
            ];
            setup.lines = scanner.choice(&styles)?;
        }
        TurtleCommand::InitialScale => setup.scale = scanner.number()? as f32,
        TurtleCommand::ScaleMultiplier => setup.scale_step = nonzero(scanner)?,
        TurtleCommand::InterpretationPastCut => setup.stops_at_cut = !scanner.flag()?,
        TurtleCommand::TaperedLines => setup.tapered = scanner.flag()?,
        TurtleCommand::TwistOfCylinders => setup.twist = scanner.flag()?,
        TurtleCommand::ContourSides => setup.sides = scanner.count(MAX_SIDES)?.max(3) as u16,
        TurtleCommand::PolygonizationLevel => setup.sides = 2 << scanner.count(8)?.max(1),
        TurtleCommand::SurfaceAmbient => setup.palette.surface_light[0] = scanner.number()? as f32,
        TurtleCommand::SurfaceDiffuse => setup.palette.surface_light[1] = scanner.number()? as f32,
        TurtleCommand::TropismDirection => {
            setup.old_tropism.direction = scanner.vector()?.normalize_or_zero().as_vec3()
        }
        TurtleCommand::InitialElasticity => setup.old_tropism.elasticity = scanner.number()? as f32,
        TurtleCommand::ElasticityIncrement => setup.old_tropism.step = scanner.number()? as f32,
        TurtleCommand::Tropism | TurtleCommand::Torque => {
            if setup.tropisms.len() == MAX_TROPISMS {
                return Err(format!("the limit is {MAX_TROPISMS} tropisms").into());
            }
            setup.tropisms.push(tropism(command == TurtleCommand::Torque, reader, scanner)?);
        }
    }
    Ok(())
}

fn tropism(
    is_torque: bool,
    reader: &mut Reader,
    scanner: &mut Scanner,
) -> Result<Tropism, ReadError> {
    let mut tropism = Tropism { is_torque, ..Tropism::default() };
    while scanner.peek().is_some() {
        match scanner.letter("TAIES")? {
            'T' => tropism.direction = scanner.vector()?.normalize_or_zero().as_vec3(),
            'A' => tropism.angle = scanner.number()? as f32,
            'E' => tropism.elasticity = scanner.number()? as f32,
            'S' => tropism.step = scanner.number()? as f32,
            // The intensity changes nothing in cpfg either.
            _ if scanner.number()? != 1.0 => reader.pass_over("tropism I:"),
            _ => {}
        }
    }
    Ok(tropism)
}
