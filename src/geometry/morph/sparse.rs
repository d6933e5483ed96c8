//! Sparse symmetric systems with one unknown point for each vertex.

use glam::DVec3;

use super::cholesky::SparseMatrix;
use super::error::MorphError;

/// Multiplications in one factorisation. A surface of a million triangles needs far fewer; only
/// triangles that join vertices at random come near it.
const MAX_FACTOR_WORK: u64 = 100_000_000_000;

/// A quadratic form, built up as a sum of squares.
pub(super) struct Quadratic {
    len: usize,
    /// Column, row and value; an entry off the diagonal stands for its mirror image too.
    entries: Vec<(u32, u32, f64)>,
}

impl Quadratic {
    pub fn new(len: usize) -> Self {
        // The ordering expects every diagonal entry.
        Self { len, entries: (0..len as u32).map(|index| (index, index, 0.0)).collect() }
    }

    /// Adds `weight` times the square of a combination of distinct unknowns.
    pub fn add_square<const N: usize>(&mut self, weight: f64, terms: [(usize, f64); N]) {
        for (index, &(a, first)) in terms.iter().enumerate() {
            for &(b, second) in &terms[index..] {
                self.entries.push((a as u32, b as u32, weight * first * second));
            }
        }
    }

    /// Factors the form, which must be positive definite.
    pub fn factor(self) -> Result<Factor, MorphError> {
        self.factor_within(MAX_FACTOR_WORK)
    }

    fn factor_within(mut self, max_work: u64) -> Result<Factor, MorphError> {
        let unmoved: Vec<u32> = (0..self.len as u32).collect();
        let (place, work) = self.upper_triangle(&unmoved).elimination_order();
        if work as u64 > max_work {
            return Err(MorphError::Tangled);
        }
        let lower = self.upper_triangle(&place).cholesky();
        let lower = lower.ok_or(MorphError::IllConditioned)?;
        Ok(Factor { place, lower })
    }

    /// Renumbers the unknowns, and sums the entries that fall together.
    fn upper_triangle(&mut self, place: &[u32]) -> SparseMatrix {
        for (column, row, _) in &mut self.entries {
            let (a, b) = (place[*column as usize], place[*row as usize]);
            (*column, *row) = (a.max(b), a.min(b));
        }
        self.entries.sort_by_key(|&(column, row, _)| u64::from(column) << 32 | u64::from(row));
        self.entries.dedup_by(|next, kept| {
            let same = (next.0, next.1) == (kept.0, kept.1);
            kept.2 += if same { next.2 } else { 0.0 };
            same
        });
        SparseMatrix::new(self.len, &self.entries)
    }
}

/// A Cholesky factor.
#[derive(Debug)]
pub(super) struct Factor {
    /// Each unknown's position in the order of elimination.
    place: Vec<u32>,
    lower: SparseMatrix,
}

impl Factor {
    /// Solves for all three coordinates in one pass over the factor.
    pub fn solve(&self, right_side: &[DVec3]) -> Vec<DVec3> {
        let mut points = vec![DVec3::ZERO; right_side.len()];
        for (&place, &value) in self.place.iter().zip(right_side) {
            points[place as usize] = value;
        }
        for column in 0..points.len() {
            let (diagonal, below) = self.lower.split_column(column);
            let point = points[column] * diagonal.recip();
            points[column] = point;
            below.for_each(|(row, value)| points[row] -= point * value);
        }
        for column in (0..points.len()).rev() {
            let (diagonal, below) = self.lower.split_column(column);
            let known: DVec3 = below.map(|(row, value)| points[row] * value).sum();
            points[column] = (points[column] - known) * diagonal.recip();
        }
        self.place.iter().map(|&place| points[place as usize]).collect()
    }

    pub fn bytes(&self) -> usize {
        12 * self.lower.entry_count() + 8 * self.place.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Unit springs between all of four points, the first of them tied to the origin.
    fn springs() -> Quadratic {
        let mut form = Quadratic::new(4);
        form.add_square(1.0, [(0, 1.0)]);
        for (a, b) in [(0, 1), (2, 0), (0, 3), (1, 2), (3, 1), (2, 3)] {
            form.add_square(1.0, [(a, 1.0), (b, -1.0)]);
        }
        form
    }

    #[test]
    fn a_pull_on_one_point_stretches_the_springs() {
        let pull = DVec3::new(1.0, 2.0, -4.0);
        let found = springs().factor().unwrap().solve(&[0.0, 0.0, 0.0, 1.0].map(|k| pull * k));
        for (point, expected) in found.iter().zip([1.0, 1.25, 1.25, 1.5]) {
            assert!(point.distance(pull * expected) < 1e-12);
        }
    }

    #[test]
    fn the_work_is_limited() {
        assert!(springs().factor_within(10).is_ok());
        assert_eq!(springs().factor_within(9).unwrap_err(), MorphError::Tangled);
    }
}
