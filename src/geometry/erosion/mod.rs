//! Wind erosion on a displacement map: each step deepens the map by the stone's law.
//!
//! Losses, curvature and the filters are measured in erosion units, by default thousandths of the
//! model's diagonal. So results depend neither on its units nor much on the number of samples.

mod law;
mod net;
mod noise;
mod room;
mod shelter;
mod stone;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use glam::{DVec3, Vec3, Vec3A};
use rayon::prelude::*;

pub(crate) use law::Losses;
pub(crate) use stone::{Mapping, Pattern, Stone, StoneError};

use super::displacement::{self, Atlas, DisplacementMap, Paint};
use super::{Material, Mesh};
use law::ErosionLaw;
use net::{BATCH, Patch, SampleMesh};
use stone::{Grain, Place};

/// The largest erosion unit, as a share of the model's diagonal.
pub(crate) const LARGEST_UNIT: f64 = 0.02;
/// In erosion units: the radius of a ball whose curvature counts as 1.
const SHARPEST_RADIUS: f32 = 10.0;
/// In erosion units: the standard deviation of the low-pass filter.
const BLUR: f32 = 1.8;
/// In erosion units: a step that could take more is done in parts, or it would overshoot.
const LARGEST_BITE: f32 = 3.0;
/// Shadows move slowly, so in a steady wind they are cast once in this many bites.
const SHADOW_LIFE: usize = 8;
/// A ray that meets the surface more obliquely is treated as if at this cosine.
const MIN_COSINE: f32 = 0.35;

/// A model at one moment of its weathering.
#[derive(Clone, Debug)]
pub(crate) struct Weathering {
    subject: Arc<Subject>,
    /// How far each sample has sunk along its ray, in the unit frame.
    worn: Vec<f32>,
    shadows: Option<Shadows>,
}

/// What no step changes. Lengths are in the unit frame, and lists have an entry for each sample.
#[derive(Debug)]
struct Subject {
    map: DisplacementMap,
    net: SampleMesh,
    start: Vec<Vec3A>,
    outward: Vec<Vec3A>,
    laws: Vec<ErosionLaw>,
    /// Inward, then outward.
    room: [Vec<f32>; 2],
    unit: f32,
    spacing: f32,
    bites: usize,
}

#[derive(Clone, Debug)]
struct Shadows {
    wind: Vec3A,
    age: usize,
    exposure: Arc<Vec<f32>>,
}

impl Weathering {
    /// `unit` is the erosion unit in the model's own units.
    pub fn new(map: &DisplacementMap, stone: &Stone, unit: f64) -> Result<Self, StoneError> {
        stone.check(&map.paint, &mut Vec::new())?;
        let surface = map.unit_surface();
        let grains = grains(map, &surface, stone, unit);
        let laws: Vec<ErosionLaw> = grains.iter().map(|grain| grain.law).collect();
        let bites = (laws.iter().map(ErosionLaw::fastest).fold(1.0, f32::max) / LARGEST_BITE).ceil()
            as usize;

        let (samples, unit) = (map.depths.len(), (unit / map.frame.size) as f32);
        let spacing = displacement::spacing(surface.area() as f32, samples).max(1e-6);
        let net = SampleMesh::new(samples, surface.triangles.clone(), BLUR * unit / spacing);
        let outward: Vec<_> = map.rays().into_iter().map(|ray| ray.1).collect();
        let room = room::room(&net, &surface, &outward);
        let start = surface.positions.into_iter().map(Vec3A::from).collect();
        let map = DisplacementMap { paint: repainted(&map.paint, &grains), ..map.clone() };
        let subject = Subject { map, net, start, outward, laws, room, unit, spacing, bites };
        Ok(Self { subject: Arc::new(subject), worn: vec![0.0; samples], shadows: None })
    }

    /// One step, in a wind that blows toward `wind`. With none, only the ambient wind wears.
    pub fn step(&mut self, wind: DVec3) {
        let wind = (wind / wind.abs().max_element()).normalize_or_zero().as_vec3a();
        (0..self.subject.bites).for_each(|_| self.erode_once(wind));
    }

    fn erode_once(&mut self, wind: Vec3A) {
        let positions = self.positions();
        let net = &self.subject.net;
        let samples = || (0..positions.len()).into_par_iter().with_min_len(BATCH);
        let patches: Vec<Patch> = samples().map(|sample| net.patch(&positions, sample)).collect();
        let bends = net.low_pass(samples().map(|sample| patches[sample].bend).collect());
        let exposure = self.exposure(&positions, &patches, wind);

        let subject = &*self.subject;
        let scale = subject.unit / subject.bites as f32;
        let loss = |sample: usize| {
            let force = (-patches[sample].normal.dot(wind)).max(0.0) * exposure[sample];
            let curvature = bends[sample].x / bends[sample].y * SHARPEST_RADIUS * subject.unit;
            let loss = subject.laws[sample].loss(force, curvature);
            loss * scale / subject.cosine(sample, &patches[sample])
        };
        let losses = subject.net.low_pass(samples().map(loss).collect());
        self.worn.par_iter_mut().enumerate().with_min_len(BATCH).for_each(|(sample, worn)| {
            *worn = subject.sunk(sample, *worn, losses[sample], &patches[sample]);
        });
    }

    fn exposure(&mut self, positions: &[Vec3A], patches: &[Patch], wind: Vec3A) -> Arc<Vec<f32>> {
        let Subject { net, spacing, .. } = &*self.subject;
        self.shadows.take_if(|shadows| shadows.wind != wind || shadows.age == SHADOW_LIFE);
        let shadows = self.shadows.get_or_insert_with(|| {
            let exposure = match wind == Vec3A::ZERO {
                true => vec![0.0; positions.len()],
                false => shelter::exposure(net, positions, patches, wind, *spacing),
            };
            Shadows { wind, age: 0, exposure: Arc::new(exposure) }
        });
        shadows.age += 1;
        shadows.exposure.clone()
    }

    fn positions(&self) -> Vec<Vec3A> {
        let Subject { start, outward, .. } = &*self.subject;
        let samples = (start, outward, &self.worn).into_par_iter().with_min_len(BATCH);
        samples.map(|(&start, &outward, &worn)| start - outward * worn).collect()
    }

    fn unit_surface(&self) -> Mesh {
        let positions = self.positions().into_iter().map(Vec3::from).collect();
        Mesh::new(positions, self.subject.net.triangles.clone())
    }

    /// The surface as it is now.
    pub fn surface(&self) -> Mesh {
        let map = &self.subject.map;
        map.frame.restore(map.paint.applied_to(self.unit_surface()))
    }

    /// The displacement map as it is now.
    pub fn map(&self) -> DisplacementMap {
        let mut map = self.subject.map.clone();
        if self.shadows.is_some() {
            map.depths.iter_mut().zip(&self.worn).for_each(|(depth, worn)| *depth += worn);
            map.normals = displacement::vertex_normals(&self.unit_surface());
        }
        map.with_base_outside()
    }

    /// The memory that it adds to that of the state it came from.
    pub fn bytes(&self) -> usize {
        self.worn.len() * if self.shadows.is_some() { 8 } else { 200 }
    }
}

impl Subject {
    /// A loss is along the normal; along an oblique ray it is longer.
    fn cosine(&self, sample: usize, patch: &Patch) -> f32 {
        patch.normal.dot(self.outward[sample]).max(MIN_COSINE)
    }

    /// How far a sample has sunk after a loss.
    fn sunk(&self, sample: usize, worn: f32, loss: f32, patch: &Patch) -> f32 {
        // The filter hides roughness finer than itself from the law, so that is polished off here.
        let polish = (loss.abs() / patch.bend.y.sqrt()).min(0.5);
        let change = loss + polish * patch.bulge * self.cosine(sample, patch);
        let (inward, outward) = (self.room[0][sample], self.room[1][sample]);
        // Slowing down on the way to a limit leaves no crease where it is reached.
        let used =
            (worn / (if change > 0.0 { inward + 1e-12 } else { -outward - 1e-12 })).clamp(0.0, 1.0);
        (worn + change * (1.0 - used * used * used)).max(-outward).min(inward)
    }
}

/// The stone at each sample.
fn grains(map: &DisplacementMap, surface: &Mesh, stone: &Stone, unit: f64) -> Vec<Grain> {
    let (bounds, paint, atlas) = (surface.bounds(), &map.paint, Atlas::pack(&map.lattice.levels));
    let grain = |(sample, &position): (usize, &Vec3)| {
        stone.at(&Place {
            position: map.frame.to_model(position) / unit,
            in_box: (position - bounds.min) / (bounds.max - bounds.min + 1e-9),
            material: paint.material(sample).map(|material| material.name.as_str()),
            uv: paint.uvs.get(sample).copied().unwrap_or_default(),
            in_atlas: atlas.uv(map.lattice.sites[sample]),
        })
    };
    surface.positions.par_iter().enumerate().map(grain).collect()
}

/// The paint, under the colours of those stones that have one.
fn repainted(paint: &Arc<Paint>, grains: &[Grain]) -> Arc<Paint> {
    if grains.iter().all(|grain| grain.color.w == 0.0) {
        return paint.clone();
    }
    let plain = Material::default().color;
    let color = |(sample, grain): (usize, &Grain)| {
        let own =
            paint.colors.get(sample).or(paint.material(sample).map(|material| &material.color));
        grain.color.truncate() + *own.unwrap_or(&plain) * (1.0 - grain.color.w)
    };
    Arc::new(Paint {
        colors: grains.iter().enumerate().map(color).collect(),
        ..Paint::clone(paint)
    })
}
