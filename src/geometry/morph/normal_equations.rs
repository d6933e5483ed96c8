//! The linear system of one Gauss-Newton step, solved by conjugate gradients.
//!
//! It changes with every step, and factoring it would take most of a frame's time. The iteration
//! is guided instead by a matrix that treats all directions alike, and so fits every pose.

use glam::DVec3;

use super::sparse::Factor;

const ITERATIONS: usize = 20;
/// This much of the guide is added to the system. It keeps limbs from drifting off their pose.
const DAMPING: f64 = 0.002;

pub(super) struct NormalEquations {
    springs: Vec<Spring>,
    folds: Vec<([u32; 4], [DVec3; 4])>,
    forces: Vec<DVec3>,
}

struct Spring {
    ends: [u32; 2],
    /// The direction, times the root of the stiffness along it.
    along: DVec3,
    /// A further stiffness in all directions.
    drag: f64,
}

impl NormalEquations {
    pub fn new(vertex_count: usize) -> Self {
        Self { springs: Vec::new(), folds: Vec::new(), forces: vec![DVec3::ZERO; vertex_count] }
    }

    /// Asks an edge to shorten by `excess`. `direction` points to its first end.
    pub fn add_edge(&mut self, ends: [usize; 2], direction: DVec3, excess: f64, weights: [f64; 2]) {
        let [stiffness, drag] = weights;
        self.forces[ends[0]] -= direction * (excess * stiffness);
        self.forces[ends[1]] += direction * (excess * stiffness);
        let along = direction * stiffness.sqrt();
        self.springs.push(Spring { ends: ends.map(|end| end as u32), along, drag });
    }

    /// Asks a measure of four vertices to fall by `excess`.
    pub fn add_fold(&mut self, at: [usize; 4], gradient: [DVec3; 4], excess: f64, weight: f64) {
        for (vertex, slope) in at.into_iter().zip(gradient) {
            self.forces[vertex] -= slope * (excess * weight);
        }
        self.folds.push((at.map(|vertex| vertex as u32), gradient.map(|g| g * weight.sqrt())));
    }

    /// How far to move each vertex.
    pub fn solve(&self, guide: &Factor) -> Vec<DVec3> {
        let dot = |a: &[DVec3], b: &[DVec3]| a.iter().zip(b).map(|(a, b)| a.dot(*b)).sum::<f64>();
        let mut residual = self.forces.clone();
        let mut step = vec![DVec3::ZERO; residual.len()];
        // `guided` is the guide times the direction, which the same recurrence gives for free.
        let (mut direction, mut guided) = (step.clone(), step.clone());
        let mut previous = f64::INFINITY;
        for _ in 0..ITERATIONS {
            let guess = guide.solve(&residual);
            let size = dot(&guess, &residual);
            let kept = size / std::mem::replace(&mut previous, size);
            direction.iter_mut().zip(&guess).for_each(|(old, new)| *old = new + *old * kept);
            guided.iter_mut().zip(&residual).for_each(|(old, new)| *old = new + *old * kept);
            let mut response: Vec<_> = guided.iter().map(|force| force * DAMPING).collect();
            self.respond(&direction, &mut response);
            let distance = size / dot(&direction, &response);
            if !(distance > 0.0 && distance.is_finite()) {
                break;
            }
            step.iter_mut().zip(&direction).for_each(|(step, way)| *step += way * distance);
            residual.iter_mut().zip(&response).for_each(|(left, met)| *left -= met * distance);
        }
        step
    }

    /// Adds the system's matrix times a motion.
    fn respond(&self, motion: &[DVec3], response: &mut [DVec3]) {
        for &Spring { ends: [a, b], along, drag } in &self.springs {
            let apart = motion[a as usize] - motion[b as usize];
            let force = along * along.dot(apart) + apart * drag;
            response[a as usize] += force;
            response[b as usize] -= force;
        }
        for (vertices, gradient) in &self.folds {
            let terms = || vertices.iter().map(|&vertex| vertex as usize).zip(gradient);
            let change: f64 = terms().map(|(vertex, slope)| slope.dot(motion[vertex])).sum();
            terms().for_each(|(vertex, slope)| response[vertex] += slope * change);
        }
    }
}
