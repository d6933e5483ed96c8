//! Makes a displacement map of a mesh: finds a base, deals out samples, and casts their rays.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec3A};
use rayon::prelude::*;

use super::base::find_base;
use super::error::MapError;
use super::shells::Shells;
use super::{DisplacementMap, Paint, UnitFrame, ray};
use crate::geometry::raycast::{Hit, Raycaster, mix};
use crate::geometry::{Material, Mesh};

/// A vertex normal further than this cosine from its face's is across a crease, and is not used.
const SMOOTH_COSINE: f32 = 0.9;
/// A ray that starts this near to the surface is on it, whichever way that faces.
const TOUCHING: f32 = 1e-6;

impl DisplacementMap {
    /// Takes about `samples` samples, in a shell as thick as the share `shell` of the diagonal.
    pub fn encode(input: &Mesh, samples: usize, shell: f32) -> Result<Self, MapError> {
        let frame = UnitFrame::around(input)?;
        let shells = Shells::new(input, frame);
        let area = shells.mesh.area() as f32;
        if area < 1e-9 {
            return Err(MapError::NoArea);
        }
        let base = find_base(&shells, shell / 2.0, super::spacing(area, samples));
        let covered: f32 = base.covered.iter().sum();
        let level = |area: &f32| (2.0 * samples as f32 * area / covered).sqrt();
        let lattice = super::lattice(&base.mesh, base.covered.iter().map(level))?;

        let surface = Surface::new(input, &shells);
        let sample = |&site: &super::Site| {
            surface.find(ray(&base.mesh, &lattice, site), shell, base.shell[site.face as usize])
        };
        let hits: Vec<Hit> = lattice.sites.par_iter().map(sample).collect();
        let normals = hits.par_iter().map(|hit| surface.normal(hit)).collect();
        let depths = hits.iter().map(|hit| hit.distance).collect();
        let (lattice, paint) = (Arc::new(lattice), Arc::new(surface.paint(&hits)));
        Ok(Self { frame, base: base.mesh, lattice, depths, normals, paint }.with_base_outside())
    }
}

/// The mesh being sampled.
struct Surface<'a> {
    input: &'a Mesh,
    shells: &'a Shells,
    caster: Raycaster<'a>,
    smooth_normals: Vec<Vec3>,
}

impl<'a> Surface<'a> {
    fn new(input: &'a Mesh, shells: &'a Shells) -> Self {
        let smooth_normals = super::vertex_normals(&shells.mesh);
        Self { input, shells, caster: Raycaster::new(&shells.mesh), smooth_normals }
    }

    /// Where a base point's inward ray meets its own shell, at most `reach` either way.
    fn find(&self, (origin, outward): (Vec3A, Vec3A), reach: f32, shell: u32) -> Hit {
        let is_own = |triangle: usize| self.shells.shell[triangle] == shell;
        let accept =
            |hit: &Hit| is_own(hit.triangle) && (hit.from_front || hit.distance.abs() < TOUCHING);
        self.caster.cast((origin, -outward), [reach; 2], accept).unwrap_or_else(|| {
            // The ray passed beside an open border, or beside a sliver.
            let hit = self.caster.nearest(origin, is_own).expect("a shell has a triangle");
            let point = Vec3A::from(mix(self.corners(&hit), hit.weights));
            Hit { distance: outward.dot(origin - point), ..hit }
        })
    }

    fn corners(&self, hit: &Hit) -> [Vec3; 3] {
        self.shells.mesh.corners(self.shells.mesh.triangles[hit.triangle])
    }

    /// Interpolates a list with an entry for each of the input's vertices.
    fn attribute<T: super::Blend>(&self, values: &[T], hit: &Hit) -> Option<T> {
        let corners = self.shells.sources[hit.triangle].1;
        (!values.is_empty()).then(|| mix(corners.map(|v| values[v as usize]), hit.weights))
    }

    fn normal(&self, hit: &Hit) -> Vec3 {
        let [a, b, c] = self.corners(hit);
        let smooth =
            self.shells.mesh.triangles[hit.triangle].map(|v| self.smooth_normals[v as usize]);
        let flat = (b - a).cross(c - a).normalize_or(smooth[0]);
        let given = self.attribute(&self.input.normals, hit).and_then(Vec3::try_normalize);
        given.filter(|normal| normal.dot(flat) > 0.0).unwrap_or_else(|| {
            let corners = smooth.map(|n| if n.dot(flat) > SMOOTH_COSINE { n } else { flat });
            mix(corners, hit.weights).normalize_or(flat)
        })
    }

    fn paint(&self, hits: &[Hit]) -> Paint {
        let Mesh { materials, face_materials, uvs, colors, .. } = self.input;
        let index = |hit: &Hit| face_materials.get(self.shells.sources[hit.triangle].0 as usize);
        let indices: Vec<u32> = hits.iter().filter_map(index).copied().collect();
        let uvs: Vec<Vec2> = hits.iter().filter_map(|hit| self.attribute(uvs, hit)).collect();
        let mut colors: Vec<_> =
            hits.iter().filter_map(|hit| self.attribute(colors, hit)).collect();
        // Samples are shared across the texture's seams, so it becomes their colours.
        if !uvs.is_empty() && materials.iter().any(|material| material.texture.is_some()) {
            let color = |(sample, &index): (usize, &u32)| {
                let Material { color, texture, .. } = &materials[index as usize];
                let texel = texture.as_ref().map_or(Vec3::ONE, |t| super::texel(t, uvs[sample]));
                texel * *colors.get(sample).unwrap_or(color)
            };
            colors = indices.iter().enumerate().map(color).collect();
        }
        let plain = |material: &Material| Material { texture: None, ..material.clone() };
        Paint { materials: materials.iter().map(plain).collect(), indices, uvs, colors }
    }
}
