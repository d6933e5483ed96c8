//! A scene as the page takes it: three lengths, then JSON, vertex data and indices.
//! `page/types.d.ts` describes the JSON.

use std::collections::BTreeMap;

use bytemuck::Pod;
use glam::{Affine3, Vec3};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::formats::batches::{Batch, Batches, Primitive};
use crate::formats::palette::Entry;
use crate::geometry::{Material, Texture};
use crate::render::{self, Style};
use crate::scene::{Handle, Label, Projection, Scene};

/// A browser cannot be relied on for a larger array.
pub(super) const MAX_PACKET_BYTES: usize = 1 << 30;

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("the model is too large for a browser; `lsc derive` can write it")]
pub(super) struct TooLarge;

into_message!(TooLarge);

/// The page has only perspective; at this angle it passes for a parallel view.
const NARROW_VIEW: f32 = 3.0;

/// `value_of` gives the number in a param, which a handle's axis starts from.
pub(super) fn packet(
    scene: &Scene,
    value_of: impl Fn(&str) -> Option<f64>,
    max_bytes: usize,
) -> Result<Vec<u8>, TooLarge> {
    let batches = Batches::new(scene, |_| true);
    let (mut numbers, mut indices) = (Data::default(), Data::default());
    let mut primitives = Vec::new();
    for group in batches.batches.chunks(2 * rayon::current_num_threads()) {
        let made: Vec<_> = group.par_iter().map(|batch| batches.primitives(batch)).collect();
        for (batch, made) in group.iter().zip(made) {
            for primitive in made {
                let placements = placements(&batches, batch, &primitive, &mut numbers);
                primitives.push(describe(&primitive, placements, &mut numbers, &mut indices));
            }
        }
        if numbers.0.len() + indices.0.len() > max_bytes {
            return Err(TooLarge);
        }
    }
    let texture = |&Texture { width, height, ref pixels }| json!({ "width": width, "height": height, "pixels": numbers.add(pixels) });
    let mut description = look(scene);
    description["textures"] = batches.palette.textures.iter().copied().map(texture).collect();
    description["materials"] = batches.palette.entries.iter().map(material).collect();
    description["primitives"] = primitives.into();
    description["labels"] = scene.labels.iter().map(|one| label(one, scene)).collect();
    description["handles"] = scene.handles.iter().filter_map(|h| handle(h, &value_of)).collect();
    let parts = [description.to_string().into_bytes(), numbers.0, indices.0];
    if 12 + parts.iter().map(Vec::len).sum::<usize>() > max_bytes {
        return Err(TooLarge);
    }
    let lengths = parts.each_ref().map(|part| (part.len() as u32).to_le_bytes());
    Ok([lengths.as_flattened(), &parts[0], &parts[1], &parts[2]].concat())
}

/// Arrays end to end, in the byte order of this machine, on which the browser also runs.
#[derive(Default)]
struct Data(Vec<u8>);

impl Data {
    /// Gives the array's offset and length in bytes.
    fn add(&mut self, array: &[impl Pod]) -> [usize; 2] {
        let offset = self.0.len();
        self.0.extend_from_slice(bytemuck::cast_slice(array));
        [offset, self.0.len() - offset]
    }
}

fn placements(batches: &Batches, batch: &Batch, primitive: &Primitive, data: &mut Data) -> Value {
    let mut by_material = BTreeMap::<u32, Vec<[f32; 12]>>::new();
    let mut place = |material, transform: &Affine3| {
        by_material.entry(material).or_default().push(transform.to_cols_array());
    };
    match batch {
        Batch::Merged { .. } => place(primitive.material, &Affine3::IDENTITY),
        Batch::Repeated { placements, .. } => {
            for (item, transform) in placements {
                place(batches.palette.of(item)[primitive.material as usize], transform);
            }
        }
    }
    let describe = |(material, all): (u32, Vec<_>)| json!({ "material": material, "transforms": data.add(&all) });
    by_material.into_iter().map(describe).collect()
}

fn describe(
    primitive: &Primitive,
    placements: Value,
    numbers: &mut Data,
    indices: &mut Data,
) -> Value {
    json!({
        "is_lines": primitive.is_lines,
        "positions": numbers.add(&primitive.positions),
        "normals": numbers.add(&primitive.normals),
        "uvs": numbers.add(&primitive.uvs),
        "colors": numbers.add(&primitive.colors),
        "indices": indices.add(&primitive.indices),
        "placements": placements,
    })
}

/// The camera and the style, as a PNG of the scene would have them.
fn look(Scene { view, bounds, .. }: &Scene) -> Value {
    let (camera, is_flat) = (&view.camera, render::flat_axis(*bounds).is_some());
    let (field_of_view, eye) = match camera.projection {
        Some(Projection::Perspective(degrees)) => (degrees.clamp(1.0, 170.0), camera.eye),
        Some(Projection::Parallel) => (NARROW_VIEW, None),
        None => (render::FIELD_OF_VIEW, camera.eye),
    };
    let framed = camera.frame.filter(|frame| !frame.is_empty()).unwrap_or(*bounds);
    let style = view.style.as_deref().and_then(Style::named);
    let corners =
        |min: Vec3, max: Vec3| (!bounds.is_empty()).then(|| [min.to_array(), max.to_array()]);
    json!({
        "bounds": corners(bounds.min, bounds.max),
        "camera": {
            "frame": corners(framed.min, framed.max),
            "direction": render::direction(camera, *bounds).to_array(),
            "eye": eye.map(|eye| eye.to_array()),
            "target": camera.target.map(|target| target.to_array()),
            "field_of_view": field_of_view,
            "zoom": camera.zoom.filter(|zoom| *zoom > 0.0).unwrap_or(1.0),
        },
        "background": view.background.unwrap_or(render::PAPER).to_array(),
        "toon": style.is_some_and(|style| style != Style::Shaded),
        "palette": view.palette.iter().map(Vec3::to_array).collect::<Vec<_>>(),
        "bands_by_depth": view.bands_by_depth,
        "unlit": view.unlit,
        "ground": view.ground.unwrap_or(view.lights.is_empty() && !is_flat),
    })
}

fn material(&Entry { material, texture, .. }: &Entry) -> Value {
    json!({
        "color": material.color.to_array(),
        "back_color": material.back_color.unwrap_or(material.color).to_array(),
        "emission": material.emission.to_array(),
        "opacity": material.opacity,
        "roughness": material.roughness,
        "metallic": material.metallic,
        "texture": texture,
        "is_default": material.color == Material::default().color,
    })
}

fn label(label: &Label, scene: &Scene) -> Value {
    let color = scene.materials[label.material as usize].color;
    let color = (color != Material::default().color).then_some(color.to_array());
    json!({ "position": label.position.to_array(), "text": label.text, "color": color })
}

/// `None` if no axis names a param that is a number.
fn handle(handle: &Handle, value_of: impl Fn(&str) -> Option<f64>) -> Option<Value> {
    let axis = |(param, direction): &(String, Vec3)| {
        Some(
            json!({ "param": param, "direction": direction.to_array(), "value": value_of(param)? }),
        )
    };
    let axes: Vec<Value> = handle.axes.iter().filter_map(axis).collect();
    let (position, color) = (handle.position.to_array(), handle.color.to_array());
    (!axes.is_empty()).then(|| json!({ "position": position, "color": color, "axes": axes }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Grammar, Options};

    #[test]
    fn a_packet_may_fill_its_limit() {
        let grammar = Grammar::compile("Axiom: F @O(1)", &Options::new()).unwrap();
        let scene = grammar.derive().unwrap().scene().unwrap().inner;
        let within = |max_bytes| packet(&scene, |_| None, max_bytes).map(|bytes| bytes.len());
        let length = within(MAX_PACKET_BYTES).unwrap();
        assert_eq!([length, length - 1, 0].map(within), [Ok(length), Err(TooLarge), Err(TooLarge)]);
    }
}
