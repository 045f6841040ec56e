//! Copies of a SAW filter whose weights are off within a tolerance. The loading stays the nominal one.

use std::sync::Arc;

use num_complex::Complex64;

use super::fields::TAP_TOLERANCE;
use super::report::{check, roomier_count};
use crate::analysis::{Limit, Response, probes};
use crate::methods::tapped::transversal::{perturb_taps, tap_names};
use crate::model::{Tolerances, Trials};
use crate::numeric::phasors::power_sum;
use crate::synthesis::tapped::saw::Design;
use crate::synthesis::tapped::saw::response::decibels;

/// One frequency, with all that does not depend on the copy.
struct Place {
    step: Complex64,
    gain: f64,
    delay_s: f64,
}

/// A window's limits, and where they are judged.
struct WindowProbe {
    limits: Vec<Limit>,
    is_delay: bool,
    places: Vec<Place>,
}

struct Copies {
    design: Arc<Design>,
    tolerance: f64,
    /// The step from one weight to the next at the reference.
    reference: Complex64,
    windows: Vec<WindowProbe>,
}

pub(super) fn tolerances(design: &Arc<Design>, tap_tolerance: Option<f64>) -> Tolerances {
    let design = design.clone();
    Arc::new(move |points| {
        let reason = "is missing; a yield run needs it, such as 1 %";
        Ok(Box::new(Copies {
            tolerance: tap_tolerance.ok_or_else(|| TAP_TOLERANCE.problem(reason))?,
            reference: design.response.step(design.spec().reference_hz),
            windows: window_probes(&design, points),
            design: design.clone(),
        }))
    })
}

fn window_probes(design: &Design, points: usize) -> Vec<WindowProbe> {
    let (spec, response) = (design.spec(), &design.response);
    let mut windows = Vec::new();
    for ((measurand, window), probe) in
        spec.windows()
            .zip(probes(response, &design.findings, points))
    {
        let places = probe.frequencies_hz.iter().map(|&hz| Place {
            step: response.step(hz),
            gain: response.surroundings.gain(hz),
            delay_s: response.surroundings.delay_s(hz),
        });
        windows.push(WindowProbe {
            limits: window.limits(measurand).collect(),
            is_delay: measurand == spec.group_delay(),
            places: places.collect(),
        });
    }
    windows
}

/// The least and the greatest.
fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

impl Trials for Copies {
    fn variables(&self) -> Vec<String> {
        tap_names(self.design.weights().len())
    }

    fn limits(&self) -> Vec<String> {
        self.design
            .findings
            .iter()
            .map(|finding| check(finding).label)
            .collect()
    }

    fn judge(&self, deviations: &[f64], margins: &mut [f64], scratch: &mut Vec<f64>) {
        let (weights, ramped) =
            perturb_taps(self.design.weights(), self.tolerance, deviations, scratch);
        let rate_hz = self.design.spec().sample_rate_hz();
        let delay_s = |step| (power_sum(ramped, step) / power_sum(weights, step)).re / rate_hz;
        let reference_power = power_sum(weights, self.reference).norm_sqr();
        let reference_delay_s = delay_s(self.reference);
        for (window, margin) in self.windows.iter().zip(margins) {
            let places = window.places.iter();
            let values = if window.is_delay {
                extremes(
                    places.map(|place| delay_s(place.step) - reference_delay_s + place.delay_s),
                )
            } else {
                let powers = places
                    .map(|place| power_sum(weights, place.step).norm_sqr() * place.gain.powi(2));
                extremes(powers).map(|power| decibels((power / reference_power).sqrt()))
            };
            let each = window
                .limits
                .iter()
                .map(|limit| limit.margin_of(values) + limit.rounding());
            *margin = each.fold(f64::INFINITY, f64::min);
        }
    }

    fn copy(&self, deviations: &[f64]) -> Option<Box<dyn Response + '_>> {
        let mut scratch = Vec::new();
        let (weights, _) = perturb_taps(
            self.design.weights(),
            self.tolerance,
            deviations,
            &mut scratch,
        );
        Some(Box::new(self.design.response.with_weights(weights)))
    }

    fn advice(&self, _worst_limit: usize) -> Option<String> {
        Some(format!(
            "Spare electrodes go to margin: try electrodes = {}, or tighten tap_tolerance.",
            roomier_count(&self.design)
        ))
    }
}
