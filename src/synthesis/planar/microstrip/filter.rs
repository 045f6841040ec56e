//! A symmetric cascade of sections between two feed lines.

use num_complex::Complex64;

use super::section::{Section, hyperbolics};
use crate::circuit::two_port::{Chain, Scattering};
use crate::synthesis::planar::line::{Board, Mode, Strip};

/// Stands in for zero, where the response is 0/0.
pub(super) const LOWEST_HZ: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Feed {
    pub strip: Strip,
    pub length_m: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Filter {
    pub order: usize,
    /// The sections from the input up to and including the middle; the rest mirror them.
    pub half: Vec<Section>,
    pub feed: Option<Feed>,
    pub impedance_ohm: f64,
}

/// Keeps the product of many nearly singular sections from underflowing.
fn rescaled(chain: Chain) -> Chain {
    let scale = chain
        .cells
        .iter()
        .flatten()
        .map(Complex64::l1_norm)
        .sum::<f64>()
        .recip();
    Chain {
        cells: chain.cells.map(|row| row.map(|cell| cell * scale)),
        divisor: chain.divisor * scale,
    }
}

impl Feed {
    pub(super) fn chain(&self, mode: Mode, frequency_hz: f64) -> Chain {
        let (cosh, sinh) = hyperbolics(mode, self.length_m, frequency_hz);
        Chain {
            cells: [
                [cosh, sinh * mode.impedance_ohm],
                [sinh / mode.impedance_ohm, cosh],
            ],
            ..Chain::THROUGH
        }
    }
}

impl Filter {
    pub fn sections(&self) -> impl Iterator<Item = &Section> {
        (0..=self.order).map(|index| &self.half[index.min(self.order - index)])
    }

    /// The same artwork on `board`, with every strip narrower and every gap wider by `etch_m`.
    pub fn rebuilt(&self, board: &Board, etch_m: f64) -> Self {
        Self {
            half: self
                .half
                .iter()
                .map(|section| section.rebuilt(board, etch_m))
                .collect(),
            feed: self.feed.map(|feed| Feed {
                strip: Strip::new(board, feed.strip.width_m - etch_m),
                ..feed
            }),
            ..*self
        }
    }

    pub fn response(&self, frequency_hz: f64) -> Scattering {
        self.chain(frequency_hz)
            .between(self.impedance_ohm, self.impedance_ohm)
    }

    pub fn loss_db(&self, frequency_hz: f64) -> f64 {
        self.response(frequency_hz).loss_db()
    }

    pub fn delay_s(&self, frequency_hz: f64) -> f64 {
        let [below, above] =
            [1.0 - 1e-7, 1.0 + 1e-7].map(|side| self.response(frequency_hz * side).s21);
        (below * above.conj()).arg() / (std::f64::consts::TAU * 2e-7 * frequency_hz)
    }

    pub(super) fn chain(&self, frequency_hz: f64) -> Chain {
        let frequency_hz = frequency_hz.max(LOWEST_HZ);
        self.cascade(
            self.feed_chain(frequency_hz),
            self.half.iter().map(|section| section.chain(frequency_hz)),
        )
    }

    pub(super) fn feed_chain(&self, frequency_hz: f64) -> Chain {
        self.feed.map_or(Chain::THROUGH, |feed| {
            feed.chain(feed.strip.mode(frequency_hz), frequency_hz)
        })
    }

    /// The whole filter, from the chain matrices of one feed line and of the sections in `half`.
    pub(super) fn cascade(&self, feed: Chain, mut half: impl Iterator<Item = Chain>) -> Chain {
        let outer = half
            .by_ref()
            .take(self.order.div_ceil(2))
            .fold(feed, |so_far, next| rescaled(so_far.then(&next)));
        let [[a, b], [c, d]] = outer.cells;
        let mirrored = Chain {
            cells: [[d, b], [c, a]],
            ..outer
        };
        half.fold(outer, |so_far, middle| rescaled(so_far.then(&middle)))
            .then(&mirrored)
    }

    /// Im(S11/S21) times the divisor of the chain. It changes sign only where nothing is reflected.
    pub(super) fn mismatch(&self, chain: &Chain) -> f64 {
        (chain.cells[0][1] / self.impedance_ohm - chain.cells[1][0] * self.impedance_ohm).im / 2.0
    }

    /// Im(S11/S21), which is all of that ratio when there is no loss.
    pub(super) fn characteristic(&self, chain: &Chain) -> f64 {
        self.mismatch(chain) / chain.divisor.re
    }
}
