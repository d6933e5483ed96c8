//! Shapes between poses of one mesh, after Chu and Lee, "Multi-resolution Mean Shift Clustering
//! Algorithm for Shape Interpolation" (2009).
//!
//! `clusters` and `parts` find the near-rigid parts, `skeleton` poses them, `poisson` adds the
//! detail, `refine` corrects edge lengths and folds, and `placement` puts the result in its place.
//! All of it runs on the caller's thread.

mod attachments;
mod attributes;
mod cache;
mod cholesky;
mod clusters;
mod contacts;
mod correspond;
mod error;
mod graph;
mod hinge;
mod mean_shift;
mod mix;
mod normal_equations;
mod parts;
mod placement;
mod poisson;
mod refine;
mod rigid_fit;
mod rotations;
mod skeleton;
mod sparse;
mod surface;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use glam::{DVec3, Vec3};

pub(crate) use self::error::MorphError;
use super::Mesh;
pub(crate) use cache::blend;
use clusters::Clusters;
pub(crate) use mix::Mix;
use placement::Placement;
use poisson::Poisson;
use refine::Refinement;
use rotations::Rotations;
use surface::Surface;

/// How far, in degrees, the triangles of a part's rigid core may turn against it.
const PART_TOLERANCE: f64 = 10.0;
const TOLERANCES: RangeInclusive<f64> = 1.0..=90.0;
/// Triangles times poses that plain mean shift accepts: its time grows with the square.
const MAX_PLAIN_SIZE: usize = 60_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Each vertex moves straight.
    Linear,
    /// Triangles turn the shorter way, after one rigid alignment of the whole.
    Poisson,
    /// Triangles turn with their near-rigid parts.
    Parts,
    /// As `Parts`, then corrected toward the blended edge lengths and folds.
    Refined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clustering {
    CoarseToFine,
    Plain,
}

/// All that can be worked out from the poses before their weights are known.
#[derive(Debug)]
struct Morph(Option<Solver>);

#[derive(Debug)]
struct Solver {
    surface: Surface,
    poisson: Poisson,
    refinement: Option<Refinement>,
    placement: Placement,
}

impl Morph {
    fn new(poses: &[&Mesh], method: Method) -> Result<Self, MorphError> {
        correspond::check(poses)?;
        if method == Method::Linear || poses[0].triangles.is_empty() {
            return Ok(Self(None));
        }
        let surface = Surface::new(poses);
        let rotations = Rotations::of_triangles(&surface);
        let parts = if method == Method::Poisson {
            surface.triangles_by_component()
        } else {
            let clusters = Clusters::new(&surface, &rotations, PART_TOLERANCE.to_radians());
            parts::cover(&surface, &rotations, clusters.coarse_to_fine())
        };
        Ok(Self(Some(Solver {
            poisson: Poisson::new(&surface, &rotations, parts)?,
            refinement: (method == Method::Refined)
                .then(|| Refinement::new(&surface))
                .transpose()?,
            placement: Placement::new(&surface),
            surface,
        })))
    }

    /// One shape. `poses` are those that this was made from.
    fn mesh(&self, poses: &[&Mesh], mix: &Mix) -> Result<Mesh, MorphError> {
        let straight = |v| mix.sum(|pose| DVec3::from(poses[pose].positions[v])).as_vec3();
        let positions = match (mix.only_pose(), &self.0) {
            (Some(pose), _) => poses[pose].positions.clone(),
            (None, Some(solver)) => solver.positions(mix),
            (None, None) => (0..poses[0].positions.len()).map(straight).collect(),
        };
        match positions.iter().all(|position| position.is_finite()) {
            true => Ok(attributes::blended_mesh(poses, mix, positions)),
            false => Err(MorphError::Overflow),
        }
    }

    /// About how much memory it holds.
    fn bytes(&self) -> usize {
        self.0.as_ref().map_or(0, |Solver { surface, poisson, refinement, .. }| {
            let shared =
                256 * surface.triangles.len() + 24 * surface.poses.len() * surface.vertex_count();
            shared + poisson.bytes() + refinement.as_ref().map_or(0, Refinement::bytes)
        })
    }
}

impl Solver {
    fn positions(&self, mix: &Mix) -> Vec<Vec3> {
        let mut points = self.poisson.shape(&self.surface, mix);
        if let Some(refinement) = &self.refinement {
            points = refinement.improve(&self.surface, mix, points);
        }
        self.placement.apply(&self.surface, mix, &mut points);
        self.surface.vertex_of.iter().map(|&vertex| points[vertex].as_vec3()).collect()
    }
}

/// The first pose, with a material for each near-rigid part. `tolerance` is in degrees.
pub(crate) fn rigid_parts(
    poses: &[&Mesh],
    tolerance: f64,
    clustering: Clustering,
) -> Result<Mesh, MorphError> {
    correspond::check(poses)?;
    if !TOLERANCES.contains(&tolerance) {
        let (min, max) = TOLERANCES.into_inner();
        return Err(MorphError::OutOfRange { name: "tolerance", value: tolerance, min, max });
    }
    if clustering == Clustering::Plain {
        check_plain_size(poses[0].triangles.len() * poses.len())?;
    }
    let surface = Surface::new(poses);
    let rotations = Rotations::of_triangles(&surface);
    let clusters = Clusters::new(&surface, &rotations, tolerance.to_radians());
    let labels = match clustering {
        Clustering::CoarseToFine => clusters.coarse_to_fine(),
        Clustering::Plain => clusters.plain(),
    };
    Ok(attributes::paint(poses[0], &surface, &parts::cover(&surface, &rotations, labels)))
}

fn check_plain_size(size: usize) -> Result<(), MorphError> {
    match size <= MAX_PLAIN_SIZE {
        true => Ok(()),
        false => Err(MorphError::TooLargeForMeanShift { triangles: size, limit: MAX_PLAIN_SIZE }),
    }
}
