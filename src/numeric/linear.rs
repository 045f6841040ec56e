//! Dense linear systems. The one place that names faer, whose generics are slow to compile.

use std::ops::Index;

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::solvers::{Solve, SolveLstsq};
use faer::{Accum, Mat, MatRef, Par, Side};

/// A dense matrix, stored by rows.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Matrix {
    columns: usize,
    cells: Vec<f64>,
}

impl Matrix {
    /// A matrix of no rows yet.
    pub fn with_columns(columns: usize) -> Self {
        Self {
            columns,
            cells: Vec::new(),
        }
    }

    pub fn from_fn(rows: usize, columns: usize, mut cell: impl FnMut(usize, usize) -> f64) -> Self {
        Self {
            columns,
            cells: (0..rows * columns)
                .map(|at| cell(at / columns, at % columns))
                .collect(),
        }
    }

    /// Adds a row, cut or padded with zeros to the matrix's width.
    pub fn push_row(&mut self, row: impl IntoIterator<Item = f64>) {
        let end = self.cells.len() + self.columns;
        self.cells.extend(row.into_iter().take(self.columns));
        self.cells.resize(end, 0.0);
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.cells.chunks_exact(self.columns.max(1))
    }

    fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_row_major_slice(&self.cells, self.rows().len(), self.columns)
    }

    /// AᵀA, the matrix of the normal equations.
    pub fn gram(&self) -> Self {
        let mut lower = Mat::zeros(self.columns, self.columns);
        let (full, half) = (BlockStructure::Rectangular, BlockStructure::TriangularLower);
        let matrix = self.view();
        triangular::matmul(
            &mut lower,
            half,
            Accum::Replace,
            matrix.transpose(),
            full,
            matrix,
            full,
            1.0,
            Par::Seq,
        );
        Self::from_fn(self.columns, self.columns, |row, column| {
            lower[(row.max(column), row.min(column))]
        })
    }

    /// Aᵀv.
    pub fn transposed_times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.columns];
        for (row, factor) in self.rows().zip(vector) {
            product
                .iter_mut()
                .zip(row)
                .for_each(|(sum, cell)| *sum += cell * factor);
        }
        product
    }

    pub fn mean_diagonal(&self) -> f64 {
        self.cells.iter().step_by(self.columns + 1).sum::<f64>() / self.columns as f64
    }

    /// Solves (A + shift I) x = right for a symmetric A; `None` unless the sum is positive definite.
    pub fn solve_positive(&self, shift: f64, right: &[f64]) -> Option<Vec<f64>> {
        let mut shifted = self.view().to_owned();
        (0..self.columns).for_each(|index| shifted[(index, index)] += shift);
        finite(&shifted.llt(Side::Lower).ok()?.solve(column(right)))
    }

    /// The inverse of a symmetric A; `None` unless it is positive definite.
    pub fn inverse_positive(&self) -> Option<Self> {
        let factors = self.view().llt(Side::Lower).ok()?;
        let mut inverse = Self::with_columns(self.columns);
        for index in 0..self.columns {
            let mut unit = vec![0.0; self.columns];
            unit[index] = 1.0;
            inverse.push_row(finite(&factors.solve(column(&unit)))?);
        }
        Some(inverse)
    }

    /// The x that brings A x nearest to `right`, by QR; exact for a square A. `None` if A is singular.
    pub fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let fits = right.len() == self.rows().len() && right.len() >= self.columns;
        finite(&fits.then(|| self.view().qr().solve_lstsq(column(right)))?)
    }
}

/// The cell at a row and a column.
impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.cells[row * self.columns + column]
    }
}

fn column(values: &[f64]) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(values, values.len(), 1)
}

fn finite(solution: &Mat<f64>) -> Option<Vec<f64>> {
    solution
        .col(0)
        .iter()
        .map(|&value| value.is_finite().then_some(value))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::Matrix;

    #[test]
    fn both_solvers_give_the_closed_form_regression_line() {
        let design = Matrix::from_fn(3, 2, |row, column| (row as f64).powi(column as i32));
        let heights = [6.0, 0.0, 0.0];
        let normal = design
            .gram()
            .solve_positive(0.0, &design.transposed_times(&heights));
        for line in [design.solve(&heights).unwrap(), normal.unwrap()] {
            assert!((line[0] - 5.0).abs() < 1e-12 && (line[1] + 3.0).abs() < 1e-12);
        }
    }
}
