//! A plain response through the middle of the windows, from which both methods set out.

use super::samples::{Point, STOP_BAND};
use super::{Spec, Window};
use crate::numeric::Polyline;

/// A ceiling above this amplitude, -3 dB, is never taken for a stop band.
const HIGHEST_STOP_BAND: f64 = 0.7;
/// A window open above is taken to end at this multiple of its lower limit.
const WIDEST_RATIO: f64 = 3.0;

/// The middle of each two-sided window, and zero in the stop bands.
pub(super) fn amplitude(spec: &Spec, points: &[Point]) -> Polyline {
    let points = &points[..points.partition_point(|point| point.hz <= spec.half_rate_hz())];
    let mut knots = vec![(spec.reference_hz, 1.0)];
    let (below, above) =
        points.split_at(points.partition_point(|point| point.hz < spec.reference_hz));
    for (side, end_hz) in [(below, 0.0), (above, spec.half_rate_hz())] {
        // Where no ceiling is deep, the lowest one is still this side's stop band.
        let lowest = side
            .iter()
            .filter(|point| point.low < 0.0)
            .map(|point| point.high)
            .fold(HIGHEST_STOP_BAND, f64::min);
        let stop_band = STOP_BAND.max(1.001 * lowest);
        let level = |point: &Point| match point.low > 0.0 {
            true => Some(point.low.midpoint(point.high.min(WIDEST_RATIO * point.low))),
            false => (point.high < stop_band).then_some(0.0),
        };
        knots.extend(
            side.iter()
                .filter_map(|point| Some((point.hz, level(point)?))),
        );
        if !side
            .iter()
            .any(|point| level(point) == Some(0.0) || (point.hz == end_hz && point.low > 0.0))
        {
            knots.push((end_hz, 0.0));
        }
    }
    Polyline::through(knots)
}

/// The middle of each window, in samples, at the middle of its frequencies.
pub(super) fn delay(spec: &Spec) -> Polyline {
    let knot = |window: &Window| {
        let (low, high) = window.range();
        let middle_s = if (high - low).is_finite() {
            low.midpoint(high)
        } else {
            low.max(high.min(0.0))
        };
        (
            window.from_hz.midpoint(window.to_hz),
            middle_s * spec.sample_rate_hz(),
        )
    };
    let mut knots: Vec<(f64, f64)> = spec.delay.iter().map(knot).collect();
    if !spec
        .delay
        .iter()
        .any(|window| window.covers(spec.reference_hz))
    {
        knots.push((spec.reference_hz, 0.0));
    }
    Polyline::through(knots)
}
