//! The colours that `;` steps through.

use std::collections::BTreeMap;

use glam::Vec3;

use crate::formats::ReadError;
use crate::formats::cpfg::colors::{self, BANK};
use crate::geometry::Material;
use crate::source::{Dialect, File};

/// What follows plain grey when a model names no colours: bark, two greens, and flowers.
const USUAL_COLORS: [[u8; 3]; 7] = [
    [0x7a, 0x56, 0x38],
    [0x4a, 0x7c, 0x3a],
    [0x8f, 0xb8, 0x4a],
    [0xe8, 0xc0, 0x3c],
    [0xd0, 0x4f, 0x3a],
    [0xd9, 0x85, 0xb0],
    [0x4f, 0x7f, 0xc0],
];

/// A colour map shades surfaces within ramps of this many entries.
const RAMP: i32 = 64;

#[derive(Clone, Debug)]
pub(in crate::turtle) struct Palette {
    /// The front's first index, and the back's if it has one.
    pub start: (i32, Option<i32>),
    /// The step of `;`, and of `@;`.
    pub steps: [i32; 2],
    /// The colour to start with, in place of the first index.
    pub color: Option<Vec3>,
    pub(super) background: Option<Vec3>,
    /// The ambient and diffuse light on surfaces, when the colours are a map's.
    pub(super) surface_light: [f32; 2],
    /// The colours that repeat, where no file gives one.
    pub(super) cycle: Vec<Material>,
    /// The ambient light of all the view's lights together.
    pub(super) ambient_light: Vec3,
    loaded: BTreeMap<i32, Material>,
    banks: usize,
    is_map: bool,
}

impl Palette {
    pub(super) fn new(dialect: Dialect) -> Self {
        let plain = |bytes: [u8; 3]| Material {
            color: Vec3::from(bytes.map(f32::from)) / 255.0,
            ..Material::default()
        };
        Self {
            start: (if dialect == Dialect::Cpfg { 128 } else { 0 }, None),
            steps: [1, 1],
            color: None,
            background: None,
            surface_light: [0.15, 0.75],
            cycle: [Material::default()].into_iter().chain(USUAL_COLORS.map(plain)).collect(),
            loaded: BTreeMap::new(),
            ambient_light: Vec3::ONE,
            banks: 0,
            is_map: false,
        }
    }

    pub(super) fn load(&mut self, file: &File) -> Result<(), ReadError> {
        let extension =
            file.path.extension().unwrap_or_default().display().to_string().to_lowercase();
        let kind = extension.trim_end_matches(|digit: char| digit.is_ascii_digit());
        let numbered = extension[kind.len()..].parse::<u8>().ok().and_then(|n| n.checked_sub(1));
        let bank = numbered.map_or(self.banks, usize::from);
        self.is_map = kind == "map" || (kind != "mat" && file.bytes.len() == 3 * BANK);
        let read = if self.is_map { colors::read_map } else { colors::read_materials };
        for (index, material) in read(&file.bytes)? {
            if index == 0 && bank == 0 {
                self.background =
                    Some(if self.is_map { material.color } else { material.emission });
            }
            self.loaded.insert((bank * BANK) as i32 + i32::from(index), material);
        }
        self.banks = self.banks.max(bank + 1);
        Ok(())
    }

    pub(super) fn has_materials(&self) -> bool {
        self.loaded.values().any(|material| material.phong.is_some())
    }

    fn in_cycle(&self, index: i32) -> &Material {
        &self.cycle[index.rem_euclid(self.cycle.len() as i32) as usize]
    }

    pub fn is_textured(&self, index: i32) -> bool {
        self.loaded.is_empty() && self.in_cycle(index).texture.is_some()
    }

    pub fn material(&self, index: i32) -> Material {
        if self.loaded.is_empty() {
            return self.in_cycle(index).clone();
        }
        let in_bank = |bank: usize| (bank * BANK) as i32 + index.rem_euclid(BANK as i32);
        let mut places = [index].into_iter().chain((0..self.banks).map(in_bank));
        let Some(place) = places.find(|place| self.loaded.contains_key(place)) else {
            return Material::default();
        };
        let mut material = self.loaded[&place].clone();
        if let Some([front, _]) = material.phong.as_deref() {
            material.color = colors::blend(front.ambient * self.ambient_light, front.diffuse);
        }
        material
    }

    /// The entry that cpfg gives a surface of this colour where it faces the light.
    pub fn on_surface(&self, index: i32) -> i32 {
        if !self.is_map {
            return index;
        }
        let (level, [ambient, diffuse]) = (index.rem_euclid(RAMP), self.surface_light);
        index - level + (level as f32 * (ambient + diffuse).clamp(0.0, 1.0)).ceil() as i32
    }
}
