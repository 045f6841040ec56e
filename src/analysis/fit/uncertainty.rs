//! How well a sweep settles each part, from the covariance of the fit.

use super::board::{Board, Prior};
use super::data::{Data, PATHS};
use super::faults::are_parallel;
use super::residuals::{Problem, wave_slopes};
use super::search::Fitted;
use crate::circuit::netlist::Netlist;
use crate::circuit::nodal::{BATCH, Lanes, batches};
use crate::numeric::linear::Matrix;

/// Two values that go together more closely than this can be traded against each other.
const CONFUSED_CORRELATION: f64 = 0.9;
/// A value known to this share is known, whatever it goes together with.
const WELL_KNOWN: f64 = 0.007;

/// What one part seems to be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Estimate {
    pub value: f64,
    /// One standard deviation, as a share of the value.
    pub deviation: f64,
    /// The place of a part that the sweep cannot tell this one from.
    pub confused_with: Option<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Uncertainty {
    board: Board,
    variables: Vec<f64>,
    covariance: Matrix,
}

impl Uncertainty {
    pub(super) fn of(fitted: &Fitted, data: &Data) -> Option<Self> {
        let (slopes, _) = Problem::new(&fitted.board, data, fitted.trust).linearised(&fitted.trial);
        Some(Self {
            board: fitted.board.clone(),
            variables: fitted.trial.variables.clone(),
            covariance: slopes.gram().inverse_positive()?,
        })
    }

    /// The covariance of two sums of variables, each given as the variables and their factors.
    fn between(&self, one: &[(usize, f64)], other: &[(usize, f64)]) -> f64 {
        let products = one
            .iter()
            .flat_map(|first| other.iter().map(move |second| (first, second)));
        products
            .map(|(&(row, left), &(column, right))| left * self.covariance[(row, column)] * right)
            .sum()
    }

    /// One for each part, in the netlist's order.
    pub fn estimates(&self) -> Vec<Estimate> {
        let parts = self.board.netlist_at(&self.variables).components;
        let links = self.board.chain_rule(&self.variables);
        let deviations: Vec<f64> = links[..parts.len()]
            .iter()
            .map(|(_, terms)| self.between(terms, terms).max(0.0).sqrt())
            .collect();
        let estimates = (0..parts.len()).map(|part| {
            // Nobody expects to tell apart two capacitors in parallel.
            let is_rival = |other: usize| {
                other != part
                    && !(parts[part].kind == parts[other].kind
                        && are_parallel(&parts[part], &parts[other]))
            };
            let rivals = (0..parts.len()).filter(|&other| {
                is_rival(other) && deviations[other].min(deviations[part]) > WELL_KNOWN
            });
            let trades = rivals.map(|other| {
                (
                    other,
                    -self.between(&links[part].1, &links[other].1)
                        / (deviations[part] * deviations[other]),
                )
            });
            let closest = trades.max_by(|one, other| one.1.total_cmp(&other.1));
            Estimate {
                value: parts[part].value,
                deviation: deviations[part],
                confused_with: closest
                    .filter(|trade| trade.1 > CONFUSED_CORRELATION)
                    .map(|trade| trade.0),
            }
        });
        estimates.collect()
    }

    /// The largest standard deviation of |S11| at some frequencies, once the parts have the values of
    /// `adjusted`: with the sweep, and as it would be without it.
    pub fn of_reflection(&self, adjusted: &Netlist, frequencies_hz: &[f64]) -> (f64, f64) {
        let mut board = self.board.clone();
        let present = board.netlist_at(&self.variables).values();
        for ((unknown, part), present) in board
            .unknowns
            .iter_mut()
            .zip(&adjusted.components)
            .zip(present)
        {
            if let Prior::Around(value, _) = &mut unknown.prior {
                *value *= part.value / present;
            }
        }
        let solver = board.solver.rebuilt(board.netlist_at(&self.variables));
        let (mut solution, links) = (
            solver.solution::<BATCH>(),
            board.chain_rule(&self.variables),
        );
        let mut slopes = vec![Lanes::ZERO; self.variables.len()];
        let (mut with_sweep, mut without) = (0.0f64, 0.0f64);
        for (frequencies_hz, count) in batches(frequencies_hz) {
            solution.solve(frequencies_hz, 1);
            wave_slopes(&solution, 0, &links, &mut slopes);
            let waves = solution.wave(PATHS[0].to, PATHS[0].from);
            for lane in 0..count {
                let direction =
                    waves.get(lane).conj() / (waves.get(lane).norm() + f64::MIN_POSITIVE);
                let terms: Vec<(usize, f64)> = slopes
                    .iter()
                    .map(|slope| (slope.get(lane) * direction).re)
                    .enumerate()
                    .collect();
                with_sweep = with_sweep.max(self.between(&terms, &terms));
                without = without.max(terms.iter().map(|(_, slope)| slope * slope).sum());
            }
        }
        (with_sweep.sqrt(), without.sqrt())
    }
}
