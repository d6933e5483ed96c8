//! A surface as a coarse base mesh and, at samples on it, the depth to the surface and its normal.

mod atlas;
mod base;
mod encode;
mod error;
mod even;
mod features;
mod field;
mod frame;
mod lattice;
mod prism;
mod refine;
mod shells;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec3A};
use rayon::prelude::*;

pub(crate) use atlas::{Atlas, Chart};
pub(crate) use frame::UnitFrame;
pub(crate) use lattice::{Blend, Lattice, Site};

pub(crate) use self::error::MapError;
use super::raycast::{Raycaster, mix};
use super::{Material, Mesh, Texture};

/// The most samples that may be asked of one map.
pub(crate) const MAX_SAMPLES: usize = 4_000_000;
/// The most triangles between a map's samples: two a sample, and a margin for rounding.
pub(crate) const MAX_MAP_TRIANGLES: usize = 3 * MAX_SAMPLES;
/// The base clears the surface by this much, in the unit frame.
const CLEARANCE: f32 = 1e-5;

#[derive(Clone, Debug)]
pub(crate) struct DisplacementMap {
    pub frame: UnitFrame,
    /// In the unit frame. A sample's ray runs against the base's interpolated normal.
    pub base: Mesh,
    pub lattice: Arc<Lattice>,
    /// For each sample, in the unit frame.
    pub depths: Vec<f32>,
    /// The surface's own normal at each sample.
    pub normals: Vec<Vec3>,
    pub paint: Arc<Paint>,
}

/// How the surface looked. Each list but `materials` is empty, or has an entry for each sample.
#[derive(Clone, Debug, Default)]
pub(crate) struct Paint {
    pub materials: Vec<Material>,
    pub indices: Vec<u32>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec3>,
}

impl DisplacementMap {
    /// Each sample's point on the base, and the outward direction there.
    pub fn rays(&self) -> Vec<(Vec3A, Vec3A)> {
        self.lattice.sites.par_iter().map(|&site| ray(&self.base, &self.lattice, site)).collect()
    }

    /// The surface through the samples, bare and in the unit frame.
    pub fn unit_surface(&self) -> Mesh {
        let point = |(ray, &depth): ((Vec3A, Vec3A), &f32)| Vec3::from(ray.0 - ray.1 * depth);
        let positions = self.rays().into_iter().zip(&self.depths).map(point).collect();
        Mesh::new(positions, self.lattice.triangles())
    }

    /// The surface through the samples, with their normals and paint.
    pub fn surface(&self) -> Mesh {
        let mesh = Mesh { normals: self.normals.clone(), ..self.unit_surface() };
        self.frame.restore(self.paint.applied_to(mesh))
    }

    /// The same surface with `detail` times as many samples along each edge.
    pub fn resampled(&self, detail: f32) -> Result<Self, MapError> {
        let old = &self.lattice;
        let new = lattice(&self.base, old.levels.iter().map(|&level| level as f32 * detail))?;
        let mut normals = old.resample(&self.normals, &new);
        normals.iter_mut().for_each(|normal| *normal = normal.normalize_or(Vec3::Y));
        let paint = Arc::new(Paint {
            materials: self.paint.materials.clone(),
            indices: old.pick(&self.paint.indices, &new),
            uvs: old.pick(&self.paint.uvs, &new),
            colors: old.resample(&self.paint.colors, &new),
        });
        let (depths, base) = (old.resample(&self.depths, &new), self.base.clone());
        Ok(Self { frame: self.frame, base, lattice: Arc::new(new), depths, normals, paint })
    }

    /// The base in the model's units, with the texture coordinates of `atlas`.
    pub fn base_mesh(&self, atlas: &Atlas) -> Mesh {
        let mut mesh = Mesh::default();
        for (face, (corners, &level)) in
            (0..).zip(self.base.triangles.iter().zip(&self.lattice.levels))
        {
            mesh.triangles.push([0, 1, 2].map(|corner| 3 * face + corner));
            mesh.positions.extend(self.base.corners(*corners));
            mesh.normals.extend(corners.map(|vertex| self.base.normals[vertex as usize]));
            mesh.uvs.extend(
                [(0, 0), (level, 0), (0, level)].map(|(i, j)| atlas.uv(Site { face, i, j })),
            );
        }
        self.frame.restore(mesh)
    }

    /// Moves the base out along its normals until no sample is above it. That changes no ray.
    pub fn with_base_outside(mut self) -> Self {
        let reach = |&site: &Site| {
            let corners = self.base.triangles[site.face as usize];
            mix(corners.map(|v| self.base.normals[v as usize]), self.lattice.weights(site)).length()
        };
        let reaches: Vec<f32> = self.lattice.sites.iter().map(reach).collect();
        let needs =
            self.depths.iter().zip(&reaches).map(|(depth, r)| (CLEARANCE - depth) / r.max(0.1));
        let lift = needs.fold(0.0, f32::max);
        for (depth, reach) in self.depths.iter_mut().zip(reaches) {
            *depth = (*depth + lift * reach).max(0.0);
        }
        for (position, &normal) in self.base.positions.iter_mut().zip(&self.base.normals) {
            *position += normal * lift;
        }
        self
    }

    /// The largest distance from either surface to the other, in the model's units.
    pub fn largest_error(&self, original: &Mesh) -> Result<f64, MapError> {
        let theirs = UnitFrame::around(original)?;
        if theirs.size + theirs.center.distance(self.frame.center) > 1000.0 * self.frame.size {
            return Err(MapError::NotTheOriginal);
        }
        let (ours, theirs) = (self.unit_surface(), self.frame.shrink(original));
        let (out, back) = rayon::join(|| farthest(&ours, &theirs), || farthest(&theirs, &ours));
        Ok(f64::from(out.max(back)) * self.frame.size)
    }

    /// The share of an original's size that is saved, with both held as an engine would hold them:
    /// 32-bit positions, normals and indices, and 16 bits for a depth and each part of a normal.
    pub fn saving(&self, original: &Mesh) -> Result<f64, MapError> {
        UnitFrame::around(original)?;
        let buffers = |mesh: &Mesh| 24 * mesh.positions.len() + 12 * mesh.triangles.len();
        let ours = buffers(&self.base) + 4 * self.lattice.levels.len() + 8 * self.depths.len();
        Ok(1.0 - ours as f64 / buffers(original) as f64)
    }

    pub fn bytes(&self) -> usize {
        self.base.bytes() + self.lattice.bytes() + 16 * self.depths.len()
    }
}

impl Paint {
    pub fn material(&self, sample: usize) -> Option<&Material> {
        self.indices.get(sample).map(|&index| &self.materials[index as usize])
    }

    /// Paints a mesh whose vertices are the samples.
    pub fn applied_to(&self, mesh: Mesh) -> Mesh {
        let majority = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|sample| self.indices.get(sample as usize));
            if b == c { b } else { a }
        };
        let face_materials = mesh.triangles.iter().filter_map(majority).copied().collect();
        Mesh {
            colors: self.colors.clone(),
            materials: self.materials.clone(),
            face_materials,
            ..mesh
        }
    }
}

/// A lattice with the nearest whole levels, unless it would be too large.
pub(crate) fn lattice(base: &Mesh, levels: impl Iterator<Item = f32>) -> Result<Lattice, MapError> {
    let levels: Vec<u32> = levels.map(|level| (level.round() as u32).max(1)).collect();
    count_triangles(&levels)?;
    Ok(Lattice::new(base.positions.len(), &base.triangles, levels))
}

fn count_triangles(levels: &[u32]) -> Result<usize, MapError> {
    let triangles: f64 = levels.iter().map(|&level| f64::from(level) * f64::from(level)).sum();
    if triangles > MAX_MAP_TRIANGLES as f64 {
        return Err(MapError::TooManyTriangles { triangles, limit: MAX_MAP_TRIANGLES });
    }
    Ok(triangles as usize)
}

/// How far apart samples are if they cover an area evenly.
pub(super) fn spacing(area: f32, samples: usize) -> f32 {
    (area / samples as f32 / 0.75f32.sqrt()).sqrt()
}

fn ray(base: &Mesh, lattice: &Lattice, site: Site) -> (Vec3A, Vec3A) {
    let (corners, weights) = (base.triangles[site.face as usize], lattice.weights(site));
    let normals = corners.map(|vertex| Vec3A::from(base.normals[vertex as usize]));
    (mix(base.corners(corners), weights).into(), mix(normals, weights).normalize_or(normals[0]))
}

/// The area-weighted normal at each vertex.
pub(super) fn vertex_normals(mesh: &Mesh) -> Vec<Vec3> {
    let mut sums = vec![Vec3::ZERO; mesh.positions.len()];
    for &corners in &mesh.triangles {
        let [a, b, c] = mesh.corners(corners);
        corners.iter().for_each(|&vertex| sums[vertex as usize] += (b - a).cross(c - a));
    }
    sums.into_iter().map(|sum| sum.normalize_or(Vec3::Y)).collect()
}

/// The colour of the pixel at a texture coordinate.
pub(super) fn texel(image: &Texture, uv: Vec2) -> Vec3 {
    let index = |share: f32, count: u32| {
        ((share.rem_euclid(1.0) * count as f32) as u32).min(count - 1) as usize
    };
    let row = image.height as usize - 1 - index(uv.y, image.height);
    let [red, green, blue, _] = image.pixels[row * image.width as usize + index(uv.x, image.width)];
    Vec3::new(red.into(), green.into(), blue.into()) / 255.0
}

/// The farthest that a corner or the middle of a triangle of `from` is from `to`.
fn farthest(from: &Mesh, to: &Mesh) -> f32 {
    let caster = Raycaster::new(to);
    let mut used = vec![false; from.positions.len()];
    from.triangles.iter().flatten().for_each(|&vertex| used[vertex as usize] = true);
    let corners = from.positions.par_iter().zip(used).filter(|(_, used)| *used).map(|(&p, _)| p);
    let middles = from.triangles.par_iter().map(|&t| mix(from.corners(t), Vec3::splat(1.0 / 3.0)));
    let distance =
        |point: Vec3| caster.nearest(point.into(), |_| true).map_or(0.0, |hit| hit.distance);
    corners.chain(middles).map(distance).reduce(|| 0.0, f32::max)
}
