//! One unknown for each element, though it has a bottom, a top and perhaps walls.
//!
//! The metal is far thinner than a wavelength, so the faces of an element are at one potential,
//! and share its charge or current so as to store the least energy. Put it all on the bottom, and
//! let a transfer to each other face be a further unknown. Those do not depend on frequency, and
//! are eliminated once. The loss is then that of the shares so found.

use faer::{Mat, MatRef};

use super::Error;
use super::dense::{self, Symmetric};

/// The static kernel between some elements, and its loss.
pub(super) struct Condensed {
    /// The face that each transfer goes to, and the bottom that it comes from.
    transfers: Vec<(usize, usize)>,
    /// The bottom face of each element.
    bottoms: Vec<usize>,
    /// The kernel between the transfers and then the elements, with the former eliminated.
    factors: Symmetric,
    /// Between faces.
    loss: Symmetric,
}

impl Condensed {
    /// `faces` are the numbers of faces of the elements; the matrices are between faces.
    pub fn new(faces: &[usize], kernel: Symmetric, loss: Symmetric) -> Result<Self, Error> {
        let (mut transfers, mut bottoms, mut bottom) = (Vec::new(), Vec::new(), 0);
        for count in faces {
            bottoms.push(bottom);
            transfers.extend((1..*count).map(|face| (bottom + face, bottom)));
            bottom += count;
        }
        let mut factors = Symmetric::zeros(kernel.order);
        let mut field = vec![0.0; kernel.order];
        for (index, column) in factors
            .cells
            .chunks_exact_mut(kernel.order.max(1))
            .enumerate()
        {
            let (on_transfers, on_elements) = column.split_at_mut(transfers.len());
            if let Some(&(to, from)) = transfers.get(index) {
                for face in bottoms
                    .iter()
                    .copied()
                    .take_while(|&face| face < from)
                    .chain(from..kernel.order)
                {
                    field[face] = kernel.get(face, to) - kernel.get(face, from);
                }
                for (cell, &(to, from)) in on_transfers.iter_mut().zip(&transfers).skip(index) {
                    *cell = field[to] - field[from];
                }
                on_elements
                    .iter_mut()
                    .zip(&bottoms)
                    .for_each(|(cell, &face)| *cell = field[face]);
            } else {
                let element = index - transfers.len();
                for (cell, &face) in on_elements.iter_mut().zip(&bottoms).skip(element) {
                    *cell = kernel.get(face, bottoms[element]);
                }
            }
        }
        drop(kernel);
        factors.eliminate(transfers.len()).ok_or(Error::Singular)?;
        Ok(Self {
            transfers,
            bottoms,
            factors,
            loss,
        })
    }

    /// The lower triangle of the kernel between elements.
    pub fn kernel(&self) -> MatRef<'_, f64> {
        let count = self.transfers.len();
        self.factors.view().split_at(count, count).3
    }

    /// The loss kernel times some vectors: spreads them over the faces, and gathers the result.
    pub fn loss_times(&self, vectors: MatRef<f64>) -> Mat<f64> {
        let (count, columns) = (self.transfers.len(), vectors.ncols());
        let (factor, _, coupling, _) = self.factors.view().split_at(count, count);
        let mut taken_back = dense::product(coupling.transpose(), vectors);
        dense::solve_lower_transposed(factor, taken_back.as_mut());
        let mut on_faces = Mat::zeros(self.loss.order, columns);
        for column in 0..columns {
            for (element, &bottom) in self.bottoms.iter().enumerate() {
                on_faces[(bottom, column)] = vectors[(element, column)];
            }
            for (transfer, &(to, from)) in self.transfers.iter().enumerate() {
                on_faces[(to, column)] -= taken_back[(transfer, column)];
                on_faces[(from, column)] += taken_back[(transfer, column)];
            }
        }
        let field = dense::symmetric_product(self.loss.view(), on_faces.as_ref());
        let mut on_transfers = Mat::from_fn(count, columns, |transfer, column| {
            let (to, from) = self.transfers[transfer];
            field[(to, column)] - field[(from, column)]
        });
        dense::solve_lower(factor, on_transfers.as_mut());
        let mut gathered = Mat::from_fn(self.bottoms.len(), columns, |element, column| {
            field[(self.bottoms[element], column)]
        });
        dense::add_product(gathered.as_mut(), coupling, on_transfers.as_ref(), -1.0);
        gathered
    }
}
