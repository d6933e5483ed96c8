//! The JSON half of a GLB file: a node for each named part, and under it the part's meshes.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io;

use glam::Affine3;
use serde::Serialize;
use serde_json::{Value, json};

use super::arrays::{Attribute, Layout, index_size, linear};
use super::{decompose, skin};
use crate::formats::batches::Batch;
use crate::formats::palette::Palette;
use crate::formats::png;
use crate::scene::{Item, Rig, Scene};

// glTF takes these codes from OpenGL.
const LINES: u32 = 1;
const TRIANGLES: u32 = 4;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

const UNLIT: &str = "KHR_materials_unlit";

/// There may be millions of these, so they are not built as `Value`s.
#[derive(Default, Serialize)]
struct Node<'a> {
    #[serde(skip_serializing_if = "str::is_empty")]
    name: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    skin: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mesh: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    children: Vec<usize>,
    #[serde(flatten)]
    placement: Option<Placement>,
}

#[derive(Serialize)]
struct Placement {
    translation: [f32; 3],
    rotation: [f32; 4],
    scale: [f32; 3],
}

/// One palette entry gives several materials, by what the primitive has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Variant {
    entry: u32,
    is_lines: bool,
    has_uvs: bool,
    has_colors: bool,
}

pub(super) struct Document<'a> {
    scene: &'a Scene,
    palette: &'a Palette<'a>,
    /// The top-level arrays by name, but for the nodes. glTF allows no empty ones.
    arrays: BTreeMap<&'static str, Vec<Value>>,
    nodes: Vec<Node<'a>>,
    /// By part: its merged primitives, and the nodes that place repeated meshes.
    parts: BTreeMap<u32, (Vec<Value>, Vec<usize>)>,
    variants: BTreeMap<Variant, usize>,
    /// The node of the first joint, if there is a skin.
    skeleton: Option<usize>,
    binary_length: usize,
}

impl<'a> Document<'a> {
    pub fn new(scene: &'a Scene, palette: &'a Palette) -> Self {
        let (arrays, nodes, parts, variants) = Default::default();
        Self { scene, palette, arrays, nodes, parts, variants, skeleton: None, binary_length: 0 }
    }

    /// Batches and images must be added in the order that their bytes are written.
    pub fn add_batch(&mut self, batch: &Batch, layouts: &[Layout]) {
        let primitives: Vec<Value> = layouts.iter().map(|layout| self.primitive(layout)).collect();
        match batch {
            _ if layouts.is_empty() => {}
            Batch::Merged { part, .. } => {
                let painted = self.paint(primitives, layouts, |entry| entry);
                self.parts.entry(*part).or_default().0.extend(painted);
            }
            Batch::Repeated { placements, .. } => self.place(&primitives, layouts, placements),
        }
    }

    /// `length` is that of its inverse bind matrices.
    pub fn add_skin(&mut self, rig: &Rig, length: usize) {
        let (first, count) = (self.nodes.len(), rig.bones().len());
        for (index, bone) in rig.bones().iter().enumerate() {
            let (translation, rotation) = skin::rest_pose(rig, bone);
            let placement = Some(Placement { translation, rotation, scale: [1.0; 3] });
            let name = format!("bone_{index}").into();
            self.nodes.push(Node { name, placement, ..Node::default() });
            if let Some(parent) = bone.parent {
                self.nodes[first + usize::from(parent)].children.push(first + index);
            }
        }
        let view = self.view(length, None);
        let matrices =
            json!({ "bufferView": view, "componentType": FLOAT, "count": count, "type": "MAT4" });
        let skin = json!({
            "name": "rig",
            "inverseBindMatrices": self.push("accessors", matrices),
            "joints": Vec::from_iter(first..first + count),
            "skeleton": first,
        });
        self.push("skins", skin);
        self.skeleton = Some(first);
    }

    pub fn add_image(&mut self, length: usize) {
        let view = self.view(length, None);
        let image = self.push("images", json!({ "bufferView": view, "mimeType": "image/png" }));
        self.push("textures", json!({ "source": image }));
    }

    /// The JSON text, and the length of the binary chunk that it describes.
    pub fn finish(mut self) -> io::Result<(Vec<u8>, usize)> {
        #[derive(Serialize)]
        struct Root<'a> {
            asset: Value,
            scene: usize,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            nodes: Vec<Node<'a>>,
            #[serde(flatten)]
            arrays: BTreeMap<&'static str, Vec<Value>>,
        }
        let mut roots = Vec::from_iter(self.skeleton);
        for (part, (primitives, children)) in std::mem::take(&mut self.parts) {
            let name = Cow::from(&self.scene.parts[part as usize]);
            let mesh = (!primitives.is_empty()).then(|| self.mesh(primitives));
            roots.push(self.nodes.len());
            let skin = self.skeleton.and(mesh).map(|_| 0);
            self.nodes.push(Node { name, skin, mesh, children, placement: None });
        }
        let scene = if roots.is_empty() { json!({}) } else { json!({ "nodes": roots }) };
        let scene = self.push("scenes", scene);
        if self.binary_length > 0 {
            self.push("buffers", json!({ "byteLength": self.binary_length }));
        }
        let asset = json!({ "version": "2.0", "generator": "lsc" });
        let root = Root { asset, scene, nodes: self.nodes, arrays: self.arrays };
        Ok((serde_json::to_vec(&root)?, self.binary_length))
    }

    fn push(&mut self, array: &'static str, value: Value) -> usize {
        let array = self.arrays.entry(array).or_default();
        array.push(value);
        array.len() - 1
    }

    fn mesh(&mut self, primitives: Vec<Value>) -> usize {
        self.push("meshes", json!({ "primitives": primitives }))
    }

    /// A glTF mesh has its materials, so each colouring is a mesh over the same arrays.
    fn place(&mut self, primitives: &[Value], layouts: &[Layout], items: &[(&Item, &Affine3)]) {
        let mut meshes = BTreeMap::new();
        for (item, transform) in items {
            let entries = self.palette.of(item);
            let mesh = *meshes.entry(entries).or_insert_with(|| {
                let painted = self.paint(primitives.to_vec(), layouts, |at| entries[at as usize]);
                self.mesh(painted)
            });
            let placement = decompose(transform).map(|(scale, rotation, translation)| Placement {
                translation: translation.into(),
                rotation,
                scale: scale.into(),
            });
            self.parts.entry(item.part).or_default().1.push(self.nodes.len());
            self.nodes.push(Node { mesh: Some(mesh), placement, ..Node::default() });
        }
    }

    fn view(&mut self, length: usize, target: Option<u32>) -> usize {
        let mut view =
            json!({ "buffer": 0, "byteOffset": self.binary_length, "byteLength": length });
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.binary_length += length.next_multiple_of(4);
        self.push("bufferViews", view)
    }

    fn primitive(&mut self, layout: &Layout) -> Value {
        let mut attributes = json!({});
        for &attribute in &layout.attributes {
            let (name, width, size) = attribute.form();
            let mut accessor = json!({
                "bufferView": self.view(size * width * layout.vertices, Some(ARRAY_BUFFER)),
                "componentType": if size == 2 { UNSIGNED_SHORT } else { FLOAT },
                "count": layout.vertices,
                "type": format!("VEC{width}"),
            });
            if attribute == Attribute::Weights {
                accessor["normalized"] = true.into();
            }
            if attribute == Attribute::Position {
                accessor["min"] = layout.bounds.min.to_array().into();
                accessor["max"] = layout.bounds.max.to_array().into();
            }
            attributes[name] = self.push("accessors", accessor).into();
        }
        let size = index_size(layout.vertices);
        let indices = json!({
            "bufferView": self.view(size * layout.indices, Some(ELEMENT_ARRAY_BUFFER)),
            "componentType": if size == 2 { UNSIGNED_SHORT } else { UNSIGNED_INT },
            "count": layout.indices,
            "type": "SCALAR",
        });
        let mode = if layout.is_lines { LINES } else { TRIANGLES };
        json!({ "attributes": attributes, "indices": self.push("accessors", indices), "mode": mode })
    }

    fn paint(
        &mut self,
        mut primitives: Vec<Value>,
        layouts: &[Layout],
        entry: impl Fn(u32) -> u32,
    ) -> Vec<Value> {
        for (primitive, layout) in primitives.iter_mut().zip(layouts) {
            let variant = Variant {
                entry: entry(layout.material),
                is_lines: layout.is_lines,
                has_uvs: layout.attributes.contains(&Attribute::Uv),
                has_colors: layout.attributes.contains(&Attribute::Color),
            };
            primitive["material"] = self.material(variant).into();
        }
        primitives
    }

    fn material(&mut self, mut variant: Variant) -> usize {
        variant.has_uvs &= self.palette.entry(variant.entry).texture.is_some();
        if let Some(&known) = self.variants.get(&variant) {
            return known;
        }
        let mut material = describe(self.palette, variant);
        if variant.is_lines || self.scene.view.unlit {
            material["extensions"] = json!({ UNLIT: {} });
            self.arrays.insert("extensionsUsed", vec![UNLIT.into()]);
        }
        let index = self.push("materials", material);
        self.variants.insert(variant, index);
        index
    }
}

fn describe(palette: &Palette, variant: Variant) -> Value {
    let entry = palette.entry(variant.entry);
    let (material, unit) = (entry.material, |value: f32| value.clamp(0.0, 1.0));
    // glTF multiplies by vertex colours, which here take the place of the material's.
    let color = if variant.has_colors { glam::Vec3::ONE } else { linear(material.color) };
    let mut described = json!({
        "name": entry.name,
        "doubleSided": true,
        "emissiveFactor": linear(material.emission).to_array(),
        "pbrMetallicRoughness": {
            "baseColorFactor": color.extend(unit(material.opacity)).to_array(),
            "metallicFactor": unit(material.metallic),
            "roughnessFactor": unit(material.roughness),
        },
    });
    if let Some(texture) = entry.texture.filter(|_| variant.has_uvs) {
        described["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": texture });
        if png::has_alpha(palette.textures[texture]) {
            described["alphaMode"] = "MASK".into();
        }
    }
    if material.opacity < 1.0 {
        described["alphaMode"] = "BLEND".into();
    }
    described
}
