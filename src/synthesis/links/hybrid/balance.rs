//! Choosing the network that imitates the line.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::spec::{CAPACITANCE, RESISTANCE};
use super::{BEST_BALANCE_DB, Network, Spec};
use crate::numeric::Control;
use crate::numeric::least_squares::{Effort, minimise};
use crate::numeric::search::{Extremum, linear_grid, log_grid};
use crate::synthesis::links::{distinct, greatest};
use crate::units::power_db;

const GRID_POINTS: usize = 17;
/// A part that gains less than this is left out.
const WORTHWHILE_DB: f64 = 0.05;
/// Parts of 1 % hold no better balance than this, so none is added to go beyond it.
const ENOUGH_DB: f64 = 46.0;

/// Every strapping of the network in Simon's termination.
pub(crate) fn built_in() -> impl Iterator<Item = Network> {
    let with_series = |resistance_ohm: f64| {
        [None, Some(2e-6), Some(1e-6), Some(0.5e-6)].map(|series_f| Network {
            series_f,
            ..Network::new(resistance_ohm)
        })
    };
    let with_parallel = |network: Network| {
        [None, Some(70e-9)].map(|parallel_f| Network {
            parallel_f,
            ..network
        })
    };
    [600.0, 910.0]
        .into_iter()
        .flat_map(with_series)
        .flat_map(with_parallel)
}

/// Close enough to show the ripple that a long cable's echo makes.
pub(super) fn grid(spec: &Spec) -> Vec<f64> {
    let (from_hz, to_hz) = spec.band_hz.clone().into_inner();
    let for_ripple = (4.0 * spec.line.phase_rad(to_hz - from_hz)) as usize;
    distinct(
        log_grid(from_hz, to_hz, GRID_POINTS).chain(linear_grid(from_hz, to_hz, for_ripple)),
        0.0,
    )
}

fn mismatch(line: Complex64, balance: &Network, frequency_hz: f64) -> Complex64 {
    let balance = balance.impedance(frequency_hz);
    (line - balance) / (line + balance)
}

pub(crate) fn return_loss_db(spec: &Spec, balance: &Network, frequency_hz: f64) -> f64 {
    (-power_db(mismatch(spec.line.impedance(frequency_hz), balance, frequency_hz).norm_sqr()))
        .min(BEST_BALANCE_DB)
}

pub(crate) fn worst_return_loss(spec: &Spec, balance: &Network) -> Extremum {
    let worst = greatest(
        |frequency_hz| -return_loss_db(spec, balance, frequency_hz),
        &grid(spec),
    );
    Extremum {
        value: -worst.value,
        ..worst
    }
}

/// The first network, or each later one in turn whose return loss `is_better` than the best so far.
fn best_of(
    spec: &Spec,
    first: Network,
    others: impl Iterator<Item = Network>,
    is_better: fn(f64, f64) -> bool,
) -> Network {
    let scored = |network: Network| (worst_return_loss(spec, &network).value, network);
    others
        .map(scored)
        .fold(scored(first), |best, next| {
            if is_better(next.0, best.0) {
                next
            } else {
                best
            }
        })
        .1
}

pub(super) fn best_built_in(spec: &Spec) -> Network {
    best_of(spec, Network::new(600.0), built_in(), |next_db, best_db| {
        next_db > best_db
    })
}

/// The best of the fitted networks, where each further part must earn its place.
pub(super) fn best_free(spec: &Spec, built_in: Network) -> Network {
    let samples: Vec<(f64, Complex64)> = grid(spec)
        .into_iter()
        .map(|hz| (hz, spec.line.impedance(hz)))
        .collect();
    let middle_hz = (spec.band_hz.start() * spec.band_hz.end()).sqrt();
    let ohm = spec.line.impedance(middle_hz).norm();
    let farad = 1.0 / (TAU * middle_hz * ohm);
    let (parallel_f, series_ohm, series_f) =
        (Some(0.5 * farad), Some(0.3 * ohm), Some(5.0 * farad));
    let plain = Network::new(ohm);
    let starts = [
        Network {
            parallel_f,
            ..plain
        },
        Network { series_f, ..plain },
        Network {
            parallel_f,
            series_ohm,
            ..plain
        },
        Network {
            parallel_f,
            series_f,
            ..plain
        },
        Network {
            parallel_f,
            series_ohm,
            series_f,
            ..plain
        },
    ];
    let fits = starts.into_iter().map(|start| fitted(&samples, start));
    let best = best_of(spec, fitted(&samples, plain), fits, |next_db, best_db| {
        best_db < ENOUGH_DB && next_db > best_db + WORTHWHILE_DB
    });
    best_of(
        spec,
        best,
        [built_in, spec.line.far_end].into_iter(),
        |next_db, best_db| next_db >= best_db,
    )
}

/// Adjusts the parts that `start` has. Rising powers of the mismatch lead from least squares to
/// nearly the least maximum.
fn fitted(samples: &[(f64, Complex64)], start: Network) -> Network {
    let scaled = |logs: &[f64]| {
        let ohm =
            |value: f64, log: f64| (value * log.exp()).clamp(RESISTANCE.least, RESISTANCE.most);
        let farad =
            |value: f64, log: f64| (value * log.exp()).clamp(CAPACITANCE.least, CAPACITANCE.most);
        Network {
            resistance_ohm: ohm(start.resistance_ohm, logs[0]),
            parallel_f: start.parallel_f.map(|value| farad(value, logs[1])),
            series_ohm: start.series_ohm.map(|value| ohm(value, logs[2])),
            series_f: start.series_f.map(|value| farad(value, logs[3])),
        }
    };
    let mismatches = |logs: &[f64]| {
        let network = scaled(logs);
        samples
            .iter()
            .map(move |&(frequency_hz, line)| mismatch(line, &network, frequency_hz))
    };
    let mut logs = vec![0.0; 4];
    for (power, rounds) in [(0, 25), (2, 8), (12, 12)] {
        let worst = mismatches(&logs)
            .map(|error| error.norm_sqr())
            .fold(1e-24, f64::max);
        let weighted =
            |error: Complex64| error * (error.norm_sqr() / worst).powi(power) / worst.sqrt();
        let mut residuals = |logs: &[f64]| {
            mismatches(logs)
                .map(weighted)
                .flat_map(|error| [error.re, error.im])
                .collect()
        };
        let effort = Effort {
            rounds,
            good_enough: 1e-14,
        };
        logs = minimise(&mut residuals, &logs, effort, &Control::default())
            .map_or(logs, |fit| fit.point);
    }
    scaled(&logs)
}
