//! Weights to start a fit from.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::numeric::linear::Matrix;
use crate::synthesis::tapped::saw::samples::{Point, STOP_BAND, Samples};
use crate::synthesis::tapped::saw::{Spec, nominal};

/// A mere ceiling says little about where the response should lie, so it is trusted only this much.
const TRUST_IN_CEILINGS: f64 = 0.2;
/// Added to the diagonal, as a share of it, for the stretches where nothing is asked.
const REGULARISATION: f64 = 1e-9;

/// The weighted least-squares fit to the nominal response, with its mean delay at the array's middle.
pub(super) fn nominal_fit(spec: &Spec, samples: &Samples) -> Option<Vec<f64>> {
    let count = samples.times.len();
    let (windows, guards) = samples.levels.split_at(samples.first_guard);
    let points = &windows[..windows.partition_point(|point| point.hz <= spec.half_rate_hz())];
    let (amplitude, delay) = (nominal::amplitude(spec, points), nominal::delay(spec));
    let targets: Vec<(f64, f64)> = points
        .iter()
        .map(|point| (amplitude.at(point.hz), delay.at(point.hz)))
        .collect();
    let radians_per_hz = TAU / spec.sample_rate_hz();
    let phases = phases(points, &targets, radians_per_hz);
    let reference_phase =
        *phases.get(points.partition_point(|point| point.hz < spec.reference_hz))?;

    let mut terms = Vec::new();
    for ((point, (level, _)), phase) in points.iter().zip(targets).zip(phases) {
        let trust = if point.low < 0.0 && point.high >= STOP_BAND && level > 0.0 {
            TRUST_IN_CEILINGS
        } else {
            1.0
        };
        let width = if point.low > 0.0 {
            0.5 * (point.high - point.low)
        } else {
            point.scale
        };
        let weight = (trust / width.max(point.scale)).powi(2) * point.rest;
        let lag = phase - reference_phase - samples.times[0] * point.hz * radians_per_hz;
        terms.push((
            point.slot,
            [
                (weight * point.rest).into(),
                Complex64::from_polar(weight * level, lag),
            ],
        ));
    }
    for guard in guards.iter().filter(|guard| guard.high < STOP_BAND) {
        terms.push((guard.slot, [guard.scale.powi(-2).into(), Complex64::ZERO]));
    }
    let sums = samples.grid.gather(&terms, 0..count as isize);
    let toeplitz = Matrix::from_fn(count, count, |row, column| sums[row.abs_diff(column)][0]);
    toeplitz.solve_positive(
        REGULARISATION * sums[0][0],
        &sums.iter().map(|sum| sum[1]).collect::<Vec<f64>>(),
    )
}

/// The phase at each point, by integrating the delay of `targets` (level and delay) less its mean.
fn phases(points: &[Point], targets: &[(f64, f64)], radians_per_hz: f64) -> Vec<f64> {
    let energy: f64 = targets.iter().map(|(level, _)| level * level).sum();
    let moment: f64 = targets
        .iter()
        .map(|(level, delay)| level * level * delay)
        .sum();
    let mean_delay = moment / energy.max(1e-12);
    let mut phases = vec![0.0];
    for (pair, ends) in points.windows(2).zip(targets.windows(2)) {
        let delay = ends[0].1.midpoint(ends[1].1) - mean_delay;
        phases.push(phases[phases.len() - 1] + delay * (pair[1].hz - pair[0].hz) * radians_per_hz);
    }
    phases
}

/// The run of `count` weights that keeps most energy, or all of them between zeros if there are too few.
pub(super) fn resized(weights: &[f64], count: usize) -> Vec<f64> {
    let energy = |run: &&[f64]| run.iter().map(|weight| weight * weight).sum::<f64>();
    match weights
        .windows(count)
        .max_by(|one, other| energy(one).total_cmp(&energy(other)))
    {
        Some(run) => run.to_vec(),
        None => {
            let mut padded = vec![0.0; count];
            padded[(count - weights.len()) / 2..][..weights.len()].copy_from_slice(weights);
            padded
        }
    }
}
