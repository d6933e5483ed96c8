//! Rays and nearest points on a mesh. The tolerances suit a mesh about 1 across, near the origin.

use std::time::Duration;

use glam::{Vec3, Vec3A};
use obvhs::BvhBuildParams;
use obvhs::aabb::Aabb;
use obvhs::bvh2::Bvh2;
use obvhs::bvh2::builder::build_bvh2;
use obvhs::ray::{Ray, RayHit};

use super::Mesh;

/// Boxes are this much too large, so that a ray along one's face doesn't slip past.
const PADDING: f32 = 1e-5;
/// Triangles overlap by this share of their size, so that no ray slips between two.
const OVERLAP: f32 = 1e-3;

pub(super) struct Raycaster<'a> {
    mesh: &'a Mesh,
    tree: Bvh2,
}

/// A point on a triangle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub triangle: usize,
    /// The share of each corner.
    pub weights: Vec3,
    pub distance: f32,
    /// Whether it was reached from the triangle's front.
    pub from_front: bool,
}

impl Hit {
    /// Ties go to the lower triangle, so that the shape of the tree can't change a result.
    pub fn is_nearer_than(&self, other: Option<&Self>) -> bool {
        let rank = |hit: &Self| (hit.distance.abs(), hit.triangle);
        other.is_none_or(|other| rank(self) < rank(other))
    }
}

impl<'a> Raycaster<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let padded = |&triangle| {
            let tight = Aabb::from_points(&mesh.corners(triangle).map(Vec3A::from));
            Aabb::new(tight.min - PADDING, tight.max + PADDING)
        };
        let boxes: Vec<_> = mesh.triangles.iter().map(padded).collect();
        let tree = build_bvh2(&boxes, BvhBuildParams::fastest_build(), &mut Duration::default());
        Self { mesh, tree }
    }

    fn corners(&self, triangle: usize) -> [Vec3A; 3] {
        self.mesh.corners(self.mesh.triangles[triangle]).map(Vec3A::from)
    }

    /// The accepted crossing nearest to `origin`, from `behind` it to `ahead` of it.
    pub fn cast(
        &self,
        (origin, direction): (Vec3A, Vec3A),
        [behind, ahead]: [f32; 2],
        accept: impl Fn(&Hit) -> bool,
    ) -> Option<Hit> {
        let ray = Ray::new(origin - direction * behind, direction, 0.0, behind + ahead);
        let mut best = None;
        self.tree.ray_traverse(ray, &mut RayHit::none(), |_, leaf| {
            let triangle = self.tree.primitive_indices[leaf] as usize;
            if let Some(hit) = self.crossing(triangle, origin, direction)
                && (-behind..=ahead).contains(&hit.distance)
                && hit.is_nearer_than(best.as_ref())
                && accept(&hit)
            {
                best = Some(hit);
            }
            best.map_or(f32::INFINITY, |hit| behind + hit.distance.abs() + PADDING)
        });
        best
    }

    fn crossing(&self, triangle: usize, origin: Vec3A, direction: Vec3A) -> Option<Hit> {
        let [a, b, c] = self.corners(triangle);
        let (ab, ac, offset) = (b - a, c - a, origin - a);
        let (across, along) = (direction.cross(ac), offset.cross(ab));
        let facing = ab.dot(across);
        let (u, v) = (offset.dot(across) / facing, direction.dot(along) / facing);
        let weights = Vec3::new(1.0 - u - v, u, v);
        weights.cmpge(Vec3::splat(-OVERLAP)).all().then(|| Hit {
            triangle,
            weights,
            distance: ac.dot(along) / facing,
            from_front: facing > 0.0,
        })
    }

    /// The nearest point on the accepted triangles.
    pub fn nearest(&self, point: Vec3A, accept: impl Fn(usize) -> bool) -> Option<Hit> {
        let gap = |node: u32| {
            let bounds = self.tree.nodes[node as usize].aabb();
            (point.distance(point.max(bounds.min).min(bounds.max)), node)
        };
        let mut best: Option<Hit> = None;
        let mut pending = Vec::with_capacity(64);
        pending.extend((!self.tree.nodes.is_empty()).then(|| gap(0)));
        while let Some((distance, node)) = pending.pop() {
            if best.is_some_and(|hit| hit.distance < distance) {
                continue;
            }
            let node = &self.tree.nodes[node as usize];
            if !node.is_leaf() {
                let (a, b) = (gap(node.first_index), gap(node.first_index + 1));
                pending.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
                continue;
            }
            let leaves = &self.tree.primitive_indices[node.first_index as usize..];
            for triangle in leaves[..node.prim_count as usize].iter().map(|&t| t as usize) {
                let hit = self.nearest_on(triangle, point);
                if hit.is_nearer_than(best.as_ref()) && accept(triangle) {
                    best = Some(hit);
                }
            }
        }
        best
    }

    fn nearest_on(&self, triangle: usize, point: Vec3A) -> Hit {
        let corners @ [a, b, c] = self.corners(triangle);
        let normal = (b - a).cross(c - a).normalize_or_zero();
        let from_front = normal.dot(point - a) >= 0.0;
        let hit = |weights: Vec3| {
            let distance = point.distance(mix(corners, weights));
            Hit { triangle, weights, distance, from_front }
        };
        if let Some(below) = self.crossing(triangle, point, normal) {
            return hit(below.weights);
        }
        let on_sides = [(0, 1), (1, 2), (2, 0)].map(|(from, to)| {
            let side = corners[to] - corners[from];
            let share = side.dot(point - corners[from]) / side.length_squared().max(1e-30);
            hit(Vec3::AXES[from].lerp(Vec3::AXES[to], share.clamp(0.0, 1.0)))
        });
        on_sides.into_iter().fold(on_sides[0], |a, b| if b.distance < a.distance { b } else { a })
    }
}

/// The weighted sum of three corners' values.
#[inline]
pub(super) fn mix<T>([a, b, c]: [T; 3], weights: Vec3) -> T
where
    T: std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
{
    a * weights.x + b * weights.y + c * weights.z
}
