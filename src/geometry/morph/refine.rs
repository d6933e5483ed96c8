//! Gauss-Newton steps toward the blended edge lengths and fold angles.
//!
//! No closed surface has exactly those measures. Errors count by their squares while they are
//! small and by their size beyond that, so a crumpled spot doesn't spoil the skin around it.

use glam::DVec3;

use super::error::MorphError;
use super::hinge::{Hinge, wrapped};
use super::mix::Mix;
use super::normal_equations::NormalEquations;
use super::sparse::{Factor, Quadratic};
use super::surface::Surface;

const STEPS: usize = 8;
/// A step that makes things worse is halved this often before it is given up.
const MAX_HALVINGS: usize = 6;
/// The cost of a radian of fold against that of doubling the edge.
const FOLD_WEIGHT: f64 = 0.045;
/// Errors beyond these, as a strain and in radians, count by their size.
const LARGE_STRAIN: f64 = 0.02;
const LARGE_FOLD: f64 = 0.1;
/// A hinge steeper than this counts for less: a sliver's angle swings at the least touch.
const STEEP: f64 = 20.0;
/// An edge counts as no shorter than this fraction of a typical triangle's size.
const SHORTEST: f64 = 0.1;
/// Strained skin is slowed in proportion, or it would buckle differently in each frame.
const DRAG: f64 = 2.0;

#[derive(Debug)]
pub(super) struct Refinement {
    edges: Measures<2>,
    folds: Measures<4>,
    guide: Factor,
}

/// Measures of `N` vertices each.
#[derive(Debug, Default)]
struct Measures<const N: usize> {
    terms: Vec<Term<N>>,
    /// For each term and pose, in that order.
    values: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Term<const N: usize> {
    vertices: [usize; N],
    /// The length of edge that it stands for.
    length: f64,
}

/// The terms, each with the value it should have in one blend.
struct Goals {
    edges: Vec<(Term<2>, f64)>,
    folds: Vec<(Term<4>, f64)>,
}

impl Refinement {
    pub fn new(surface: &Surface) -> Result<Self, MorphError> {
        let (edges, folds) = (Measures::of_edges(surface), Measures::of_folds(surface));
        let mut guide = Quadratic::new(surface.vertex_count());
        let mut pins = vec![1.0; surface.vertex_count()];
        for &Term { vertices: [a, b], length } in &edges.terms {
            guide.add_square(length.recip(), [(a, 1.0), (b, -1.0)]);
            pins[a] = length.recip();
        }
        for component in surface.components.groups() {
            guide.add_square(pins[component[0]], [(component[0], 1.0)]);
        }
        Ok(Self { edges, folds, guide: guide.factor()? })
    }

    pub fn improve(&self, surface: &Surface, mix: &Mix, mut points: Vec<DVec3>) -> Vec<DVec3> {
        let length = |lengths: &[f64]| mix.sum(|pose| lengths[pose]).max(0.0);
        let angle = |angles: &[f64]| angles[0] + mix.sum(|pose| wrapped(angles[pose] - angles[0]));
        let poses = surface.poses.len();
        let goals =
            Goals { edges: self.edges.goals(poses, length), folds: self.folds.goals(poses, angle) };
        let mut cost = goals.cost(&points);
        for _ in 0..STEPS {
            let step = goals.linearise(&points).solve(&self.guide);
            let mut tries = (0..=MAX_HALVINGS).map(|halvings| {
                let scale = f64::from(1 << halvings).recip();
                let moved: Vec<_> = points.iter().zip(&step).map(|(p, s)| p + s * scale).collect();
                (goals.cost(&moved), moved)
            });
            let Some(better) = tries.find(|tried| tried.0 < cost) else { break };
            (cost, points) = better;
        }
        points
    }

    pub fn bytes(&self) -> usize {
        8 * (self.edges.values.len() + self.folds.values.len()) + self.guide.bytes()
    }
}

impl Measures<2> {
    fn of_edges(surface: &Surface) -> Self {
        let typical = (surface.areas.iter().sum::<f64>() / surface.areas.len() as f64).sqrt();
        let mut edges = Self::default();
        for &[a, b] in &surface.edges {
            let lengths = surface.poses.iter().map(|points| points[a].distance(points[b]));
            let mean = lengths.clone().sum::<f64>() / surface.poses.len() as f64;
            edges.terms.push(Term { vertices: [a, b], length: mean.max(SHORTEST * typical) });
            edges.values.extend(lengths);
        }
        edges
    }
}

impl Measures<4> {
    /// Leaves out the hinges that have no angle in some pose.
    fn of_folds(surface: &Surface) -> Self {
        let mut folds = Self::default();
        for &vertices @ [a, b, c, d] in &surface.hinges {
            let sound =
                |p: &Vec<DVec3>| [c, d].iter().all(|&v| surface.spans_plane([p[a], p[b], p[v]]));
            if surface.poses.iter().all(sound) {
                let hinges = surface.poses.iter().map(|points| Hinge::new(vertices, points));
                let length = hinges.clone().map(|hinge| hinge.length()).sum::<f64>();
                let steepness = hinges.clone().map(|h| h.steepness() / STEEP).fold(0.0, f64::max);
                let length = length / surface.poses.len() as f64 / (1.0 + steepness * steepness);
                folds.terms.push(Term { vertices, length });
                folds.values.extend(hinges.map(|hinge| hinge.angle()));
            }
        }
        folds
    }
}

impl<const N: usize> Measures<N> {
    fn goals(&self, poses: usize, blend: impl Fn(&[f64]) -> f64) -> Vec<(Term<N>, f64)> {
        self.terms.iter().copied().zip(self.values.chunks(poses).map(blend)).collect()
    }
}

impl Goals {
    fn cost(&self, points: &[DVec3]) -> f64 {
        let edges = self.edges.iter().map(|&(Term { vertices: [a, b], length }, goal)| {
            length * penalty((points[a].distance(points[b]) - goal) / length, LARGE_STRAIN)
        });
        let folds = self.folds.iter().map(|&(Term { vertices, length }, goal)| {
            let (error, _) = chord(Hinge::new(vertices, points).angle() - goal);
            FOLD_WEIGHT * length * penalty(error, LARGE_FOLD)
        });
        edges.chain(folds).sum()
    }

    fn linearise(&self, points: &[DVec3]) -> NormalEquations {
        let mut equations = NormalEquations::new(points.len());
        for &(Term { vertices: [a, b], length }, goal) in &self.edges {
            let (direction, now) = (points[a] - points[b]).normalize_and_length();
            let strain = (now - goal) / length;
            let stiffness = (softening(strain, LARGE_STRAIN) * length).recip();
            let drag = DRAG * strain.abs() * stiffness;
            equations.add_edge([a, b], direction, now - goal, [stiffness, drag]);
        }
        for &(Term { vertices, length }, goal) in &self.folds {
            let hinge = Hinge::new(vertices, points);
            let (error, slope) = chord(hinge.angle() - goal);
            let gradient = hinge.gradient().map(|gradient| gradient * slope);
            if gradient.iter().all(|gradient| gradient.is_finite()) {
                let weight = FOLD_WEIGHT * length / softening(error, LARGE_FOLD);
                equations.add_fold(vertices, gradient, error, weight);
            }
        }
        equations
    }
}

/// The chord of an angle, and its derivative. Unlike the angle, it pulls neither way at 180°.
fn chord(angle: f64) -> (f64, f64) {
    let (sine, cosine) = libm::sincos(angle / 2.0);
    (2.0 * sine, cosine)
}

/// The pseudo-Huber loss.
fn penalty(error: f64, large: f64) -> f64 {
    2.0 * error * error / (1.0 + softening(error, large))
}

/// How many times less an error pulls under `penalty` than under its square.
fn softening(error: f64, large: f64) -> f64 {
    (1.0 + (error / large) * (error / large)).sqrt()
}
