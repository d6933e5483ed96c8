//! What the walker feeds: always the model's extent, and when it is drawing, the scene.

use std::sync::Arc;

use glam::{Affine3A, Vec3, Vec3A};
use rustc_hash::FxHashMap;

use super::extent::Extent;
use super::setup::{Setup, Wrap};
use super::style::{Look, Paint};
use super::walker::Outcome;
use crate::builtins::Text;
use crate::geometry::{Bounds, Material, Mesh, Texture};
use crate::limits::Limits;
use crate::scene::{Item, Scene, Shape};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    Draw,
    Measure,
    /// Only where the turtle goes.
    Query,
}

#[derive(Clone)]
pub(super) struct Canvas<'a> {
    pub purpose: Purpose,
    pub extent: Extent,
    /// Unless it is drawing, only the sections, meshes and parts are filled in.
    pub scene: Scene,
    /// The view's textures, then those of `@Tx("file")`.
    pub wraps: Vec<Wrap>,
    /// The materials of `Material`, by handle.
    pub materials: FxHashMap<u32, Material>,
    setup: &'a Setup,
    limits: Limits,
    bytes: usize,
    looks: FxHashMap<Look, u32>,
    parts: FxHashMap<String, u32>,
    wrap_files: FxHashMap<Text, u32>,
    /// Each mesh's index and box, by its address.
    meshes: FxHashMap<usize, (u32, Bounds)>,
}

impl<'a> Canvas<'a> {
    pub fn new(purpose: Purpose, setup: &'a Setup, limits: Limits) -> Self {
        Self {
            purpose,
            extent: Extent::EMPTY,
            scene: Scene::default(),
            wraps: setup.textures.clone(),
            materials: FxHashMap::default(),
            setup,
            limits,
            bytes: 0,
            looks: FxHashMap::default(),
            parts: [(String::new(), 0)].into_iter().collect(),
            wrap_files: FxHashMap::default(),
            meshes: FxHashMap::default(),
        }
    }

    pub fn is_building(&self) -> bool {
        self.purpose == Purpose::Draw
    }

    /// Counts memory that the walk takes.
    pub fn charge(&mut self, bytes: usize) -> Outcome {
        self.bytes += bytes;
        if self.bytes > self.limits.memory {
            return Err(format!(
                "the scene is over the memory limit of {} MiB",
                self.limits.memory >> 20
            ));
        }
        Ok(())
    }

    /// Adds an item whose extent has been counted.
    pub fn add(&mut self, look: Look, shape: impl FnOnce(&mut Scene) -> Shape) -> Outcome {
        if !self.is_building() {
            return Ok(());
        }
        if self.extent.triangles > self.limits.triangles {
            return Err(format!(
                "the model is over the limit of {} triangles",
                self.limits.triangles
            ));
        }
        let item =
            Item { shape: shape(&mut self.scene), material: self.material(look), part: look.part };
        self.scene.items.push(item);
        self.charge(size_of::<Item>())
    }

    /// Places a mesh. `reach` is its extent about the transform's origin, if that is known.
    pub fn place(
        &mut self,
        mesh: &Arc<Mesh>,
        transform: Affine3A,
        reach: Option<Vec3A>,
        look: Look,
    ) -> Outcome {
        if mesh.triangles.is_empty() || self.purpose == Purpose::Query {
            return Ok(());
        }
        let (index, bounds) = *self.meshes.entry(Arc::as_ptr(mesh).addr()).or_insert_with(|| {
            self.scene.meshes.push(mesh.clone());
            (self.scene.meshes.len() as u32 - 1, mesh.bounds())
        });
        match reach {
            Some(reach) => self.extent.add(transform.translation, reach),
            None => self.cover(mesh, bounds, &transform),
        }
        self.extent.triangles += mesh.triangles.len() as u64;
        self.add(look, |_| Shape::Instance { mesh: index, transform: transform.into() })
    }

    /// Most instances lie well inside the box so far, and their vertices need no visit.
    fn cover(&mut self, mesh: &Mesh, bounds: Bounds, transform: &Affine3A) {
        let center = transform.transform_point3a(bounds.center().into());
        let reach = transform.matrix3.abs() * Vec3A::from(bounds.max - bounds.min) * 0.5;
        let rounding = (center.abs() + transform.translation.abs() + reach) * 1e-5;
        if !self.extent.contains(center, reach + rounding) {
            for &point in &mesh.positions {
                self.extent.add(transform.transform_point3a(point.into()), Vec3A::ZERO);
            }
        }
    }

    pub fn part(&mut self, name: &str) -> u32 {
        self.parts.get(name).copied().unwrap_or_else(|| {
            self.scene.parts.push(name.to_owned());
            *self.parts.entry(name.to_owned()).or_insert(self.scene.parts.len() as u32 - 1)
        })
    }

    pub fn wrap_of_file(
        &mut self,
        path: &Text,
        load: impl FnOnce() -> Result<Arc<Texture>, String>,
    ) -> Result<u32, String> {
        if !self.wrap_files.contains_key(path) {
            self.wraps.push(Wrap::of(Some(load()?)));
            self.wrap_files.insert(path.clone(), self.wraps.len() as u32 - 1);
        }
        Ok(self.wrap_files[path])
    }

    /// The look's index in the scene's materials.
    pub fn material(&mut self, look: Look) -> u32 {
        let look = Look { part: 0, ..look };
        self.looks.get(&look).copied().unwrap_or_else(|| {
            // The next item's charge finds out if this was too much.
            self.bytes += 2 * size_of::<Material>();
            self.scene.materials.push(self.mix(look));
            *self.looks.entry(look).or_insert(self.scene.materials.len() as u32 - 1)
        })
    }

    pub fn mix(&self, look: Look) -> Material {
        let palette = &self.setup.palette;
        let mut material = match look.paint {
            Paint::Indexed(index) => palette.material(index),
            Paint::Plain(bits) => {
                Material { color: bits.map(f32::from_bits).into(), ..Material::default() }
            }
            Paint::Material(handle) => self.materials[&handle].clone(),
        };
        material.back_color = look
            .back
            .map(|index| palette.material(index).color)
            .filter(|&back| back != material.color);
        if let Some(wrap) =
            look.wrap.map(|index| &self.wraps[index as usize]).filter(|wrap| wrap.image.is_some())
        {
            material.texture.clone_from(&wrap.image);
            if wrap.is_decal || material.color == Material::default().color {
                (material.color, material.back_color) = (Vec3::ONE, None);
            }
        }
        material
    }
}
