//! What the walker feeds: always the model's extent, and when it is drawing, the scene.

use std::sync::Arc;

use glam::{Affine3A, Vec3, Vec3A};
use rustc_hash::FxHashMap;

use super::extent::Extent;
use super::mapping;
use super::setup::{Setup, Wrap};
use super::style::{Look, Paint};
use super::walker::Outcome;
use crate::builtins::Text;
use crate::geometry::{Bounds, Material, Mesh, Texture};
use crate::limits::Limits;
use crate::scene::{Item, Scene, Shape};
use crate::source::Dialect;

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
    /// By its address, a mesh without texture coordinates and its copy with some.
    mapped: FxHashMap<usize, [Arc<Mesh>; 2]>,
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
            mapped: FxHashMap::default(),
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
        let mapped = self.with_coordinates(mesh, look)?;
        let mesh = mapped.as_ref().unwrap_or(mesh);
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

    /// Whether shapes are to be given texture coordinates, which cpfg does not do.
    fn maps_textures(&self) -> bool {
        self.is_building() && self.setup.dialect == Dialect::Lsys
    }

    /// Whether a shape with this look needs texture coordinates made for it.
    pub fn needs_coordinates(&self, look: Look) -> bool {
        if !self.maps_textures() {
            return false;
        }
        let is_wrapped = look.wrap.is_some_and(|index| self.wraps[index as usize].image.is_some());
        is_wrapped
            || match look.paint {
                Paint::Indexed(index) => self.setup.palette.is_textured(index),
                Paint::Plain(_) => false,
                Paint::Material(handle) => self.materials[&handle].texture.is_some(),
            }
    }

    /// A copy of the mesh, if it has a texture to show and no coordinates for it.
    fn with_coordinates(
        &mut self,
        mesh: &Arc<Mesh>,
        look: Look,
    ) -> Result<Option<Arc<Mesh>>, String> {
        let is_textured = || match &mesh.materials[..] {
            [] => self.needs_coordinates(look),
            own => own.iter().any(|material| material.texture.is_some()),
        };
        if !(self.maps_textures() && mesh.uvs.is_empty() && is_textured()) {
            return Ok(None);
        }
        let address = Arc::as_ptr(mesh).addr();
        if !self.mapped.contains_key(&address) {
            let copy = mapping::cube(mesh);
            self.charge(copy.bytes())?;
            self.mapped.insert(address, [mesh.clone(), copy.into()]);
        }
        Ok(Some(self.mapped[&address][1].clone()))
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
