//! The meshes, textures and contours that a walk makes, each once however many threads walk.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::fault::{Fault, Outcome};
use super::look::{HandleBits, Look, Paint, TextureId};
use super::setup::{Contour, Setup, ViewTexture, load_texture};
use super::{mapping, round};
use crate::builtins::{Environment, Value};
use crate::geometry::{Material, Mesh};
use crate::vm::Heap;

/// Its clones share what any of them has made, and each takes the lock only once for a key.
#[derive(Clone)]
struct Memo<K, V> {
    own: FxHashMap<K, V>,
    shared: Arc<Mutex<FxHashMap<K, V>>>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self { own: FxHashMap::default(), shared: Arc::default() }
    }
}

impl<K: Copy + Eq + Hash, V: Clone> Memo<K, V> {
    fn get(&mut self, key: K, make: impl FnOnce() -> Outcome<V>) -> Outcome<&V> {
        let slot = match self.own.entry(key) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(slot) => slot,
        };
        let shared = || self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        // No lock is held while a value is made, since that may itself use the threads.
        let known = shared().get(&key).cloned();
        let value = known.map_or_else(make, Ok)?;
        Ok(slot.insert(shared().entry(key).or_insert(value).clone()))
    }
}

/// What tells one made mesh from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Recipe {
    /// A unit sphere, or a unit disc with the bits of its hole.
    Round { sides: u32, hole: Option<u32>, is_textured: bool },
    /// `taper` is the bits of a number, or of a graph's handle.
    Sweep { profile: HandleBits, path: HandleBits, taper: u32, is_graph: bool },
}

#[derive(Clone)]
pub(super) struct Assets<'a> {
    setup: &'a Setup,
    heap: &'a Heap,
    environment: &'a Environment,
    meshes: Memo<Recipe, Arc<Mesh>>,
    /// By its address, a mesh without texture coordinates and its copy with some.
    mapped: Memo<usize, [Arc<Mesh>; 2]>,
    textures: Memo<HandleBits, ViewTexture>,
    contours: Memo<HandleBits, Arc<Contour>>,
    /// What has been read from the heap, whose lock all threads share.
    values: FxHashMap<HandleBits, Value>,
    bytes: usize,
}

impl<'a> Assets<'a> {
    pub fn new(setup: &'a Setup, heap: &'a Heap, environment: &'a Environment) -> Self {
        let (meshes, mapped, textures, contours, values) = Default::default();
        Self { setup, heap, environment, meshes, mapped, textures, contours, values, bytes: 0 }
    }

    pub fn setup(&self) -> &'a Setup {
        self.setup
    }

    pub fn environment(&self) -> &'a Environment {
        self.environment
    }

    /// The memory of what this copy has made.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn value(&mut self, handle: HandleBits) -> &Value {
        self.values.entry(handle).or_insert_with(|| self.heap.get(f32::from_bits(handle)))
    }

    pub fn mesh(
        &mut self,
        recipe: Recipe,
        make: impl FnOnce(&Heap) -> Outcome<Mesh>,
    ) -> Outcome<Arc<Mesh>> {
        let make = || make(self.heap).inspect(|mesh| self.bytes += mesh.bytes()).map(Arc::new);
        self.meshes.get(recipe, make).cloned()
    }

    /// The unit sphere, or the unit disc with this hole.
    pub fn round(
        &mut self,
        sides: u32,
        hole: Option<f32>,
        look: Option<Look>,
    ) -> Outcome<Arc<Mesh>> {
        let is_textured = look.is_some_and(|look| self.is_textured(look));
        self.mesh(Recipe::Round { sides, hole: hole.map(f32::to_bits), is_textured }, |_| {
            Ok(match (hole, is_textured) {
                (None, false) => round::sphere(sides),
                (None, true) => mapping::globe(&round::sphere(sides)),
                (Some(hole), false) => round::disc(sides, hole),
                (Some(hole), true) => mapping::disc(&round::disc(sides, hole)),
            })
        })
    }

    /// A copy of the mesh, if it has a texture to show and no coordinates for it.
    pub fn with_coordinates(&mut self, mesh: &Arc<Mesh>, look: Look) -> Outcome<Option<Arc<Mesh>>> {
        let is_wanted = mesh.uvs.is_empty()
            && match &mesh.materials[..] {
                [] => self.is_textured(look),
                own => own.iter().any(|material| material.texture.is_some()),
            };
        if !is_wanted {
            return Ok(None);
        }
        let make = || {
            let copy = mapping::cube(mesh);
            self.bytes += copy.bytes();
            Ok([mesh.clone(), copy.into()])
        };
        Ok(Some(self.mapped.get(Arc::as_ptr(mesh).addr(), make)?[1].clone()))
    }

    pub fn contour(&mut self, curve: HandleBits) -> Outcome<Arc<Contour>> {
        let make = || Ok(Contour::of_curve(self.heap.get(f32::from_bits(curve)).curve()).into());
        self.contours.get(curve, make).cloned()
    }

    /// Only the first call for a file can fail.
    pub fn texture(&mut self, id: TextureId) -> Outcome<&ViewTexture> {
        match id {
            TextureId::Numbered(index) => Ok(&self.setup.textures[index as usize]),
            TextureId::OfSurface(index) => Ok(&self.setup.surface_textures[index as usize]),
            TextureId::File(path) => self.textures.get(path, || {
                let path = self.heap.get(f32::from_bits(path));
                let image = load_texture(path.text(), self.environment);
                Ok(ViewTexture::of(Some(image.map_err(Fault::unreadable)?)))
            }),
        }
    }

    pub fn texture_of(&mut self, look: Look) -> Option<&ViewTexture> {
        self.texture(look.texture?).ok()
    }

    pub fn is_textured(&mut self, look: Look) -> bool {
        self.texture_of(look).is_some_and(|texture| texture.image.is_some())
            || match look.paint {
                Paint::Indexed(index) => self.setup.palette.is_textured(index),
                Paint::Plain(_) => false,
                Paint::Material(handle) => {
                    self.value(handle).object::<Material>().texture.is_some()
                }
            }
    }

    pub fn material(&mut self, look: Look) -> Material {
        let palette = &self.setup.palette;
        let mut material = match look.paint {
            Paint::Indexed(index) => palette.material(index),
            Paint::Plain(bits) => {
                Material { color: bits.map(f32::from_bits).into(), ..Material::default() }
            }
            Paint::Material(handle) => self.value(handle).object::<Material>().clone(),
        };
        let back = look.back.map(|index| palette.material(index));
        material.back_color =
            back.as_ref().map(|back| back.color).filter(|&back| back != material.color);
        if let Some((front, back)) = material.phong.as_mut().zip(back.and_then(|back| back.phong)) {
            *front = [front[0], back[0]].into();
        }
        if let Some(texture) = self.texture_of(look).filter(|texture| texture.image.is_some()) {
            material.texture.clone_from(&texture.image);
            material.phong.take_if(|_| texture.is_decal);
            if texture.is_decal || material.color == Material::default().color {
                (material.color, material.back_color) = (Vec3::ONE, None);
            }
        }
        material
    }
}
