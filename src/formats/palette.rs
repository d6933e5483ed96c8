//! The materials and textures that a scene really uses, each once, under names fit for a file.

use std::sync::Arc;

use glam::{DVec4, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::{Material, Mesh, Texture};
use crate::scene::{Item, Scene, Shape};

#[derive(Default)]
pub(crate) struct Palette<'a> {
    pub entries: Vec<Entry<'a>>,
    pub textures: Vec<&'a Texture>,
    /// Whether any mesh has vertex colours.
    pub has_vertex_colors: bool,
    /// The entry for each of the scene's materials, and for each mesh's own.
    of_scene: Vec<Option<u32>>,
    of_mesh: Vec<Vec<u32>>,
    known: FxHashMap<Key<'a>, u32>,
    names: FxHashSet<String>,
}

type Key<'a> = (&'a str, [[u32; 3]; 4], Option<usize>);

pub(crate) struct Entry<'a> {
    pub material: &'a Material,
    /// One word, which no other entry has.
    pub name: String,
    /// An index into `Palette::textures`.
    pub texture: Option<usize>,
    /// The colour for formats with no textures: tinted by the texture's mean.
    pub flat_color: Vec3,
}

impl<'a> Palette<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let mut palette = Self {
            of_scene: vec![None; scene.materials.len()],
            of_mesh: vec![Vec::new(); scene.meshes.len()],
            ..Self::default()
        };
        let mut textures = Textures::default();
        for item in &scene.items {
            if let Shape::Instance { mesh: index, .. } = item.shape {
                let mesh = &scene.meshes[index as usize];
                palette.has_vertex_colors |= !mesh.colors.is_empty();
                if palette.of_mesh[index as usize].len() < mesh.materials.len() {
                    let own = mesh.materials.iter().map(|own| palette.add(own, &mut textures));
                    palette.of_mesh[index as usize] = own.collect();
                }
            }
            let index = item.material as usize;
            if palette.of(item).is_empty() {
                palette.of_scene[index] = Some(palette.add(&scene.materials[index], &mut textures));
            }
        }
        palette.textures = textures.distinct.into_iter().map(|(texture, _)| texture).collect();
        palette
    }

    fn add(&mut self, material: &'a Material, textures: &mut Textures<'a>) -> u32 {
        let texture = material.texture.as_ref().map(|texture| textures.index(texture));
        let &Material { color, emission, opacity, roughness, metallic, .. } = material;
        let finish = Vec3::new(opacity, roughness, metallic);
        let numbers = [color, material.back_color.unwrap_or(color), emission, finish];
        let key = (&*material.name, numbers.map(|v| v.to_array().map(f32::to_bits)), texture);
        *self.known.entry(key).or_insert_with(|| {
            let mut name = match &*material.name {
                "" => format!("color_{}", hex(color)),
                given => word(given),
            };
            while !self.names.insert(name.clone()) {
                name = format!("{name}_{}", self.entries.len());
            }
            let flat_color = color * texture.map_or(Vec3::ONE, |at| textures.distinct[at].1);
            self.entries.push(Entry { material, name, texture, flat_color });
            self.entries.len() as u32 - 1
        })
    }

    /// An item's entries: one for each of its mesh's own materials, or else just one.
    pub fn of(&self, item: &Item) -> &[u32] {
        match item.shape {
            Shape::Instance { mesh, .. } if !self.of_mesh[mesh as usize].is_empty() => {
                &self.of_mesh[mesh as usize]
            }
            _ => self.of_scene[item.material as usize].as_slice(),
        }
    }

    pub fn entry(&self, index: u32) -> &Entry<'a> {
        &self.entries[index as usize]
    }

    /// The one colour of an item that has no vertex colours.
    pub fn flat_color(&self, item: &Item) -> Vec3 {
        self.entry(self.of(item)[0]).flat_color
    }

    /// Gives vertex colours to an item's mesh if it has several materials. Where they meet, the
    /// later triangle's wins.
    pub fn color_vertices(&self, item: &Item, mesh: &mut Mesh) {
        let entries = self.of(item);
        if entries.len() > 1 && mesh.colors.is_empty() {
            mesh.colors.resize(mesh.positions.len(), self.flat_color(item));
            for (triangle, &slot) in mesh.triangles.iter().zip(&mesh.face_materials) {
                let color = self.entry(entries[slot as usize]).flat_color;
                triangle.iter().for_each(|&vertex| mesh.colors[vertex as usize] = color);
            }
        }
    }
}

/// Which of [`Palette::of`] a triangle takes.
pub(super) fn slot(mesh: &Mesh, triangle: usize) -> usize {
    mesh.face_materials.get(triangle).map_or(0, |&slot| slot as usize)
}

/// Equal images count as one, however they came to be loaded.
#[derive(Default)]
struct Textures<'a> {
    /// Each with its mean colour.
    distinct: Vec<(&'a Texture, Vec3)>,
    by_address: FxHashMap<*const Texture, usize>,
}

impl<'a> Textures<'a> {
    fn index(&mut self, texture: &'a Arc<Texture>) -> usize {
        *self.by_address.entry(Arc::as_ptr(texture)).or_insert_with(|| {
            self.distinct.iter().position(|(known, _)| *known == &**texture).unwrap_or_else(|| {
                self.distinct.push((texture, mean_color(texture)));
                self.distinct.len() - 1
            })
        })
    }
}

fn mean_color(texture: &Texture) -> Vec3 {
    let weighted = |&[r, g, b, a]: &[u8; 4]| DVec4::from([r, g, b, 255].map(f64::from)) * a as f64;
    let sum: DVec4 = texture.pixels.iter().map(weighted).sum();
    if sum.w > 0.0 { (sum.truncate() / sum.w).as_vec3() } else { Vec3::ONE }
}

pub(super) fn bytes(color: Vec3) -> [u8; 3] {
    color.to_array().map(|channel| (channel * 255.0 + 0.5) as u8)
}

/// Such as `b5402a`.
pub(crate) fn hex(color: Vec3) -> String {
    let [red, green, blue] = bytes(color);
    format!("{red:02x}{green:02x}{blue:02x}")
}

/// A user's name as one word, which cannot end, continue or comment out its line in OBJ.
pub(super) fn word(name: &str) -> String {
    name.replace(|c: char| c.is_whitespace() || c.is_control() || c == '#' || c == '\\', "_")
}
