//! The charts of a SAW design.

use std::sync::Arc;

use crate::methods::tapped::transversal::weights_chart;
use crate::model::{Axis, Chart, Measurand, Shading, Trace};
use crate::synthesis::tapped::saw::device::output_array;
use crate::synthesis::tapped::saw::response::decibels;
use crate::synthesis::tapped::saw::scheme::live_band_hz;
use crate::synthesis::tapped::saw::{Design, Window};
use crate::units::{DECIBEL, HERTZ, SECOND};

pub(super) const LEVEL_KEY: &str = "amplitude";
pub(super) const DELAY_KEY: &str = "delay";

/// The band that must pass, widened on each side by `share` of its width.
pub(super) fn around_band_hz(design: &Design, share: f64) -> (f64, f64) {
    let spec = design.spec();
    let (from_hz, to_hz) = live_band_hz(spec);
    let width_hz = (to_hz - from_hz).max(4.0 / spec.duration_s(design.weights().len()));
    (
        (from_hz - share * width_hz).max(0.0),
        (to_hz + share * width_hz).min(spec.half_rate_hz().max(to_hz)),
    )
}

/// The span of the delay windows, or else that of the pass band.
pub(super) fn delay_band_hz(design: &Design) -> (f64, f64) {
    let windows = &design.spec().delay;
    let (from_hz, to_hz) = windows
        .iter()
        .fold((f64::INFINITY, 0.0), |(from, to), window| {
            (window.from_hz.min(from), window.to_hz.max(to))
        });
    let spare_hz = 0.05 * (to_hz - from_hz);
    if to_hz > from_hz {
        ((from_hz - spare_hz).max(0.0), to_hz + spare_hz)
    } else {
        around_band_hz(design, 0.05)
    }
}

fn limits(windows: &[Window]) -> impl Iterator<Item = Shading> {
    windows.iter().flat_map(
        |&Window {
             from_hz,
             to_hz,
             min,
             max,
         }| {
            min.map(|min| Shading::at_least(from_hz, to_hz, min))
                .into_iter()
                .chain(max.map(|max| Shading::at_most(from_hz, to_hz, max)))
        },
    )
}

/// The least and greatest limit, with zero between them.
fn extent(windows: &[Window]) -> (f64, f64) {
    limits(windows).fold((0.0, 0.0), |(low, high), limit| {
        (limit.level.min(low), limit.level.max(high))
    })
}

pub(super) fn all(design: &Arc<Design>) -> Vec<Chart> {
    let spec = design.spec();
    let landmarks: Vec<f64> = design
        .standings
        .iter()
        .flat_map(|standing| {
            [
                standing.window.from_hz,
                standing.window.to_hz,
                standing.least().at,
            ]
        })
        .collect();
    let trace = |label: &str, at: fn(&Design, f64) -> f64| {
        let design = design.clone();
        Trace::curve(label, landmarks.clone(), move |hz| at(&design, hz))
    };
    let frequency =
        |(from_hz, to_hz): (f64, f64)| Axis::linear("frequency", HERTZ).range(from_hz, to_hz);
    let level =
        |(low_db, high_db): (f64, f64)| Axis::linear("level", DECIBEL).range(low_db, high_db);
    let level_chart = |key: &str, title: &str, band_hz, range_db| {
        Chart::new(
            key,
            title,
            frequency(band_hz),
            level(range_db),
            trace("filter", Design::level_db),
        )
        .limits(limits(&spec.amplitude))
        .measuring(Measurand::RelativeGainDb(spec.reference_hz))
    };
    let (deepest_db, highest_db) = extent(&spec.amplitude);
    let whole_db = (deepest_db.min(-30.0) - 15.0, highest_db + 4.0);
    let passing: Vec<Window> = spec
        .amplitude
        .iter()
        .copied()
        .filter(|window| window.min.is_some_and(|min| min > -10.0))
        .collect();
    let (low_db, high_db) = extent(&passing);
    let spare_db = if high_db > low_db {
        0.4 * (high_db - low_db)
    } else {
        3.0
    };

    let (earliest_s, latest_s) = extent(&spec.delay);
    let mut delay = Axis::linear("group delay", SECOND);
    if spec
        .delay
        .iter()
        .any(|window| window.min.and(window.max).is_some())
        && latest_s > earliest_s
    {
        let spare_s = 0.2 * (latest_s - earliest_s);
        delay = delay.range(earliest_s - spare_s, latest_s + spare_s);
    }
    let whole_band_hz = (
        0.0,
        spec.amplitude
            .iter()
            .map(|window| window.to_hz)
            .fold(spec.half_rate_hz(), f64::max),
    );
    let input = trace("input", |design, hz| {
        decibels(design.response.input_amplitude(hz))
    });
    let output = trace("output", |design, hz| {
        decibels(
            output_array(design.spec(), hz)
                / output_array(design.spec(), design.spec().reference_hz),
        )
    });
    vec![
        level_chart(LEVEL_KEY, "Level", around_band_hz(design, 0.7), whole_db),
        level_chart(
            "pass_band",
            "Pass band",
            around_band_hz(design, 0.08),
            (low_db - spare_db, high_db + spare_db),
        ),
        Chart::new(
            DELAY_KEY,
            "Delay",
            frequency(delay_band_hz(design)),
            delay,
            trace("filter", Design::delay_s),
        )
        .limits(limits(&spec.delay))
        .measuring(Measurand::RelativeDelaySeconds(spec.reference_hz)),
        level_chart("wide", "Wide", whole_band_hz, whole_db),
        Chart::new(
            "transducers",
            "Transducers",
            frequency(around_band_hz(design, 1.5)),
            level((whole_db.0, whole_db.1 + 6.0)),
            input,
        )
        .with(output),
        weights_chart(design.weights(), spec.sample_rate_hz().recip()),
    ]
}
