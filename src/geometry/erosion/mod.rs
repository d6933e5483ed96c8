//! Wind erosion on a displacement map: each step deepens the map by the stone's law.
//!
//! Losses, curvature and the filters are measured in erosion units, by default thousandths of the
//! model's diagonal. So results depend neither on its units nor much on the number of samples.

mod clearance;
mod law;
mod noise;
mod sample_mesh;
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
use sample_mesh::{BATCH, Patch, SampleMesh};
use stone::{LocalStone, Place};

/// The largest erosion unit, as a share of the model's diagonal.
pub(crate) const LARGEST_UNIT: f64 = 0.02;
/// In erosion units: the radius of a ball whose curvature counts as 1.
const SHARPEST_RADIUS: f32 = 10.0;
/// In erosion units: the standard deviation of the low-pass filter.
const BLUR: f32 = 1.8;
/// In erosion units: a step that could take more is done in parts, or it would overshoot.
const MAX_SUBSTEP_LOSS: f32 = 3.0;
/// Shadows move slowly, so in a steady wind they are cast once in this many substeps.
const SHADOW_LIFE: usize = 8;
/// A ray that meets the surface more obliquely is treated as if at this cosine.
const MIN_COSINE: f32 = 0.35;

/// A model at one moment of its weathering.
#[derive(Clone, Debug)]
pub(crate) struct Weathering {
    invariants: Arc<Invariants>,
    /// How far each sample has sunk along its ray, in the unit frame.
    worn: Vec<f32>,
    shadows: Option<Shadows>,
}

/// What no step changes. Lengths are in the unit frame, and lists have an entry for each sample.
#[derive(Debug)]
struct Invariants {
    map: DisplacementMap,
    sample_mesh: SampleMesh,
    start: Vec<Vec3A>,
    outward: Vec<Vec3A>,
    laws: Vec<ErosionLaw>,
    /// Inward, then outward.
    clearance: [Vec<f32>; 2],
    unit: f32,
    spacing: f32,
    substeps: usize,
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
        let substeps = (laws.iter().map(ErosionLaw::fastest).fold(1.0, f32::max) / MAX_SUBSTEP_LOSS)
            .ceil() as usize;

        let (samples, unit) = (map.depths.len(), (unit / map.frame.size) as f32);
        let spacing = displacement::spacing(surface.area() as f32, samples).max(1e-6);
        let sample_mesh =
            SampleMesh::new(samples, surface.triangles.clone(), BLUR * unit / spacing);
        let outward: Vec<_> = map.rays().into_iter().map(|ray| ray.1).collect();
        let clearance = clearance::clearance(&sample_mesh, &surface, &outward);
        let start = surface.positions.into_iter().map(Vec3A::from).collect();
        let map = DisplacementMap { paint: repainted(&map.paint, &grains), ..map.clone() };
        let invariants = Invariants {
            map,
            sample_mesh,
            start,
            outward,
            laws,
            clearance,
            unit,
            spacing,
            substeps,
        };
        Ok(Self { invariants: Arc::new(invariants), worn: vec![0.0; samples], shadows: None })
    }

    /// One step, in a wind that blows toward `wind`. With none, only the ambient wind wears.
    pub fn step(&mut self, wind: DVec3) {
        let wind = (wind / wind.abs().max_element()).normalize_or_zero().as_vec3a();
        (0..self.invariants.substeps).for_each(|_| self.substep(wind));
    }

    fn substep(&mut self, wind: Vec3A) {
        let positions = self.positions();
        let sample_mesh = &self.invariants.sample_mesh;
        let samples = || (0..positions.len()).into_par_iter().with_min_len(BATCH);
        let patches: Vec<Patch> =
            samples().map(|sample| sample_mesh.patch(&positions, sample)).collect();
        let bends = sample_mesh.low_pass(samples().map(|sample| patches[sample].bend).collect());
        let exposure = self.exposure(&positions, &patches, wind);

        let invariants = &*self.invariants;
        let scale = invariants.unit / invariants.substeps as f32;
        let loss = |sample: usize| {
            let force = (-patches[sample].normal.dot(wind)).max(0.0) * exposure[sample];
            let curvature = bends[sample].x / bends[sample].y * SHARPEST_RADIUS * invariants.unit;
            let loss = invariants.laws[sample].loss(force, curvature);
            loss * scale / invariants.cosine(sample, &patches[sample])
        };
        let losses = invariants.sample_mesh.low_pass(samples().map(loss).collect());
        self.worn.par_iter_mut().enumerate().with_min_len(BATCH).for_each(|(sample, worn)| {
            *worn = invariants.sunk(sample, *worn, losses[sample], &patches[sample]);
        });
    }

    fn exposure(&mut self, positions: &[Vec3A], patches: &[Patch], wind: Vec3A) -> Arc<Vec<f32>> {
        let Invariants { sample_mesh, spacing, .. } = &*self.invariants;
        self.shadows.take_if(|shadows| shadows.wind != wind || shadows.age == SHADOW_LIFE);
        let shadows = self.shadows.get_or_insert_with(|| {
            let exposure = match wind == Vec3A::ZERO {
                true => vec![0.0; positions.len()],
                false => shelter::exposure(sample_mesh, positions, patches, wind, *spacing),
            };
            Shadows { wind, age: 0, exposure: Arc::new(exposure) }
        });
        shadows.age += 1;
        shadows.exposure.clone()
    }

    fn positions(&self) -> Vec<Vec3A> {
        let Invariants { start, outward, .. } = &*self.invariants;
        let samples = (start, outward, &self.worn).into_par_iter().with_min_len(BATCH);
        samples.map(|(&start, &outward, &worn)| start - outward * worn).collect()
    }

    fn unit_surface(&self) -> Mesh {
        let positions = self.positions().into_iter().map(Vec3::from).collect();
        Mesh::new(positions, self.invariants.sample_mesh.triangles.clone())
    }

    /// The surface as it is now.
    pub fn surface(&self) -> Mesh {
        let map = &self.invariants.map;
        map.frame.restore(map.paint.applied_to(self.unit_surface()))
    }

    /// The displacement map as it is now.
    pub fn map(&self) -> DisplacementMap {
        let mut map = self.invariants.map.clone();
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

impl Invariants {
    /// A loss is along the normal; along an oblique ray it is longer.
    fn cosine(&self, sample: usize, patch: &Patch) -> f32 {
        patch.normal.dot(self.outward[sample]).max(MIN_COSINE)
    }

    /// How far a sample has sunk after a loss.
    fn sunk(&self, sample: usize, worn: f32, loss: f32, patch: &Patch) -> f32 {
        // The filter hides roughness finer than itself from the law, so that is polished off here.
        let polish = (loss.abs() / patch.bend.y.sqrt()).min(0.5);
        let change = loss + polish * patch.bulge * self.cosine(sample, patch);
        let (inward, outward) = (self.clearance[0][sample], self.clearance[1][sample]);
        // Slowing down on the way to a limit leaves no crease where it is reached.
        let used =
            (worn / (if change > 0.0 { inward + 1e-12 } else { -outward - 1e-12 })).clamp(0.0, 1.0);
        (worn + change * (1.0 - used * used * used)).max(-outward).min(inward)
    }
}

/// The stone at each sample.
fn grains(map: &DisplacementMap, surface: &Mesh, stone: &Stone, unit: f64) -> Vec<LocalStone> {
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
fn repainted(paint: &Arc<Paint>, grains: &[LocalStone]) -> Arc<Paint> {
    if grains.iter().all(|grain| grain.color.w == 0.0) {
        return paint.clone();
    }
    let plain = Material::default().color;
    let color = |(sample, grain): (usize, &LocalStone)| {
        let own =
            paint.colors.get(sample).or(paint.material(sample).map(|material| &material.color));
        grain.color.truncate() + *own.unwrap_or(&plain) * (1.0 - grain.color.w)
    };
    Arc::new(Paint {
        colors: grains.iter().enumerate().map(color).collect(),
        ..Paint::clone(paint)
    })
}
