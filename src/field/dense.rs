//! The dense algebra of the solver, from faer. Its generics are slow to compile, so each is
//! called from one place.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Mat, MatMut, MatRef, Par};
use num_complex::Complex64;
use pulp::{Arch, Simd, WithSimd};

/// Up to this many vectors, one pass over a symmetric matrix is quicker than faer's blocks.
const FEW_VECTORS: usize = 6;

/// A symmetric matrix, by columns. Only its lower triangle is ever touched, so the system does
/// not have to find memory for the rest.
pub(super) struct Symmetric {
    pub order: usize,
    pub cells: Vec<f64>,
}

impl Symmetric {
    pub fn zeros(order: usize) -> Self {
        Self {
            order,
            cells: vec![0.0; order * order],
        }
    }

    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.cells[row.min(column) * self.order + row.max(column)]
    }

    pub fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.cells, self.order, self.order)
    }

    pub fn view_mut(&mut self) -> MatMut<'_, f64> {
        MatMut::from_column_major_slice_mut(&mut self.cells, self.order, self.order)
    }

    /// Eliminates the first `count` unknowns. The leading block becomes its Cholesky factor L, the
    /// block B below it becomes B L⁻ᵀ, and the last becomes the matrix of the other unknowns.
    /// `None` unless the leading block is positive definite.
    pub fn eliminate(&mut self, count: usize) -> Option<()> {
        let (mut leading, _, mut below, rest) = self.view_mut().split_at_mut(count, count);
        let scratch = cholesky_in_place_scratch::<f64>(count, Par::Seq, Default::default());
        let mut scratch = MemBuffer::new(scratch);
        let stack = MemStack::new(&mut scratch);
        cholesky_in_place(
            leading.as_mut(),
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        )
        .ok()?;
        solve_lower(leading.as_ref(), below.as_mut().transpose_mut());
        let (full, below) = (BlockStructure::Rectangular, below.as_ref());
        let lower = BlockStructure::TriangularLower;
        add_structured(
            (rest, lower),
            (below, full),
            (below.transpose(), full),
            -1.0,
        );
        Some(())
    }
}

/// The product of a symmetric matrix, given by its lower triangle, and some vectors.
pub(super) fn symmetric_product(lower: MatRef<f64>, vectors: MatRef<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(vectors.nrows(), vectors.ncols());
    if vectors.ncols() <= FEW_VECTORS {
        Arch::new().dispatch(SymmetricProduct {
            lower,
            vectors,
            product: &mut product,
        });
        return product;
    }
    let full = BlockStructure::Rectangular;
    let halves = [
        (lower, BlockStructure::TriangularLower),
        (lower.transpose(), BlockStructure::StrictTriangularUpper),
    ];
    for half in halves {
        add_structured((product.as_mut(), full), half, (vectors, full), 1.0);
    }
    product
}

/// Each column below the diagonal serves as a column and as a row.
struct SymmetricProduct<'a> {
    lower: MatRef<'a, f64>,
    vectors: MatRef<'a, f64>,
    product: &'a mut Mat<f64>,
}

impl WithSimd for SymmetricProduct<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for column in 0..self.lower.ncols() {
            let cells = &column_of(self.lower, column)[column..];
            for index in 0..self.vectors.ncols() {
                let vector = &column_of(self.vectors, index)[column..];
                let sums = &mut self.product.col_as_slice_mut(index)[column..];
                sums[0] += dot(simd, cells, vector);
                add_scaled(simd, &mut sums[1..], &cells[1..], vector[0]);
            }
        }
    }
}

/// The real and imaginary parts of a sum of real matrices with complex factors.
pub(super) fn sum_of(terms: &[(Complex64, &Mat<f64>)]) -> [Mat<f64>; 2] {
    Arch::new().dispatch(Sum(terms))
}

struct Sum<'a>(&'a [(Complex64, &'a Mat<f64>)]);

impl WithSimd for Sum<'_> {
    type Output = [Mat<f64>; 2];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (rows, columns) = self.0[0].1.shape();
        let mut parts = [Mat::zeros(rows, columns), Mat::zeros(rows, columns)];
        for column in 0..columns {
            for (factor, term) in self.0 {
                for (part, factor) in parts.iter_mut().zip([factor.re, factor.im]) {
                    if factor != 0.0 {
                        add_scaled(
                            simd,
                            part.col_as_slice_mut(column),
                            term.col_as_slice(column),
                            factor,
                        );
                    }
                }
            }
        }
        parts
    }
}

/// Every matrix of the solver is stored by columns.
#[inline(always)]
pub(super) fn column_of(matrix: MatRef<'_, f64>, index: usize) -> &[f64] {
    matrix
        .col(index)
        .try_as_col_major()
        .map_or(&[], |column| column.as_slice())
}

#[inline(always)]
fn dot<S: Simd>(simd: S, one: &[f64], other: &[f64]) -> f64 {
    let ((ours, our_rest), (theirs, their_rest)) = (S::as_simd_f64s(one), S::as_simd_f64s(other));
    // Two sums, so that neither waits for the other.
    let (mut sum, mut spare) = (simd.splat_f64s(0.0), simd.splat_f64s(0.0));
    for (&ours, &theirs) in ours.iter().zip(theirs) {
        (sum, spare) = (spare, simd.mul_add_e_f64s(ours, theirs, sum));
    }
    let rest: f64 = our_rest
        .iter()
        .zip(their_rest)
        .map(|(ours, theirs)| ours * theirs)
        .sum();
    simd.reduce_sum_f64s(simd.add_f64s(sum, spare)) + rest
}

#[inline(always)]
fn add_scaled<S: Simd>(simd: S, sums: &mut [f64], values: &[f64], factor: f64) {
    let ((sums, last_sums), (values, last_values)) =
        (S::as_mut_simd_f64s(sums), S::as_simd_f64s(values));
    let factors = simd.splat_f64s(factor);
    for (sum, &value) in sums.iter_mut().zip(values) {
        *sum = simd.mul_add_e_f64s(factors, value, *sum);
    }
    for (sum, value) in last_sums.iter_mut().zip(last_values) {
        *sum += factor * value;
    }
}

fn add_structured(
    sum: (MatMut<f64>, BlockStructure),
    left: (MatRef<f64>, BlockStructure),
    right: (MatRef<f64>, BlockStructure),
    factor: f64,
) {
    let add = Accum::Add;
    triangular::matmul(
        sum.0,
        sum.1,
        add,
        left.0,
        left.1,
        right.0,
        right.1,
        factor,
        Par::Seq,
    );
}

pub(super) fn add_product(sum: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>, factor: f64) {
    matmul(sum, Accum::Add, left, right, factor, Par::Seq);
}

pub(super) fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    add_product(product.as_mut(), left, right, 1.0);
    product
}

/// Replaces `vectors` by L⁻¹ times them.
pub(super) fn solve_lower(lower: MatRef<f64>, vectors: MatMut<f64>) {
    solve_lower_triangular_in_place(lower, vectors, Par::Seq);
}

/// Replaces `vectors` by L⁻ᵀ times them.
pub(super) fn solve_lower_transposed(lower: MatRef<f64>, vectors: MatMut<f64>) {
    solve_upper_triangular_in_place(lower.transpose(), vectors, Par::Seq);
}

/// The LU factors of a real matrix.
pub(super) struct Factors(PartialPivLu<f64>);

impl Factors {
    pub fn new(matrix: MatRef<f64>) -> Self {
        Self(matrix.partial_piv_lu())
    }

    pub fn solve(&self, vectors: MatRef<f64>) -> Mat<f64> {
        self.0.solve(vectors)
    }
}

pub(super) fn solve_complex(
    matrix: MatRef<Complex64>,
    vectors: MatRef<Complex64>,
) -> Mat<Complex64> {
    matrix.partial_piv_lu().solve(vectors)
}

/// Puts more columns to the right of a matrix.
pub(super) fn append_columns(matrix: &mut Mat<f64>, more: MatRef<f64>) {
    let old = matrix.ncols();
    matrix.resize_with(more.nrows(), old + more.ncols(), |row, column| {
        more[(row, column - old)]
    });
}
