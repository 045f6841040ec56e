//! Copies of a transversal filter on its imperfect line, with the taps off within their tolerance.

use std::sync::Arc;

use super::budget::Budget;
use super::causes::Shown;
use super::charts::{LEVEL_KEY, level_db};
use super::fields::{ALLOWED_DEVIATION, TAP_TOLERANCE};
use crate::model::{EnvelopeGrid, Tolerances, Trials};
use crate::numeric::phasors::power_sum;
use crate::numeric::search::linear_grid;
use crate::synthesis::tapped::transversal::Design;
use crate::synthesis::tapped::transversal::budget::Measure;
use crate::synthesis::tapped::transversal::line::Section;
use crate::synthesis::tapped::transversal::sensitivity::Local;

const ENVELOPE_POINTS: usize = 300;

/// One measure's limit, and the frequencies at which it is judged.
struct Watch {
    shown: Shown,
    allowed: f64,
    probes: Vec<(Local, Section)>,
}

struct Copies {
    design: Arc<Design>,
    watches: Vec<Watch>,
}

pub(in crate::methods) fn tap_names(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("tap {number}")).collect()
}

/// One copy's taps, and the same times their indices, both held in `scratch`.
pub(in crate::methods) fn perturb_taps<'a>(
    taps: &[f64],
    tolerance: f64,
    deviations: &[f64],
    scratch: &'a mut Vec<f64>,
) -> (&'a [f64], &'a [f64]) {
    let perturbed = taps
        .iter()
        .zip(deviations)
        .map(|(tap, deviation)| tap * (1.0 + tolerance * deviation));
    scratch.clear();
    scratch.extend(
        perturbed
            .clone()
            .chain(perturbed.enumerate().map(|(index, tap)| index as f64 * tap)),
    );
    scratch.split_at(scratch.len() / 2)
}

pub(super) fn tolerances(design: &Arc<Design>, budget: Option<Budget>) -> Tolerances {
    let design = design.clone();
    Arc::new(move |points| {
        let budget = budget
            .as_ref()
            .filter(|_| design.line.flaws.tap_tolerance > 0.0);
        let budget = budget
            .ok_or_else(|| TAP_TOLERANCE.problem("is 0; a yield run needs one, such as 1 %"))?;
        let watch = |shown: Shown, allowed: f64| {
            let spans = budget.spans_hz(&design, shown.measure);
            let total_hz = spans
                .iter()
                .map(|(from_hz, to_hz)| to_hz - from_hz)
                .sum::<f64>()
                .max(f64::MIN_POSITIVE);
            let places = spans.iter().flat_map(|&(from_hz, to_hz)| {
                linear_grid(
                    from_hz,
                    to_hz,
                    ((to_hz - from_hz) / total_hz * points as f64) as usize + 2,
                )
            });
            Watch {
                shown,
                allowed,
                probes: places
                    .map(|hz| (design.filter.at(hz), design.line.section(hz)))
                    .collect(),
            }
        };
        let watches: Vec<Watch> = budget
            .accounts
            .iter()
            .filter_map(|account| Some(watch(account.shown, account.allowed?)))
            .collect();
        if watches.is_empty() {
            return Err(ALLOWED_DEVIATION.problem(
                "is missing; a yield run needs it, or allowed_phase, allowed_delay or allowed_error",
            ));
        }
        Ok(Box::new(Copies {
            design: design.clone(),
            watches,
        }))
    })
}

impl Copies {
    fn envelope_hz(&self) -> impl Iterator<Item = f64> {
        linear_grid(
            self.design.band_hz.0,
            self.design.band_hz.1,
            ENVELOPE_POINTS,
        )
    }
}

impl Trials for Copies {
    fn variables(&self) -> Vec<String> {
        tap_names(self.design.taps().len())
    }

    fn limits(&self) -> Vec<String> {
        self.watches
            .iter()
            .map(|watch| format!("Allowed {}", watch.shown.label))
            .collect()
    }

    fn judge(&self, deviations: &[f64], margins: &mut [f64], scratch: &mut Vec<f64>) {
        let (taps, ramped) = perturb_taps(
            self.design.taps(),
            self.design.line.flaws.tap_tolerance,
            deviations,
            scratch,
        );
        for (watch, margin) in self.watches.iter().zip(margins) {
            let ramped = (watch.shown.measure == Measure::Delay).then_some(ramped);
            let size = |(local, section): &(Local, Section)| {
                watch
                    .shown
                    .of(&self
                        .design
                        .filter
                        .departure(local, *section, taps, ramped)
                        .1)
                    .abs()
            };
            *margin = watch.allowed - watch.probes.iter().map(size).fold(0.0, f64::max);
        }
    }

    fn envelope_grids(&self) -> Vec<EnvelopeGrid> {
        vec![EnvelopeGrid {
            chart_key: LEVEL_KEY.to_owned(),
            xs: self.envelope_hz().collect(),
        }]
    }

    fn traces(&self, deviations: &[f64]) -> Vec<Vec<f64>> {
        let (design, mut scratch) = (&self.design, Vec::new());
        let (taps, _) = perturb_taps(
            design.taps(),
            design.line.flaws.tap_tolerance,
            deviations,
            &mut scratch,
        );
        vec![
            self.envelope_hz()
                .map(|hz| {
                    level_db(
                        design,
                        power_sum(taps, design.line.section(hz).transfer).norm(),
                    )
                })
                .collect(),
        ]
    }

    fn advice(&self, _worst_limit: usize) -> Option<String> {
        Some("The table \"needed\" gives the tolerances at which every copy passes.".to_owned())
    }
}
