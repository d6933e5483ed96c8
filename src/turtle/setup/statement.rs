//! The settings of a `view` statement.

use std::sync::Arc;

use glam::Vec3;

use super::{Contour, Lines, Setup, ViewSurface, ViewTexture};
use crate::builtins::{Environment, NamedSurface, Text, Tropism, Value};
use crate::formats::cpfg::image;
use crate::geometry::{Bounds, Curve, Material, Texture};
use crate::limits::MAX_SIDES;
use crate::scene::{Light, Projection};

/// The field of view of `projection: "perspective"`, in degrees.
const USUAL_FOV: f32 = 30.0;

impl Setup {
    /// Takes one setting, whose type the checker has held against `SETTINGS`.
    pub fn apply(
        &mut self,
        name: &str,
        value: &Value,
        environment: &Environment,
    ) -> Result<(), String> {
        self.apply_to_turtle(name, value, environment).map_err(|cause| format!("`{name}`: {cause}"))
    }

    fn apply_to_turtle(
        &mut self,
        name: &str,
        value: &Value,
        environment: &Environment,
    ) -> Result<(), String> {
        match name {
            "angle" => self.angle = number(value)?,
            "width" => self.width = Some(within(value, 0.0, f32::MAX)?),
            "width_step" => self.width_step = number(value)?,
            "lines" => {
                let styles = [Lines::Cylinder, Lines::Ribbon, Lines::Pixel];
                self.lines = styles[choice(value, &["cylinder", "polygon", "pixel"])?];
            }
            "joints" => self.has_joints = choice(value, &["smooth", "none"])? == 0,
            "tapered" => self.tapered = flag(value),
            "sides" => self.sides = within(value, 3.0, MAX_SIDES as f32)? as u16,
            "caps" => self.caps = flag(value),
            "twist" => self.twist = flag(value),
            "scale" => self.scale = number(value)?,
            "scale_step" => self.scale_step = positive(value)?,
            "color" => self.palette.color = Some(value.color()?),
            "colors" if value.list().is_empty() => return Err("the list is empty".to_owned()),
            "colors" => self.palette.cycle = each(value, material)?,
            "textures" => {
                let texture = |path: &Value| {
                    Ok(ViewTexture::of(Some(load_texture(path.text(), environment)?)))
                };
                self.textures = each(value, texture)?;
            }
            "contours" => {
                let contours =
                    value.list().iter().map(|curve| Contour::of_curve(curve.curve()).into());
                self.contours = (1..).zip(contours).collect();
            }
            "graphs" => environment.stated.graphs.set(each(value, curve)?),
            "curves" => environment.stated.curves.set(each(value, curve)?),
            "surfaces" => {
                for named in value.list().iter().map(Value::object::<NamedSurface>) {
                    let surface = ViewSurface { surface: named.surface.clone(), texture: None };
                    self.surfaces.insert(named.name.clone(), surface);
                }
            }
            "tropisms" => {
                self.tropisms.clear();
                value
                    .list()
                    .iter()
                    .try_for_each(|one| self.add_tropism(*one.object::<Tropism>()))?;
            }
            _ => return self.apply_to_picture(name, value),
        }
        Ok(())
    }

    fn apply_to_picture(&mut self, name: &str, value: &Value) -> Result<(), String> {
        let view = &mut self.view;
        match name {
            "background" => view.background = Some(value.color()?),
            "style" => {
                choice(value, &["shaded", "toon", "ink"])?;
                view.style = Some(value.string().to_owned());
            }
            "palette" => view.palette = each(value, Value::color)?,
            "bands" => view.bands_by_depth = choice(value, &["light", "depth"])? == 1,
            "unlit" => view.unlit = flag(value),
            "ground" => view.ground = Some(flag(value)),
            "lights" => view.lights = each(value, |light| Ok(*light.object::<Light>()))?,
            "direction" => {
                view.camera.direction =
                    Some(point(value)?.try_normalize().ok_or("it has no length")?);
            }
            "eye" => view.camera.eye = Some(point(value)?),
            "target" => view.camera.target = Some(point(value)?),
            "projection" => {
                let perspective = view.camera.projection.filter(|&now| now != Projection::Parallel);
                let kinds = [
                    Projection::Parallel,
                    perspective.unwrap_or(Projection::Perspective(USUAL_FOV)),
                ];
                view.camera.projection = Some(kinds[choice(value, &["parallel", "perspective"])?]);
            }
            "fov" => {
                view.camera.projection = Some(Projection::Perspective(within(value, 1.0, 170.0)?))
            }
            "roll" => view.camera.roll = number(value)?,
            "zoom" => view.camera.zoom = Some(positive(value)?),
            "frame" => {
                view.camera.frame =
                    Some(Bounds::of(each(value, point)?)).filter(|b| b.diagonal() > 0.0)
            }
            _ => return Err("there is no such setting".to_owned()),
        }
        Ok(())
    }
}

pub(in crate::turtle) fn load_texture(
    path: &Text,
    environment: &Environment,
) -> Result<Arc<Texture>, String> {
    let file = environment.files.read(&path.origin, &path.text)?;
    let texture = image::read(&file.bytes, environment.limits.pixels);
    texture.map(Arc::new).map_err(|cause| format!("`{}`: {cause}", path.text))
}

fn each<T>(list: &Value, read: impl Fn(&Value) -> Result<T, String>) -> Result<Vec<T>, String> {
    list.list().iter().map(read).collect()
}

fn curve(value: &Value) -> Result<Curve, String> {
    Ok(Curve::clone(value.curve()))
}

fn flag(value: &Value) -> bool {
    value.number() != 0.0
}

fn number(value: &Value) -> Result<f32, String> {
    let number = value.number() as f32;
    if number.is_finite() { Ok(number) } else { Err(format!("{number} is not finite")) }
}

fn positive(value: &Value) -> Result<f32, String> {
    let number = number(value)?;
    if number > 0.0 { Ok(number) } else { Err(format!("{number} must be more than 0")) }
}

fn within(value: &Value, least: f32, most: f32) -> Result<f32, String> {
    match number(value)? {
        number if number < least => Err(format!("{number} is under the limit of {least}")),
        number if number > most => Err(format!("{number} is over the limit of {most}")),
        number => Ok(number),
    }
}

fn point(value: &Value) -> Result<Vec3, String> {
    let point = value.vec3().as_vec3();
    if point.is_finite() { Ok(point) } else { Err(format!("{point} is not finite")) }
}

fn choice(value: &Value, words: &[&str]) -> Result<usize, String> {
    let given = value.string();
    let listed = || format!("\"{given}\" is not one of \"{}\"", words.join("\", \""));
    words.iter().position(|word| *word == given).ok_or_else(listed)
}

fn material(value: &Value) -> Result<Material, String> {
    match value {
        Value::Object(_) => Ok(value.object::<Material>().clone()),
        _ => Ok(Material { color: value.color()?, ..Material::default() }),
    }
}
