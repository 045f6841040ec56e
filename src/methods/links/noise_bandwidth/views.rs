//! The charts of `noise-bandwidth`.

use std::sync::OnceLock;

use crate::model::{Axis, Chart, Trace};
use crate::synthesis::links::noise_bandwidth::{Design, Response, Spec};
use crate::units::{FRACTION, HERTZ, NUMBER};

pub(super) fn charts(spec: &Spec, filter: Design) -> Vec<Chart> {
    let reach_hz = 3.0
        * filter
            .half_power_hz
            .max(filter.noise_bandwidth_hz.min(10.0 * filter.half_power_hz));
    let band = |width_hz: f64| match spec.center_hz() {
        Some(center_hz) => {
            Spec::new(spec.family, 1, Response::BandPass(center_hz), width_hz).frequencies_hz(1.0)
        }
        None => [0.0, width_hz],
    };
    let [from_hz, to_hz] = band(reach_hz);
    let x = Axis::linear("frequency", HERTZ).range(from_hz, to_hz);
    let landmarks: Vec<f64> = filter
        .landmarks_hz
        .iter()
        .copied()
        .filter(|hz| (from_hz..to_hz).contains(hz))
        .collect();
    let (noise_hz, below) = (
        filter.noise_bandwidth_hz,
        share_below(filter.clone(), spec.up_to_hz),
    );
    let gain = Trace::curve("filter", landmarks, move |frequency_hz| {
        filter.power_gain(frequency_hz)
    });
    let mut response = Chart::new(
        "response",
        "Response",
        x.clone(),
        Axis::linear("power gain", NUMBER).range(0.0, 1.1),
        gain,
    );
    if matches!(spec.response, Response::LowPass | Response::BandPass(_)) {
        let [low_hz, high_hz] = band(noise_hz);
        let outline = [
            (from_hz.min(low_hz), 0.0),
            (low_hz, 0.0),
            (low_hz, 1.0),
            (high_hz, 1.0),
            (high_hz, 0.0),
            (to_hz.max(high_hz), 0.0),
        ];
        response = response.with(Trace::line("same noise", outline));
    }
    vec![
        response,
        Chart::new(
            "noise",
            "Noise share",
            x,
            Axis::linear("share of the noise", FRACTION).range(0.0, 1.05),
            below,
        ),
    ]
}

/// The share of the noise below each frequency. The sums up to the landmarks are made when first drawn.
fn share_below(filter: Design, up_to_hz: Option<f64>) -> Trace {
    let sums: OnceLock<Vec<(f64, f64)>> = OnceLock::new();
    Trace::curve("below", Vec::new(), move |frequency_hz| {
        let extend = |(from_hz, sum_hz): (f64, f64), to_hz: f64| {
            (to_hz, sum_hz + filter.integral_hz(from_hz, to_hz))
        };
        let sums = sums.get_or_init(|| {
            let running = |last: &mut (f64, f64), &to_hz: &f64| {
                *last = extend(*last, to_hz);
                Some(*last)
            };
            filter
                .landmarks_hz
                .iter()
                .scan((0.0, 0.0), running)
                .collect()
        });
        let end_hz = frequency_hz.clamp(0.0, up_to_hz.unwrap_or(f64::MAX));
        let before = sums[..sums.partition_point(|sum| sum.0 <= end_hz)].last();
        extend(before.copied().unwrap_or_default(), end_hz).1 / filter.noise_bandwidth_hz
    })
}
