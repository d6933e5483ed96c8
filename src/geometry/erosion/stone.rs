//! What a model is made of at each place: plain stones, and patterns that combine them.

use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::law::ErosionLaw;
use super::noise::fractal;
use crate::geometry::Texture;
use crate::geometry::displacement::{Paint, texel};

/// The most plain stones and patterns that one sample may have to consult.
pub(crate) const MAX_STONE_PARTS: usize = 256;
/// Beds fade into each other over this many erosion units.
const BED_FADE: f64 = 3.0;
/// The length of the waves in a bed, in erosion units.
const WAVE_LENGTH: f64 = 150.0;

#[derive(Debug)]
pub(crate) struct Stone {
    pattern: Pattern,
    /// The stones that the pattern chooses among.
    parts: Vec<Arc<Stone>>,
    cost: usize,
}

/// Lengths are in erosion units.
#[derive(Debug)]
pub(crate) enum Pattern {
    Plain(ErosionLaw, Option<Vec3>),
    /// The parts in turn from the origin along `up`. `tops` rises to the thickness of one cycle.
    Strata {
        tops: Vec<f64>,
        up: DVec3,
        waviness: f64,
        seed: u64,
    },
    /// The first part, with patches of the second over the share `amount`.
    Mottled {
        size: f64,
        amount: f32,
        seed: u64,
    },
    /// The part for each of the mesh's materials by name, and a last for all the others.
    ByMaterial(Vec<String>),
    /// The first part where the image is black, and the second where it is white.
    ByImage(Texture, Mapping),
}

/// How an image lies on the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mapping {
    /// By the mesh's texture coordinates.
    Uv,
    /// As the pictures of its displacement map do.
    Atlas,
    /// Stretched over its box, as seen from +z.
    Front,
    /// From +x.
    Side,
    /// From +y.
    Top,
}

/// What a pattern may ask about a sample.
pub(super) struct Place<'a> {
    /// In erosion units.
    pub position: DVec3,
    /// From 0 to 1 across the model's box.
    pub in_box: Vec3,
    pub material: Option<&'a str>,
    pub uv: Vec2,
    pub in_atlas: Vec2,
}

/// The stone at one place.
#[derive(Clone, Copy)]
pub(super) struct LocalStone {
    pub law: ErosionLaw,
    /// Premultiplied by how far it hides the mesh's own colour.
    pub color: Vec4,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum StoneError {
    #[error("the stone is nested from more than {MAX_STONE_PARTS} others")]
    TooNested,
    #[error(r#"the mesh has no texture coordinates; lay the image on with `mapping` "front", "side" or "top""#)]
    NoTextureCoordinates,
    #[error(r#"the mesh has no material "{name}"; it has {known}"#)]
    NoMaterial { name: String, known: String },
}

impl Stone {
    pub fn new(pattern: Pattern, parts: Vec<Arc<Self>>) -> Result<Self, StoneError> {
        // A sample blends at most two of the parts.
        let mut costs: Vec<_> = parts.iter().map(|part| part.cost).collect();
        costs.sort_unstable();
        let cost = 1 + costs.iter().rev().take(2).sum::<usize>();
        if cost > MAX_STONE_PARTS {
            return Err(StoneError::TooNested);
        }
        Ok(Self { pattern, parts, cost })
    }

    /// Whether the mesh has the materials and texture coordinates that the patterns ask for.
    pub(super) fn check(
        &self,
        paint: &Paint,
        seen: &mut Vec<*const Self>,
    ) -> Result<(), StoneError> {
        if seen.contains(&std::ptr::from_ref(self)) {
            return Ok(());
        }
        seen.push(self);
        let known = || paint.materials.iter().map(|material| &material.name);
        match &self.pattern {
            Pattern::ByImage(_, Mapping::Uv) if paint.uvs.is_empty() => {
                return Err(StoneError::NoTextureCoordinates);
            }
            Pattern::ByMaterial(names) => {
                if let Some(name) = names.iter().find(|name| !known().any(|known| known == *name)) {
                    let known: Vec<_> = known().map(|name| format!("\"{name}\"")).collect();
                    let known = if known.is_empty() { "none".into() } else { known.join(", ") };
                    return Err(StoneError::NoMaterial { name: name.clone(), known });
                }
            }
            _ => {}
        }
        self.parts.iter().try_for_each(|part| part.check(paint, seen))
    }

    pub(super) fn at(&self, place: &Place) -> LocalStone {
        match &self.pattern {
            &Pattern::Plain(law, color) => {
                LocalStone { law, color: color.map_or(Vec4::ZERO, |c| c.extend(1.0)) }
            }
            Pattern::Strata { tops, up, waviness, seed } => {
                let wave = f64::from(fractal(place.position / WAVE_LENGTH, *seed));
                let (beds, share) = beds_at(tops, place.position.dot(*up) + waviness * wave);
                self.blend(beds, share, place)
            }
            Pattern::Mottled { size, amount, seed } => {
                // Noise evens the odds out; the power makes up for that.
                let against = libm::powf((1.0 - amount) / amount, 1.8);
                let noise = libm::expf(8.0 * fractal(place.position / *size, *seed));
                self.blend([0, 1], noise / (noise + against), place)
            }
            Pattern::ByMaterial(names) => {
                let named = names.iter().position(|name| Some(name.as_str()) == place.material);
                self.parts[named.unwrap_or(names.len())].at(place)
            }
            Pattern::ByImage(image, mapping) => {
                let lightness = texel(image, mapping.uv(place)).element_sum() / 3.0;
                self.blend([0, 1], lightness, place)
            }
        }
    }

    fn blend(&self, [first, second]: [usize; 2], share: f32, place: &Place) -> LocalStone {
        let a = self.parts[first].at(place);
        if share > 0.0 && first != second {
            let b = self.parts[second].at(place);
            return LocalStone {
                law: a.law.blend(b.law, share),
                color: a.color.lerp(b.color, share),
            };
        }
        a
    }
}

/// The bed at a height, the nearer of its neighbours, and that neighbour's share.
fn beds_at(tops: &[f64], height: f64) -> ([usize; 2], f32) {
    let count = tops.len();
    let height = height.rem_euclid(tops[count - 1]);
    let bed = tops.partition_point(|&top| top <= height).min(count - 1);
    let (above_floor, below_top) =
        (height - tops[..bed].last().unwrap_or(&0.0), tops[bed] - height);
    let neighbour = if above_floor < below_top { bed + count - 1 } else { bed + 1 };
    ([bed, neighbour % count], (0.5 - above_floor.min(below_top) / BED_FADE) as f32)
}

impl Mapping {
    fn uv(self, place: &Place) -> Vec2 {
        let Vec3 { x, y, z } = place.in_box.clamp(Vec3::splat(1e-6), Vec3::splat(1.0 - 1e-6));
        match self {
            Self::Uv => place.uv,
            Self::Atlas => place.in_atlas,
            Self::Front => Vec2::new(x, y),
            Self::Side => Vec2::new(1.0 - z, y),
            Self::Top => Vec2::new(x, 1.0 - z),
        }
    }
}
