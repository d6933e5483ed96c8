//! The Cholesky factor of a sparse matrix.
//!
//! It is written here because the crates that offer it bring dense kernels along, which take longer
//! to compile than all other dependencies together, and whose rounding depends on the processor.
//!
//! The factor `L` is found a row at a time. Row `k` solves a triangular system with the rows above
//! it, whose right side is column `k` of the matrix. Only few entries of that row are not zero, and
//! the elimination tree tells which: a column's parent is the first row below the diagonal in which
//! it has an entry, and row `k` has entries along the paths that lead from the matrix's own entries
//! up to `k`. One pass over those paths counts each column's entries, and a second fills them in.

/// A square matrix, stored column by column. The rows of a column ascend.
#[derive(Debug)]
pub(super) struct SparseMatrix {
    starts: Vec<u32>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

impl SparseMatrix {
    /// From entries of column, row and value, sorted and distinct.
    pub fn new(len: usize, entries: &[(u32, u32, f64)]) -> Self {
        let start = |column| entries.partition_point(|entry| entry.0 < column) as u32;
        Self {
            starts: (0..=len as u32).map(start).collect(),
            rows: entries.iter().map(|entry| entry.1).collect(),
            values: entries.iter().map(|entry| entry.2).collect(),
        }
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.values.len()
    }

    fn entries(&self, start: u32, end: u32) -> impl Iterator<Item = (usize, f64)> {
        let range = start as usize..end as usize;
        let entries = self.rows[range.clone()].iter().zip(&self.values[range]);
        entries.map(|(&row, &value)| (row as usize, value))
    }

    fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        self.entries(self.starts[column], self.starts[column + 1])
    }

    /// The diagonal entry of a column of a lower triangle, and the entries below it.
    pub fn split_column(&self, column: usize) -> (f64, impl Iterator<Item = (usize, f64)>) {
        let (start, end) = (self.starts[column], self.starts[column + 1]);
        (self.values[start as usize], self.entries(start + 1, end))
    }

    /// Each unknown's position in an order of elimination that keeps the factor sparse, and the
    /// multiplications that factoring then takes.
    pub fn elimination_order(&self) -> (Vec<u32>, usize) {
        let control = amd::Control::default();
        let (_, place, info) = amd::order(self.len() as u32, &self.starts, &self.rows, &control)
            .expect("the columns are sorted");
        (place, info.n_mult_subs_ldl)
    }

    /// The lower factor of the symmetric matrix whose upper triangle this is, if that is positive
    /// definite.
    pub fn cholesky(&self) -> Option<Self> {
        let mut tree = EliminationTree::new(self.len());
        let mut lower = self.empty_factor(&mut tree)?;
        let mut ends = lower.starts.clone();
        let mut remainder = vec![0.0; self.len()];
        for row in 0..self.len() {
            self.column(row).for_each(|(column, value)| remainder[column] = value);
            let mut pivot = std::mem::take(&mut remainder[row]);
            for &column in tree.row_pattern(self, row).iter().rev() {
                let (start, end) = (lower.starts[column], ends[column]);
                let diagonal = lower.values[start as usize];
                let value = std::mem::take(&mut remainder[column]) * diagonal.recip();
                for (later, entry) in lower.entries(start + 1, end) {
                    remainder[later] -= entry * value;
                }
                pivot -= value * value;
                lower.append(&mut ends[column], row, value);
            }
            lower.append(&mut ends[row], row, (pivot > 0.0).then(|| pivot.sqrt())?);
        }
        Some(lower)
    }

    /// A matrix with room for each column of the factor.
    fn empty_factor(&self, tree: &mut EliminationTree) -> Option<Self> {
        let mut counts = vec![1u32; self.len()];
        for row in 0..self.len() {
            tree.row_pattern(self, row).iter().for_each(|&column| counts[column] += 1);
        }
        let (mut starts, mut total) = (vec![0], 0u32);
        for count in counts {
            total = total.checked_add(count)?;
            starts.push(total);
        }
        Some(Self { starts, rows: vec![0; total as usize], values: vec![0.0; total as usize] })
    }

    fn append(&mut self, end: &mut u32, row: usize, value: f64) {
        (self.rows[*end as usize], self.values[*end as usize]) = (row as u32, value);
        *end += 1;
    }
}

struct EliminationTree {
    parents: Vec<Option<u32>>,
    /// The last row whose pattern reached each column.
    reached_by: Vec<usize>,
    pattern: Vec<usize>,
}

impl EliminationTree {
    fn new(len: usize) -> Self {
        Self { parents: vec![None; len], reached_by: vec![0; len], pattern: Vec::new() }
    }

    /// The columns left of the diagonal in which a row of the factor has entries, each before its
    /// descendants. Rows must be asked for in order, since the tree grows with them.
    fn row_pattern(&mut self, upper: &SparseMatrix, row: usize) -> &[usize] {
        self.pattern.clear();
        self.reached_by[row] = row;
        for (mut column, _) in upper.column(row) {
            let path_start = self.pattern.len();
            while self.reached_by[column] != row {
                self.reached_by[column] = row;
                self.pattern.push(column);
                column = *self.parents[column].get_or_insert(row as u32) as usize;
            }
            self.pattern[path_start..].reverse();
        }
        &self.pattern
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_factor_times_its_transpose_is_the_matrix() {
        // Scattered links, which leave many gaps for the factor to fill.
        const LEN: u32 = 40;
        let entry = |column: u32, row: u32| match column - row {
            0 => 50.0,
            _ if (7 * row + column * column).is_multiple_of(11) => f64::from(row % 5) - 2.5,
            _ => 0.0,
        };
        let upper = || (0..LEN).flat_map(|column| (0..=column).map(move |row| (column, row)));
        let entries = upper().map(|(column, row)| (column, row, entry(column, row)));
        let entries: Vec<_> = entries.filter(|entry| entry.2 != 0.0).collect();
        let lower = SparseMatrix::new(LEN as usize, &entries).cholesky().unwrap();
        assert!(lower.entry_count() > entries.len());
        let at = |column: u32, row: u32| {
            lower.column(column as usize).find(|e| e.0 == row as usize).map_or(0.0, |e| e.1)
        };
        for (column, row) in upper() {
            let product: f64 = (0..LEN).map(|inner| at(inner, row) * at(inner, column)).sum();
            assert!((product - entry(column, row)).abs() < 1e-12);
        }
    }

    #[test]
    fn an_indefinite_matrix_has_no_factor() {
        let matrix = |link| SparseMatrix::new(2, &[(0, 0, 1.0), (1, 0, link), (1, 1, 1.0)]);
        assert!(matrix(0.9).cholesky().is_some());
        assert!(matrix(1.0).cholesky().is_none() && matrix(f64::NAN).cholesky().is_none());
    }
}
