//! Colours, materials and lights.

use std::sync::Arc;

use glam::Vec3;

use super::{Function, Run};
use crate::builtins::{Call, CallError, Value};
use crate::formats::cpfg::image;
use crate::geometry::Material;
use crate::scene::{Light, parse_color};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "rgb(color: string) -> vec3",
        text: "A colour's red, green and blue, from 0 to 1, to compute with.",
        example: "Axiom: Color(rgb(\"#4a7c3a\") * 0.8) F",
        run: Run::Pure(|call| Ok(call[0].color()?.as_dvec3().into())),
    },
    Function {
        signature: "material(color: string, roughness: number = 0.7, metallic: number = 0, \
                    opacity: number = 1, texture: string = \"\", name: string = \"\", \
                    emission: number = 0) -> material",
        text: "A material for `Material`. Its numbers run from 0 to 1. `texture` is a PNG or SGI \
               RGB file that multiplies the colour, `name` is for mesh files, and `emission` is \
               how much of the colour glows.",
        example: "Axiom: Material(material(\"#d4a017\", roughness: 0.3, metallic: 1)) @O(1)",
        run: Run::Pure(material),
    },
    Function {
        signature: "material(color: vec3, roughness: number = 0.7, metallic: number = 0, \
                    opacity: number = 1, texture: string = \"\", name: string = \"\", \
                    emission: number = 0) -> material",
        text: "A material whose colour is red, green and blue from 0 to 1.",
        example: "Axiom: Material(material(vec3(0.6, 0.8, 1), opacity: 0.5)) @O(1)",
        run: Run::Pure(material),
    },
    Function {
        signature: "light(direction: vec3, color: string = \"#fff\", strength: number = 1, \
                    point: number = 0, follows_camera: number = 0) -> light",
        text: "For the view's `lights`: shines from `direction`, or with `point` from that place. \
               With `follows_camera`, x is to the picture's right, y up, and z toward the eye.",
        example: "view lights: [light(vec3(1, 2, 1)), light(vec3(-1, 0, 1), \"#9bf\", 0.3)]\n\
                  Axiom: @O(1)",
        run: Run::Pure(light),
    },
];

impl Value {
    /// A string or a vec3 as a colour.
    pub fn color(&self) -> Result<Vec3, String> {
        match self {
            Self::Vec3(color) if color.is_nan() => Err("the colour is not a number".into()),
            Self::Vec3(color) => Ok(color.as_vec3().clamp(Vec3::ZERO, Vec3::ONE)),
            _ => parse_color(self.string()),
        }
    }
}

fn share(call: &Call, index: usize, name: &str) -> Result<f32, CallError> {
    let number = call[index].number();
    if (0.0..=1.0).contains(&number) {
        return Ok(number as f32);
    }
    Err(format!("`{name}` is {number}, outside its limits of 0 to 1").into())
}

fn material(call: &Call) -> Result<Value, CallError> {
    let color = call[0].color()?;
    let texture = match call[4].string() {
        "" => None,
        path => {
            let image = image::read(&call.read(4)?.bytes, call.environment.limits.pixels);
            Some(Arc::new(image.map_err(|cause| format!("`{path}`: {cause}"))?))
        }
    };
    Ok(Value::from_object(Material {
        phong: None,
        name: call[5].string().to_owned(),
        color,
        back_color: None,
        emission: color * share(call, 6, "emission")?,
        opacity: share(call, 3, "opacity")?,
        roughness: share(call, 1, "roughness")?,
        metallic: share(call, 2, "metallic")?,
        texture,
    }))
}

fn light(call: &Call) -> Result<Value, CallError> {
    let (vector, strength) = (call[0].vec3().as_vec3(), call[2].number() as f32);
    let [is_point, follows_camera] = [3, 4].map(|index| call[index].number() != 0.0);
    if !vector.is_finite() || (!is_point && vector.try_normalize().is_none()) {
        return Err("`direction` must be finite and have a length".into());
    }
    if !strength.is_finite() || strength < 0.0 {
        return Err(format!("`strength` is {strength}, but must be finite, from 0 up").into());
    }
    let color = call[1].color()? * strength;
    Ok(Value::from_object(Light { vector, is_point, follows_camera, color }))
}
