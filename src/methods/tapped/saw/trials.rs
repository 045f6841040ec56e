//! Copies of a SAW filter whose weights are off within a tolerance. The loading stays the nominal one.

use std::sync::Arc;

use num_complex::Complex64;

use super::charts::{DELAY_KEY, LEVEL_KEY, around_band_hz, delay_band_hz};
use super::fields::TAP_TOLERANCE;
use super::report::{check, roomier_count};
use crate::methods::tapped::transversal::{perturb_taps, tap_names};
use crate::model::{EnvelopeGrid, Tolerances, Trials};
use crate::numeric::phasors::power_sum;
use crate::numeric::search::linear_grid;
use crate::synthesis::tapped::saw::Design;
use crate::synthesis::tapped::saw::response::{Quantity, Standing, decibels};

const ENVELOPE_POINTS: usize = 300;

/// One frequency, with all that does not depend on the copy.
struct Probe {
    step: Complex64,
    gain: f64,
    delay_s: f64,
}

struct Copies {
    design: Arc<Design>,
    tolerance: f64,
    reference: Complex64,
    /// For each window.
    probes: Vec<Vec<Probe>>,
}

pub(super) fn tolerances(design: &Arc<Design>, tap_tolerance: Option<f64>) -> Tolerances {
    let design = design.clone();
    Arc::new(move |points| {
        let tolerance = tap_tolerance.ok_or_else(|| {
            TAP_TOLERANCE.problem("is missing; a yield run needs it, such as 1 %")
        })?;
        let width_hz = |standing: &Standing| standing.window.to_hz - standing.window.from_hz;
        let total_hz = design.standings.iter().map(width_hz).sum::<f64>().max(1.0);
        // A copy is most likely to fail where the nominal response comes nearest to a limit.
        let of_window = |standing: &Standing| {
            let count = (points as f64 * width_hz(standing) / total_hz) as usize + 2;
            let mut places: Vec<f64> =
                linear_grid(standing.window.from_hz, standing.window.to_hz, count)
                    .chain(standing.dips.iter().map(|dip| dip.at))
                    .collect();
            places.sort_by(f64::total_cmp);
            places.dedup();
            places
                .into_iter()
                .map(|hz| Probe::new(&design, hz))
                .collect()
        };
        let (probes, reference) = (
            design.standings.iter().map(of_window).collect(),
            design.response.step(design.spec().reference_hz),
        );
        Ok(Box::new(Copies {
            design: design.clone(),
            tolerance,
            reference,
            probes,
        }))
    })
}

impl Probe {
    fn new(design: &Design, hz: f64) -> Self {
        let surroundings = &design.response.surroundings;
        Self {
            step: design.response.step(hz),
            gain: surroundings.gain(hz),
            delay_s: surroundings.delay_s(hz),
        }
    }
}

impl Copies {
    /// One copy's amplitude, as a ratio, or delay at any probe.
    fn copy<'a>(
        &self,
        deviations: &[f64],
        scratch: &'a mut Vec<f64>,
    ) -> impl Fn(Quantity, &Probe) -> f64 + use<'a> {
        let (weights, ramped) =
            perturb_taps(self.design.weights(), self.tolerance, deviations, scratch);
        let rate_hz = self.design.spec().sample_rate_hz();
        let delay_s = move |step: Complex64| {
            (power_sum(ramped, step) / power_sum(weights, step)).re / rate_hz
        };
        let (reference_power, reference_delay_s) = (
            power_sum(weights, self.reference).norm_sqr(),
            delay_s(self.reference),
        );
        move |quantity, probe| match quantity {
            Quantity::Level => {
                (power_sum(weights, probe.step).norm_sqr() / reference_power).sqrt() * probe.gain
            }
            Quantity::Delay => delay_s(probe.step) - reference_delay_s + probe.delay_s,
        }
    }
}

fn as_shown(quantity: Quantity, value: f64) -> f64 {
    if quantity == Quantity::Level {
        decibels(value)
    } else {
        value
    }
}

impl Trials for Copies {
    fn variables(&self) -> Vec<String> {
        tap_names(self.design.weights().len())
    }

    fn limits(&self) -> Vec<String> {
        self.design
            .standings
            .iter()
            .map(|standing| check(standing).label)
            .collect()
    }

    fn judge(&self, deviations: &[f64], margins: &mut [f64], scratch: &mut Vec<f64>) {
        let value = self.copy(deviations, scratch);
        for ((standing, probes), margin) in
            self.design.standings.iter().zip(&self.probes).zip(margins)
        {
            let values = probes.iter().map(|probe| value(standing.quantity, probe));
            let extremes = values.fold([f64::MAX, f64::MIN], |[low, high], value| {
                [low.min(value), high.max(value)]
            });
            let [at_low, at_high] =
                extremes.map(|value| standing.window.margin(as_shown(standing.quantity, value)));
            *margin = at_low.min(at_high) + standing.rounding;
        }
    }

    fn envelope_grids(&self) -> Vec<EnvelopeGrid> {
        let bands = [
            (LEVEL_KEY, around_band_hz(&self.design, 0.7)),
            (DELAY_KEY, delay_band_hz(&self.design)),
        ];
        bands
            .map(|(key, (from_hz, to_hz))| EnvelopeGrid {
                chart_key: key.to_owned(),
                xs: linear_grid(from_hz, to_hz, ENVELOPE_POINTS).collect(),
            })
            .into()
    }

    fn traces(&self, deviations: &[f64]) -> Vec<Vec<f64>> {
        let mut scratch = Vec::new();
        let value = self.copy(deviations, &mut scratch);
        let trace = |(grid, quantity): (&EnvelopeGrid, Quantity)| {
            grid.xs
                .iter()
                .map(|&hz| as_shown(quantity, value(quantity, &Probe::new(&self.design, hz))))
                .collect()
        };
        self.envelope_grids()
            .iter()
            .zip([Quantity::Level, Quantity::Delay])
            .map(trace)
            .collect()
    }

    fn advice(&self, _worst_limit: usize) -> Option<String> {
        Some(format!(
            "Spare electrodes go to margin: try electrodes = {}, or tighten tap_tolerance.",
            roomier_count(&self.design)
        ))
    }
}
