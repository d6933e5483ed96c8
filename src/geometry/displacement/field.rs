//! Judges changes to a base mesh: the surface must stay near it, and a height field over it.
//!
//! Probes on the fine surface each belong to the base face that they lie over. A change to the base
//! deals out the probes around it again, and stands only if they all still fit.

use glam::{Vec3, Vec3A};

use super::prism::{Prism, area_vector, even_area, locate, longest_side};
use crate::geometry::Mesh;
use crate::geometry::raycast::mix;
use crate::geometry::simplify::{Collapse, LARGEST_RING};
use crate::geometry::topology::Adjacency;

/// A surface whose normal has a smaller cosine to the rays is an overhang.
const MIN_COSINE: f32 = 0.2;
/// Normals are bent toward their neighbours only while the rays meet the surface this squarely.
const EASY_COSINE: f32 = 0.35;
/// The share of the tolerance that a crease gets, so that the base's edges follow it.
const CREASE_TOLERANCE: f32 = 0.05;
const SMOOTHING_ROUNDS: usize = 8;

/// Some faces, with their corners.
type Ring = [(u32, [u32; 3])];

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub shell: u32,
    pub distance: f32,
    /// An overhang of less area is too small for the samples to show.
    pub overhang: f32,
}

/// The middle of a fine triangle, or a fine vertex, which has no area.
#[derive(Clone, Copy)]
struct Probe {
    position: Vec3A,
    normal: Vec3A,
    area: f32,
    tolerance: f32,
}

struct Face {
    probes: Vec<Probe>,
    limits: Limits,
}

pub(super) struct HeightField {
    faces: Vec<Face>,
    directions: Vec<Vec3A>,
    /// The last trial's probes, each with its place in the ring.
    dealt: Vec<(Probe, usize)>,
    prisms: Vec<Prism>,
}

impl HeightField {
    pub fn new(fine: &Mesh, on_crease: &[bool], limits: impl Fn(u32) -> Limits) -> Self {
        let face = |(triangle, &corners): (u32, &[u32; 3])| {
            let (area, limits) = (area_vector(&fine.positions, corners), limits(triangle));
            let position = mix(fine.corners(corners), Vec3::splat(1.0 / 3.0)).into();
            let (normal, area) = (area.normalize_or_zero(), area.length());
            Face {
                probes: vec![Probe { position, normal, area, tolerance: limits.distance }],
                limits,
            }
        };
        let mut faces: Vec<_> = (0..).zip(&fine.triangles).map(face).collect();
        let (rings, mut directions) = (rings(fine), Vec::new());
        for (vertex, &position) in fine.positions.iter().enumerate() {
            let normal = facing(&fine.positions, &rings[vertex]);
            directions.push(normal);
            if let Some(&(first, _)) = rings[vertex].first() {
                let face = &mut faces[first as usize];
                let share = if on_crease[vertex] { CREASE_TOLERANCE } else { 1.0 };
                let tolerance = face.limits.distance * share;
                face.probes.push(Probe { position: position.into(), normal, area: 0.0, tolerance });
            }
        }
        Self { faces, directions, dealt: Vec::new(), prisms: Vec::new() }
    }

    pub fn permit(&mut self, collapse: &Collapse) -> bool {
        let Collapse { kept, positions, ring, vanishing, .. } = *collapse;
        let direction = facing(positions, ring);
        let before = std::mem::replace(&mut self.directions[kept as usize], direction);
        let fits = self.trial(positions, ring, vanishing).is_some();
        if fits {
            vanishing.iter().for_each(|&face| self.faces[face as usize].probes = Vec::new());
            self.keep_trial(ring);
        } else {
            self.directions[kept as usize] = before;
        }
        fits
    }

    /// Deals out the probes over a ring. If they fit, gives the least cosine to the rays.
    fn trial(&mut self, positions: &[Vec3], ring: &Ring, vanishing: &[u32]) -> Option<f32> {
        let Self { faces, directions, dealt, prisms } = self;
        prisms.clear();
        prisms.extend(ring.iter().map(|face| Prism::new(positions, directions, face.1)));
        let (mut least, mut allowance) = (1.0f32, faces[ring.first()?.0 as usize].limits.overhang);
        let mut allow = |cosine: f32, area: f32| {
            if area > 0.0 {
                least = least.min(cosine);
                allowance -= if cosine < MIN_COSINE { area } else { 0.0 };
            }
            (allowance >= 0.0).then_some(())
        };
        prisms.iter().try_for_each(|prism| allow(prism.least_cosine(), prism.area))?;
        dealt.clear();
        let mut place = 0;
        for face in vanishing.iter().copied().chain(ring.iter().map(|face| face.0)) {
            for probe in &faces[face as usize].probes {
                place = locate(prisms, probe.position, probe.normal, probe.tolerance, place);
                let (prism, weights) = (&prisms[place], prisms[place].foot(probe.position));
                if probe.position.distance(mix(prism.corners, weights)) > probe.tolerance {
                    return None;
                }
                allow(
                    probe.normal.dot(mix(prism.directions, weights).normalize_or_zero()),
                    probe.area,
                )?;
                dealt.push((*probe, place));
            }
        }
        Some(least)
    }

    fn keep_trial(&mut self, ring: &Ring) {
        ring.iter().for_each(|face| self.faces[face.0 as usize].probes.clear());
        for &(probe, place) in &self.dealt {
            self.faces[ring[place].0 as usize].probes.push(probe);
        }
    }

    /// Takes new corners for some faces, if the probes fit. Faces and a vertex may be new: they
    /// are the next in number, and the vertex lies midway on the edge `between`.
    pub fn rearrange(
        &mut self,
        positions: &[Vec3],
        ring: &Ring,
        between: Option<[u32; 2]>,
    ) -> bool {
        let (faces, vertices) = (self.faces.len(), self.directions.len());
        let limits = self.faces[ring[0].0 as usize].limits;
        let added = ring.iter().filter(|face| face.0 as usize >= faces);
        self.faces.extend(added.map(|_| Face { probes: Vec::new(), limits }));
        if let Some([a, b]) = between.map(|edge| edge.map(|end| self.directions[end as usize])) {
            self.directions.push((a + b).normalize_or(a));
        }
        let fits = self.trial(positions, ring, &[]).is_some();
        if fits {
            self.keep_trial(ring);
        } else {
            self.faces.truncate(faces);
            self.directions.truncate(vertices);
        }
        fits
    }

    pub fn normals(&self) -> Vec<Vec3> {
        self.directions.iter().map(|&direction| direction.into()).collect()
    }

    pub fn shells(&self) -> Vec<u32> {
        self.faces.iter().map(|face| face.limits.shell).collect()
    }

    /// Changes from the fine mesh's numbers to the coarse one's.
    pub fn renumber(&mut self, coarse_vertex: &[u32], vertices: usize, fine_triangle: &[u32]) {
        let mut directions = vec![Vec3A::Y; vertices];
        // Backwards, since the lowest of the merged vertices holds their direction.
        for (&coarse, &direction) in coarse_vertex.iter().zip(&self.directions).rev() {
            directions[coarse as usize] = direction;
        }
        self.directions = directions;
        let mut triangles = 0..;
        self.faces
            .retain(|_| triangles.next().is_some_and(|t| fine_triangle.binary_search(&t).is_ok()));
    }

    /// Nearly parallel rays cross far below the surface, which leaves erosion room to work.
    pub fn smooth_directions(&mut self, base: &Mesh) {
        let rings = rings(base);
        let vertices =
            (0..base.positions.len()).filter(|&vertex| rings[vertex].len() <= LARGEST_RING);
        for vertex in (0..SMOOTHING_ROUNDS).flat_map(|_| vertices.clone()) {
            let (ring, before) = (&rings[vertex], self.directions[vertex]);
            let others = ring.iter().flat_map(|face| face.1).filter(|&v| v as usize != vertex);
            let pull = |other: u32| {
                let distance = base.positions[vertex].distance(base.positions[other as usize]);
                self.directions[other as usize] / distance.max(1e-9)
            };
            let mean = others.map(pull).sum::<Vec3A>().normalize_or(before);
            let Some(cosine) = self.trial(&base.positions, ring, &[]) else { continue };
            let fits = [0.8, 0.3].into_iter().any(|share| {
                self.directions[vertex] = before.lerp(mean, share).normalize_or(before);
                self.trial(&base.positions, ring, &[]) >= Some(cosine.min(EASY_COSINE))
            });
            if fits {
                self.keep_trial(ring);
            } else {
                self.directions[vertex] = before;
            }
        }
    }

    /// The face's own area, stretched by the slopes over it. Adding up the probes would be noisy.
    pub fn covered(&self, base: &Mesh, face: usize, corners: [u32; 3]) -> f32 {
        let prism = Prism::new(&base.positions, &self.directions, corners);
        let probes = &self.faces[face].probes;
        let area: f32 = probes.iter().map(|probe| probe.area).sum();
        let shadow: f32 =
            probes.iter().map(|probe| probe.area * probe.normal.dot(prism.normal)).sum();
        let stretch = if shadow > 0.0 { (area / shadow).min(1.0 / MIN_COSINE) } else { 1.0 };
        (prism.area * stretch).max(even_area(longest_side(&base.positions, corners)))
    }
}

/// The faces around each vertex.
fn rings(mesh: &Mesh) -> Adjacency<(u32, [u32; 3])> {
    let corners = (0..).zip(&mesh.triangles).flat_map(|(face, &t)| t.map(|v| (v, (face, t))));
    Adjacency::new(mesh.positions.len(), corners)
}

/// A direction from which a ring's faces are all seen from the front.
fn facing(positions: &[Vec3], ring: &Ring) -> Vec3A {
    let areas = || ring.iter().map(|face| area_vector(positions, face.1));
    let total: f32 = areas().map(Vec3A::length).sum();
    let worst = |direction: Vec3A| {
        let normals =
            areas().filter(|area| area.length() > 1e-3 * total).map(Vec3A::normalize_or_zero);
        let pairs = normals.map(|normal| (normal, normal.dot(direction)));
        pairs.fold((direction, 1.0), |a, b| if b.1 < a.1 { b } else { a })
    };
    // The best direction is toward the point nearest the origin in the hull of the normals.
    let mut point = areas().sum::<Vec3A>() / total.max(1e-30);
    let mut best = (Vec3A::Y, f32::MIN);
    for _ in 0..12 {
        let direction = point.normalize_or(Vec3A::Y);
        let (normal, cosine) = worst(direction);
        if cosine > best.1 {
            best = (direction, cosine);
        }
        if cosine > 0.9 || cosine > point.length() - 0.02 {
            break;
        }
        let toward = normal - point;
        point += toward * (-point.dot(toward) / toward.length_squared().max(1e-12)).clamp(0.0, 1.0);
    }
    best.0
}
