//! Blends what each triangle does within its part, and joins the triangles by a Poisson solve.

use glam::{DQuat, DVec3};

use super::error::MorphError;
use super::graph::Partition;
use super::mix::{Mix, same_side};
use super::rotations::Rotations;
use super::skeleton::Skeleton;
use super::sparse::{Factor, Quadratic};
use super::surface::{Surface, area_vector};

/// Cotangent weights are kept in this range, so that slivers neither vanish nor rule.
const WEIGHTS: (f64, f64) = (0.05, 20.0);

#[derive(Debug)]
pub(super) struct Poisson {
    part_of: Vec<usize>,
    skeleton: Skeleton,
    /// For each triangle and pose, in that order.
    details: Vec<Detail>,
    /// For each triangle, the weights of the edges that leave its three corners.
    weights: Vec<[f64; 3]>,
    factor: Factor,
}

/// The polar decomposition of what remains of a triangle's transform without its part's rotation.
#[derive(Debug)]
struct Detail {
    rotation: DQuat,
    /// The triangle's first two edges, stretched but not turned. Unlike a stretch matrix, these
    /// exist for a triangle without area too.
    edges: [DVec3; 2],
}

impl Poisson {
    pub fn new(
        surface: &Surface,
        rotations: &Rotations,
        parts: Partition,
    ) -> Result<Self, MorphError> {
        let skeleton = Skeleton::new(surface, rotations, &parts);
        let mut details = Vec::with_capacity(surface.triangles.len() * surface.poses.len());
        for (triangle, &part) in parts.group_of.iter().enumerate() {
            let turns = rotations.row(triangle).iter().zip(skeleton.fitted.row(part));
            details.extend(turns.zip(&surface.poses).map(|((own, of_part), points)| {
                let [a, b, c] = surface.corners(triangle, points);
                Detail {
                    rotation: same_side(of_part.conjugate() * *own, DQuat::IDENTITY),
                    edges: [b - a, c - b].map(|edge| own.conjugate() * edge),
                }
            }));
        }
        let weights: Vec<_> = (0..surface.triangles.len()).map(|t| weights(surface, t)).collect();
        let mut form = Quadratic::new(surface.vertex_count());
        for (&triangle, weights) in surface.triangles.iter().zip(&weights) {
            for ((from, to), &weight) in sides(triangle).into_iter().zip(weights) {
                if from != to {
                    form.add_square(weight, [(from, 1.0), (to, -1.0)]);
                }
            }
        }
        // Edges say nothing of where a component lies, so one vertex of each goes to the origin.
        for component in surface.components.groups() {
            form.add_square(1.0, [(component[0], 1.0)]);
        }
        Ok(Self { part_of: parts.group_of, skeleton, details, weights, factor: form.factor()? })
    }

    /// The blended shape of each component, not yet in its place.
    pub fn shape(&self, surface: &Surface, mix: &Mix) -> Vec<DVec3> {
        let posed = self.skeleton.pose(mix);
        let mut pulls = vec![DVec3::ZERO; surface.vertex_count()];
        for (triangle, details) in self.details.chunks(surface.poses.len()).enumerate() {
            let rotation = posed[self.part_of[triangle]] * mix.turn(|pose| details[pose].rotation);
            let [first, second] = [0, 1].map(|k| rotation * mix.sum(|pose| details[pose].edges[k]));
            let edges = [first, second, -first - second];
            for (side, (from, to)) in sides(surface.triangles[triangle]).into_iter().enumerate() {
                let pull = edges[side] * self.weights[triangle][side];
                pulls[to] += pull;
                pulls[from] -= pull;
            }
        }
        self.factor.solve(&pulls)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.details[..]) + self.factor.bytes()
    }
}

fn sides([a, b, c]: [usize; 3]) -> [(usize, usize); 3] {
    [(a, b), (b, c), (c, a)]
}

/// The cotangent of the angle opposite each edge, averaged over the poses by area.
fn weights(surface: &Surface, triangle: usize) -> [f64; 3] {
    let (mut cosines, mut sine) = (DVec3::ZERO, surface.tolerance * surface.tolerance);
    for points in &surface.poses {
        let [a, b, c] = surface.corners(triangle, points);
        cosines += DVec3::new((a - c).dot(b - c), (b - a).dot(c - a), (c - b).dot(a - b));
        sine += 2.0 * area_vector([a, b, c]).length();
    }
    cosines.to_array().map(|cosine| (cosine / sine).clamp(WEIGHTS.0, WEIGHTS.1))
}
