//! Sparse symmetric systems with one unknown point for each vertex. The only file that uses faer.
//!
//! faer's supernodal factorisation picks vector instructions at run time, so its rounding depends
//! on the processor. The simplicial one is plain scalar code on one thread.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use glam::DVec3;

/// Multiplications in one factorisation. A surface of a million triangles needs far fewer; only
/// triangles that join vertices at random come near it.
const MAX_FACTOR_WORK: f64 = 1e11;

/// A quadratic form, built up as a sum of squares.
pub(super) struct Quadratic {
    len: usize,
    /// Column, row and value; an entry off the diagonal stands for its mirror image too.
    entries: Vec<(u32, u32, f64)>,
}

impl Quadratic {
    pub fn new(len: usize) -> Self {
        Self { len, entries: Vec::new() }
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
    pub fn factor(self) -> Result<Factor, String> {
        self.factor_within(MAX_FACTOR_WORK)
    }

    fn factor_within(mut self, most_work: f64) -> Result<Factor, String> {
        let len = self.len;
        let mut place: Vec<u32> = (0..len as u32).collect();
        let mut memory = MemBuffer::new(StackReq::any_of(&[
            amd::order_scratch::<u32>(len, self.entries.len()),
            simplicial::factorize_simplicial_symbolic_cholesky_scratch::<u32>(len),
            simplicial::factorize_simplicial_numeric_llt_scratch::<u32, f64>(len),
        ]));
        let stack = MemStack::new(&mut memory);
        let unordered = self.upper_triangle(&place);
        let control = amd::Control::default();
        amd::order(&mut vec![0; len], &mut place, unordered.pattern(), control, stack)
            .ok()
            .filter(|work| work.n_mult_subs_ldl <= most_work)
            .ok_or("the mesh's triangles are too tangled to solve for: they form no surface")?;
        let lower = self.upper_triangle(&place).cholesky(stack);
        let lower = lower.ok_or("the mesh's triangles differ too much in size to solve for")?;
        Ok(Factor { place, lower })
    }

    /// Renumbers the unknowns, and sums the entries that fall together.
    fn upper_triangle(&mut self, place: &[u32]) -> Columns {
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
        let start = |column| self.entries.partition_point(|entry| entry.0 < column) as u32;
        Columns {
            starts: (0..=self.len as u32).map(start).collect(),
            rows: self.entries.iter().map(|entry| entry.1).collect(),
            values: self.entries.iter().map(|entry| entry.2).collect(),
        }
    }
}

/// A square matrix, stored column by column.
#[derive(Debug)]
struct Columns {
    starts: Vec<u32>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

impl Columns {
    fn pattern(&self) -> SymbolicSparseColMatRef<'_, u32> {
        let len = self.starts.len() - 1;
        SymbolicSparseColMatRef::new_checked(len, len, &self.starts, None, &self.rows)
    }

    fn cholesky(&self, stack: &mut MemStack) -> Option<Self> {
        let (pattern, len) = (self.pattern(), self.starts.len() - 1);
        let (mut tree, mut counts) = (vec![0; len], vec![0; len]);
        let tree =
            simplicial::prefactorize_symbolic_cholesky(&mut tree, &mut counts, pattern, stack);
        let shape =
            simplicial::factorize_simplicial_symbolic_cholesky(pattern, tree, &counts, stack)
                .ok()?;
        let mut values = vec![0.0; shape.len_val()];
        let matrix = SparseColMatRef::new(pattern, &self.values);
        let exact = Default::default();
        simplicial::factorize_simplicial_numeric_llt(&mut values, matrix, exact, &shape, stack)
            .ok()?;
        Some(Self { starts: shape.col_ptr().to_vec(), rows: shape.row_idx().to_vec(), values })
    }

    /// The diagonal entry of a column of a lower triangle, and the entries below it.
    fn column(&self, column: usize) -> (f64, impl Iterator<Item = (usize, f64)>) {
        let (start, end) = (self.starts[column] as usize, self.starts[column + 1] as usize);
        let below = self.rows[start + 1..end].iter().zip(&self.values[start + 1..end]);
        (self.values[start], below.map(|(&row, &value)| (row as usize, value)))
    }
}

/// A Cholesky factor.
#[derive(Debug)]
pub(super) struct Factor {
    /// Each unknown's position in the order of elimination.
    place: Vec<u32>,
    lower: Columns,
}

impl Factor {
    /// Solves for all three coordinates in one pass over the factor.
    pub fn solve(&self, right_side: &[DVec3]) -> Vec<DVec3> {
        let mut points = vec![DVec3::ZERO; right_side.len()];
        for (&place, &value) in self.place.iter().zip(right_side) {
            points[place as usize] = value;
        }
        for column in 0..points.len() {
            let (diagonal, below) = self.lower.column(column);
            let point = points[column] * diagonal.recip();
            points[column] = point;
            below.for_each(|(row, value)| points[row] -= point * value);
        }
        for column in (0..points.len()).rev() {
            let (diagonal, below) = self.lower.column(column);
            let known: DVec3 = below.map(|(row, value)| points[row] * value).sum();
            points[column] = (points[column] - known) * diagonal.recip();
        }
        self.place.iter().map(|&place| points[place as usize]).collect()
    }

    pub fn bytes(&self) -> usize {
        12 * self.lower.values.len() + 8 * self.place.len()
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
        assert!(springs().factor_within(10.0).is_ok());
        assert!(springs().factor_within(9.0).unwrap_err().contains("too tangled"));
    }
}
