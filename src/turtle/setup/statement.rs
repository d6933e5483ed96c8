//! The settings of a `view` statement.

use glam::Vec3;

use super::parts::{Contour, Lines, ViewSurface, ViewTexture, load_texture};
use super::settings::Setup;
use crate::builtins::{CallError, Environment, NamedSurface, SettingKey, Tropism, Value};
use crate::geometry::{Bounds, Curve, Material};
use crate::limits::{MAX_SIDES, MAX_TROPISMS};
use crate::scene::{Light, Projection};

/// The field of view of `projection: "perspective"`, in degrees.
const USUAL_FOV: f32 = 30.0;

/// Why a value won't do. The caller names the setting and its place.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SettingError {
    #[error("{0} is not finite")]
    NotFinite(String),
    #[error("{0} must be more than 0")]
    NotPositive(f32),
    #[error("{number} is under the limit of {min}")]
    TooSmall { number: f32, min: f32 },
    #[error("{number} is over the limit of {max}")]
    TooLarge { number: f32, max: f32 },
    #[error("\"{given}\" is not one of \"{}\"", words.join("\", \""))]
    NoSuchChoice { given: String, words: &'static [&'static str] },
    #[error("the list is empty")]
    EmptyList,
    #[error("it has no length")]
    NoLength,
    #[error("the limit is {MAX_TROPISMS} tropisms")]
    TooManyTropisms,
    /// A colour or an image.
    #[error(transparent)]
    Unreadable(#[from] CallError),
}

/// Takes one setting, whose type the checker has held against `SETTINGS`.
pub(crate) fn apply_setting(
    setup: &mut Setup,
    key: SettingKey,
    value: &Value,
    environment: &Environment,
) -> Result<(), SettingError> {
    match key {
        SettingKey::Angle => setup.angle = number(value)?,
        SettingKey::Width => setup.width = Some(within(value, 0.0, f32::MAX)?),
        SettingKey::WidthStep => setup.width_step = number(value)?,
        SettingKey::Lines => {
            let styles = [Lines::Cylinder, Lines::Ribbon, Lines::Pixel];
            setup.lines = styles[choice(value, &["cylinder", "polygon", "pixel"])?];
        }
        SettingKey::Joints => setup.has_joints = choice(value, &["smooth", "none"])? == 0,
        SettingKey::Tapered => setup.tapered = flag(value),
        SettingKey::Sides => setup.sides = within(value, 3.0, MAX_SIDES as f32)? as u16,
        SettingKey::Caps => setup.caps = flag(value),
        SettingKey::Twist => setup.twist = flag(value),
        SettingKey::Scale => setup.scale = number(value)?,
        SettingKey::ScaleStep => setup.scale_step = positive(value)?,
        SettingKey::Color => setup.palette.color = Some(color(value)?),
        SettingKey::Colors if value.list().is_empty() => return Err(SettingError::EmptyList),
        SettingKey::Colors => setup.palette.cycle = each(value, material)?,
        SettingKey::Textures => {
            let texture =
                |path: &Value| Ok(ViewTexture::of(Some(load_texture(path.text(), environment)?)));
            setup.textures = each(value, texture)?;
        }
        SettingKey::Contours => {
            let contours = value.list().iter().map(|curve| Contour::of_curve(curve.curve()).into());
            setup.contours = (1..).zip(contours).collect();
        }
        SettingKey::Graphs => environment.stated.graphs.set(each(value, curve)?),
        SettingKey::Curves => environment.stated.curves.set(each(value, curve)?),
        SettingKey::Surfaces => {
            for named in value.list().iter().map(Value::object::<NamedSurface>) {
                let surface = ViewSurface { surface: named.surface.clone(), texture: None };
                setup.surfaces.insert(named.name.clone(), surface);
            }
        }
        SettingKey::Tropisms if value.list().len() > MAX_TROPISMS => {
            return Err(SettingError::TooManyTropisms);
        }
        SettingKey::Tropisms => setup.tropisms = each(value, |one| Ok(*one.object::<Tropism>()))?,
        SettingKey::Background => setup.view.background = Some(color(value)?),
        SettingKey::Style => {
            choice(value, &["shaded", "toon", "ink"])?;
            setup.view.style = Some(value.string().to_owned());
        }
        SettingKey::Palette => setup.view.palette = each(value, color)?,
        SettingKey::Bands => setup.view.bands_by_depth = choice(value, &["light", "depth"])? == 1,
        SettingKey::Unlit => setup.view.unlit = flag(value),
        SettingKey::Ground => setup.view.ground = Some(flag(value)),
        SettingKey::Lights => {
            setup.view.lights = each(value, |light| Ok(*light.object::<Light>()))?
        }
        SettingKey::Direction => {
            setup.view.camera.direction =
                Some(point(value)?.try_normalize().ok_or(SettingError::NoLength)?);
        }
        SettingKey::Eye => setup.view.camera.eye = Some(point(value)?),
        SettingKey::Target => setup.view.camera.target = Some(point(value)?),
        SettingKey::Projection => {
            let perspective =
                setup.view.camera.projection.filter(|&now| now != Projection::Parallel);
            let kinds =
                [Projection::Parallel, perspective.unwrap_or(Projection::Perspective(USUAL_FOV))];
            setup.view.camera.projection =
                Some(kinds[choice(value, &["parallel", "perspective"])?]);
        }
        SettingKey::Fov => {
            setup.view.camera.projection = Some(Projection::Perspective(within(value, 1.0, 170.0)?))
        }
        SettingKey::Roll => setup.view.camera.roll = number(value)?,
        SettingKey::Zoom => setup.view.camera.zoom = Some(positive(value)?),
        SettingKey::Frame => {
            setup.view.camera.frame =
                Some(Bounds::of(each(value, point)?)).filter(|b| b.diagonal() > 0.0)
        }
    }
    Ok(())
}

fn color(value: &Value) -> Result<Vec3, SettingError> {
    value.color().map_err(|error| SettingError::Unreadable(error.into()))
}

fn each<T>(
    list: &Value,
    read: impl Fn(&Value) -> Result<T, SettingError>,
) -> Result<Vec<T>, SettingError> {
    list.list().iter().map(read).collect()
}

fn curve(value: &Value) -> Result<Curve, SettingError> {
    Ok(Curve::clone(value.curve()))
}

fn flag(value: &Value) -> bool {
    value.number() != 0.0
}

fn number(value: &Value) -> Result<f32, SettingError> {
    let number = value.number() as f32;
    if number.is_finite() { Ok(number) } else { Err(SettingError::NotFinite(number.to_string())) }
}

fn positive(value: &Value) -> Result<f32, SettingError> {
    let number = number(value)?;
    if number > 0.0 { Ok(number) } else { Err(SettingError::NotPositive(number)) }
}

fn within(value: &Value, min: f32, max: f32) -> Result<f32, SettingError> {
    match number(value)? {
        number if number < min => Err(SettingError::TooSmall { number, min }),
        number if number > max => Err(SettingError::TooLarge { number, max }),
        number => Ok(number),
    }
}

fn point(value: &Value) -> Result<Vec3, SettingError> {
    let point = value.vec3().as_vec3();
    if point.is_finite() { Ok(point) } else { Err(SettingError::NotFinite(point.to_string())) }
}

fn choice(value: &Value, words: &'static [&'static str]) -> Result<usize, SettingError> {
    let given = value.string();
    let listed = || SettingError::NoSuchChoice { given: given.to_owned(), words };
    words.iter().position(|word| *word == given).ok_or_else(listed)
}

fn material(value: &Value) -> Result<Material, SettingError> {
    match value {
        Value::Object(_) => Ok(value.object::<Material>().clone()),
        _ => Ok(Material { color: color(value)?, ..Material::default() }),
    }
}
