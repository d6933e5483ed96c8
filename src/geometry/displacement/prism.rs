//! A base face with the rays through it, and where a point lies over such faces.

use glam::{Vec3, Vec3A};

use crate::geometry::raycast::mix;

/// Samples may lie this many times farther apart along a face than they do on average.
const MAX_STRETCH: f32 = 1.6;

pub(super) struct Prism {
    pub corners: [Vec3A; 3],
    pub directions: [Vec3A; 3],
    pub normal: Vec3A,
    pub area: f32,
    /// The gradients of the second and third corners' weights, in the face's plane.
    gradients: [Vec3A; 2],
    /// The same, tilted so that the weights are constant along the middle ray.
    tilted: [Vec3A; 2],
}

impl Prism {
    pub fn new(positions: &[Vec3], directions: &[Vec3A], face: [u32; 3]) -> Self {
        let corners @ [a, b, c] = face.map(|vertex| Vec3A::from(positions[vertex as usize]));
        let directions = face.map(|vertex| directions[vertex as usize]);
        let (normal, twice_area) = (b - a).cross(c - a).normalize_and_length();
        let scaled = normal / twice_area.max(1e-20);
        let gradients = [(c - a).cross(scaled), scaled.cross(b - a)];
        let rise = rise(mix(directions, Vec3::splat(1.0 / 3.0)), normal);
        let tilted = gradients.map(|gradient| gradient - normal * gradient.dot(rise));
        Self { corners, directions, normal, area: twice_area / 2.0, gradients, tilted }
    }

    pub fn least_cosine(&self) -> f32 {
        self.directions.into_iter().map(|d| d.dot(self.normal)).fold(1.0, f32::min)
    }

    /// The weights of the place on the face whose ray passes nearest to a point.
    pub fn foot(&self, point: Vec3A) -> Vec3 {
        let offset = point - self.corners[0];
        let ray = mix(self.directions, confined(weights(self.tilted, offset)));
        let foot = offset - rise(ray, self.normal) * offset.dot(self.normal);
        confined(weights(self.gradients, foot))
    }
}

/// The prism that best holds a point on a surface with this normal, within `reach` of its face.
/// The search starts at `first`.
pub(super) fn locate(
    prisms: &[Prism],
    point: Vec3A,
    normal: Vec3A,
    reach: f32,
    first: usize,
) -> usize {
    let mut best = (f32::MIN, first);
    for place in (first..prisms.len()).chain(0..first) {
        let prism = &prisms[place];
        let offset = point - prism.corners[0];
        let inside = weights(prism.tilted, offset).min_element();
        // A face around a corner, or on the far side of a thin part, may hold the point too.
        let near = 1.0 - offset.dot(prism.normal).abs() / reach;
        let score = inside.min(0.0) + near.min(0.0) + normal.dot(prism.normal).min(0.0);
        if score >= 0.0 {
            return place;
        }
        if score > best.0 {
            best = (score, place);
        }
    }
    best.1
}

pub(super) fn area_vector(positions: &[Vec3], corners: [u32; 3]) -> Vec3A {
    let [a, b, c] = corners.map(|vertex| Vec3A::from(positions[vertex as usize]));
    (b - a).cross(c - a) / 2.0
}

pub(super) fn longest_side(positions: &[Vec3], corners: [u32; 3]) -> f32 {
    let [a, b, c] = corners.map(|vertex| positions[vertex as usize]);
    a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)).sqrt()
}

/// The least area that earns a face enough samples along its longest side.
pub(super) fn even_area(longest_side: f32) -> f32 {
    let side = longest_side / MAX_STRETCH;
    side * side * 3f32.sqrt() / 4.0
}

/// The move along a ray that rises by 1 above a face.
fn rise(ray: Vec3A, normal: Vec3A) -> Vec3A {
    ray / ray.dot(normal).max(0.1)
}

fn weights([second, third]: [Vec3A; 2], offset: Vec3A) -> Vec3 {
    let (u, v) = (second.dot(offset), third.dot(offset));
    Vec3::new(1.0 - u - v, u, v)
}

fn confined(weights: Vec3) -> Vec3 {
    if weights.min_element() >= 0.0 {
        return weights;
    }
    let positive = weights.max(Vec3::ZERO);
    positive / positive.element_sum()
}
