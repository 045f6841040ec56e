//! The charts of a tolerance analysis.

use std::sync::Arc;

use super::budget::{Account, Budget};
use super::causes::Cause;
use crate::model::{Axis, Chart, Role, Shading, Trace};
use crate::synthesis::tapped::transversal::Design;
use crate::synthesis::tapped::transversal::budget::Sample;
use crate::synthesis::tapped::transversal::monte_carlo::Copies;
use crate::units::{DB_PER_NEPER, DECIBEL, HERTZ, NUMBER, SECOND};

pub(super) const LEVEL_KEY: &str = "amplitude";
const USUAL_DEPTH_DB: f64 = 70.0;

pub(in crate::methods) fn weights_chart(weights: &[f64], delay_s: f64) -> Chart {
    let stems = Trace::stems(
        "weights",
        weights
            .iter()
            .enumerate()
            .map(|(index, &weight)| (index as f64 * delay_s, weight)),
    );
    Chart::new(
        "weights",
        "Weights",
        Axis::linear("time", SECOND),
        Axis::linear("weight", NUMBER),
        stems,
    )
}

pub(super) fn level_db(design: &Design, amplitude: f64) -> f64 {
    design.filter.floored(amplitude).ln() * DB_PER_NEPER
}

fn frequency(design: &Design) -> Axis {
    Axis::linear("frequency", HERTZ).range(design.band_hz.0, design.band_hz.1)
}

fn curve(
    design: &Arc<Design>,
    label: &str,
    at: impl Fn(&Design, f64) -> f64 + Send + Sync + 'static,
) -> Trace {
    let peaks = design
        .ripples
        .iter()
        .flat_map(|ripples| ripples.errors.iter().chain(&ripples.transition_peak));
    let (landmarks, design) = (peaks.map(|peak| peak.at).collect(), design.clone());
    Trace::curve(label, landmarks, move |hz| at(&design, hz))
}

/// The level inside its envelope, the group delay, and the weights.
pub(super) fn responses(
    design: &Arc<Design>,
    copies: Option<&Arc<Copies>>,
    peak: f64,
) -> Vec<Chart> {
    let peak_db = level_db(design, peak);
    let mut level = Axis::linear("level", DECIBEL);
    // A dominant tap leaves no nulls, and then the range can fit the data.
    if 2.0 * crate::numeric::phasors::largest(design.taps()) < 1.1 * design.filter.tap_sum {
        let ripple_db = design
            .ripples
            .iter()
            .flat_map(|ripples| &ripples.errors)
            .map(|error| level_db(design, error.value) - 20.0);
        level = level.range(
            ripple_db.fold(peak_db - USUAL_DEPTH_DB, f64::min),
            peak_db + 5.0,
        );
    }
    let ideal = curve(design, "ideal", |design, hz| {
        level_db(design, design.amplitude(hz))
    });
    let mut levels = Chart::new(LEVEL_KEY, "Level", frequency(design), level, ideal);

    let line_s = design.filter.duration_s();
    let ideal = curve(design, "ideal", Design::group_delay_s);
    let mut delays = Chart::new(
        "delay",
        "Delay",
        frequency(design),
        Axis::linear("group delay", SECOND).range(0.0, line_s),
        ideal,
    );
    if !design.line.is_ideal() {
        levels = levels.with(curve(design, "exact line", |design, hz| {
            level_db(design, design.exact(&design.filter.at(hz)).0.norm())
        }));
        delays = delays.with(curve(design, "exact line", |design, hz| {
            let local = design.filter.at(hz);
            local.group_delay_s + design.exact(&local).1.delay_s
        }));
    }
    for (label, side) in [("highest", 1.0), ("lowest", -1.0)]
        .into_iter()
        .filter(|_| !Cause::present(design).is_empty())
    {
        let edge = curve(design, label, move |design, hz| {
            let sample = Sample::new(design, hz);
            level_db(
                design,
                sample.local.amplitude + side * sample.worst_case(&design.line).error,
            )
        });
        levels = levels.with(edge.role(Role::Envelope));
    }
    if let Some(copies) = copies.cloned() {
        let highest = move |design: &Design, hz| {
            level_db(
                design,
                copies
                    .spread(&design.filter, &design.line, &design.filter.at(hz))
                    .highest_amplitude,
            )
        };
        levels = levels.with(curve(design, Cause::MonteCarlo.label(), highest));
    }
    vec![
        levels,
        delays,
        weights_chart(design.taps(), design.line.delay_s),
    ]
}

/// For each measure, the size of the worst case beside that of every cause.
pub(super) fn deviations(
    design: &Arc<Design>,
    copies: Option<&Arc<Copies>>,
    budget: &Budget,
) -> Vec<Chart> {
    let causes = Cause::present(design);
    let is_bound = |cause: &Cause| !matches!(cause, Cause::ExactLine | Cause::MonteCarlo);
    let has_one_bound = causes.iter().filter(|cause| is_bound(cause)).count() == 1;
    let chart = |&Account {
                     shown,
                     worst,
                     allowed,
                 }: &Account| {
        let mut size = Axis::linear(shown.label, shown.unit);
        if worst > 0.0 {
            size = size.range(0.0, 1.3 * worst.max(allowed.unwrap_or(0.0)));
        }
        let worst_case = curve(design, "worst case", move |design, hz| {
            shown.of(&Sample::new(design, hz).worst_case(&design.line))
        });
        let spans = budget.spans_hz(design, shown.measure).into_iter();
        let limits =
            spans.filter_map(|(from_hz, to_hz)| Some(Shading::at_most(from_hz, to_hz, allowed?)));
        let mut chart =
            Chart::new(shown.key, shown.title, frequency(design), size, worst_case).limits(limits);
        for &cause in causes
            .iter()
            .filter(|cause| !(has_one_bound && is_bound(cause)))
        {
            let copies = copies.cloned();
            let trace = curve(design, cause.label(), move |design, hz| {
                cause
                    .effect(design, copies.as_deref(), &design.filter.at(hz))
                    .map_or(f64::NAN, |effect| shown.of(&effect).abs())
            });
            chart = chart.with(trace.role(if is_bound(&cause) {
                Role::Envelope
            } else {
                Role::Other
            }));
        }
        chart
    };
    budget.accounts.iter().map(chart).collect()
}
