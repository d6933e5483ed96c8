//! The commands that change only the turtle's style.

use glam::Vec2;

use super::arguments::Arguments;
use super::canvas::Tools;
use super::fault::{Fault, Outcome};
use super::look::{Paint, TextureId};
use super::state::Style;
use super::trig::sin_cos;
use crate::builtins::{Command, Type, Value};

pub(super) fn step_color(style: &mut Style, command: Command, given: Option<f32>, steps: [i32; 2]) {
    let sign = if matches!(command, Command::NextColor | Command::NextBackColor) { 1 } else { -1 };
    let stepped = |now: i32, step: i32| {
        given.map_or(now.wrapping_add(step.wrapping_mul(sign)), |index| index as i32)
    };
    if matches!(command, Command::NextColor | Command::PreviousColor) {
        style.color_index = stepped(style.color_index, steps[0]);
        style.look.paint = Paint::Indexed(style.color_index);
    } else {
        style.look.back = Some(stepped(style.look.back.unwrap_or(style.color_index), steps[1]));
    }
}

/// A colour or a material.
pub(super) fn paint(arguments: Arguments, tools: &mut Tools) -> Outcome<Paint> {
    if let Some(material) = arguments.handle(0, &Type::Object("material")) {
        return Ok(Paint::Material(material));
    }
    let color = match (arguments.handle(0, &Type::String), arguments.vector(0)) {
        (Some(name), _) => tools.assets().value(name).color(),
        (_, Some(channels)) => Value::from(channels.as_dvec3()).color(),
        _ => return Err(Fault::Missing("a colour")),
    };
    color.map(Paint::plain).map_err(Fault::unreadable)
}

pub(super) fn texture(arguments: Arguments, tools: &mut Tools) -> Outcome<Option<TextureId>> {
    let Some(path) = arguments.handle(0, &Type::String) else {
        return Ok(tools.numbered_texture(arguments.number(0).unwrap_or(0.0) as usize));
    };
    if tools.assets().value(path).string().is_empty() {
        return Ok(None);
    }
    tools.assets().texture(TextureId::File(path))?;
    Ok(Some(TextureId::File(path)))
}

pub(super) fn set_elasticity(
    style: &mut Style,
    command: Command,
    arguments: Arguments,
    tools: &mut Tools,
) {
    let (id, given) = (arguments.number(0).unwrap_or(0.0) as usize, arguments.number(1));
    let Some(tropism) = tools.setup().tropisms.get(id.wrapping_sub(1)) else {
        return tools.warn(format!("the view has no tropism {id}"));
    };
    let elasticity = &mut style.elasticities[id - 1];
    match command {
        Command::RaiseElasticity => *elasticity += given.unwrap_or(tropism.step),
        Command::LowerElasticity => *elasticity -= given.unwrap_or(tropism.step),
        _ if tools.setup().habits.resets_elasticity => *elasticity = given.unwrap_or(0.0),
        _ => *elasticity = given.unwrap_or(*elasticity),
    }
}

pub(super) fn set_contour(style: &mut Style, arguments: Arguments, tools: &mut Tools) -> Outcome {
    if let Some(curve) = arguments.handle(0, &Type::Curve) {
        style.shaping.contour = Some(tools.assets().contour(curve)?);
        return Ok(());
    }
    let id = arguments.number(0).unwrap_or(0.0) as i32;
    style.shaping.contour = tools.setup().contours.get(&id).cloned();
    if style.shaping.contour.is_none() && id != 0 {
        tools.warn(format!("the view has no contour {id}, so the circle is used"));
    }
    Ok(())
}

/// `@Gt` and `@Gr`.
pub(super) fn set_tangents(
    style: &mut Style,
    command: Command,
    arguments: Arguments,
    tools: &mut Tools,
) {
    let (shaping, number) = (&mut style.shaping, |index| arguments.number(index));
    let slope = |index| {
        let [sin, cos] = sin_cos(number(index)?);
        Some(Vec2::new(cos, sin) * number(index + 1)?)
    };
    match (command, number(0), slope(0)) {
        (Command::TubeTangents, Some(first), _) => {
            shaping.tangents = [first, number(1).unwrap_or(first)];
        }
        (_, _, Some(first)) => shaping.slopes = [first, slope(2).unwrap_or(first)],
        (_, Some(flag), _) => shaping.stretches = flag != 0.0,
        _ => tools.warn("`@Gt` and `@Gr` do nothing without parameters"),
    }
}
