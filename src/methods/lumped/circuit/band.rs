//! Finds where a circuit that has no limits is interesting.

use crate::analysis::{CircuitResponse, Path, Response};
use crate::circuit::two_port::loss_db;
use crate::methods::shared::half_power::HalfPower;
use crate::numeric::search::root;
use crate::synthesis::lumped::lc::Band;

/// A band with this much more loss than the best can still be the one that the circuit is for.
const LOSSY_BAND_DB: f64 = 10.0;
/// Once the loss is this far above the best, whatever passes at higher frequencies is spurious.
const STOPPED_DB: f64 = 35.0;
/// So is whatever passes again this many times above the edge of a low-pass.
const FAR_ABOVE: f64 = 30.0;
/// Of the sampling that brackets every extremum, so that the least loss is read closely.
const DENSITY: usize = 3;

/// The losses up to where the circuit's lowest pass band has given way for good.
fn without_spurious_bands(mut losses: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let least_db = losses
        .iter()
        .map(|point| point.1)
        .fold(f64::INFINITY, f64::min);
    let first = losses
        .iter()
        .position(|point| point.1 <= least_db + LOSSY_BAND_DB)
        .unwrap_or(0);
    let stopped = losses[first..].iter().find(|point| {
        point.1
            > least_db
                + if first == 0 {
                    LOSSY_BAND_DB
                } else {
                    STOPPED_DB
                }
    });
    if let Some(&(stopped_hz, _)) = stopped {
        let end_hz = if first == 0 {
            FAR_ABOVE * stopped_hz
        } else {
            stopped_hz
        };
        losses.retain(|point| point.0 <= end_hz);
    }
    losses
}

/// The least loss and the 3 dB edges, located; `None` where the response is not known.
pub(super) fn half_power(response: &CircuitResponse) -> Option<HalfPower> {
    let count = DENSITY * response.sampling(0.0, f64::INFINITY).len();
    let frequencies_hz = response.resampled(0.0, f64::INFINITY, count);
    let waves = response.waves(Path::THROUGH, &frequencies_hz);
    let losses = frequencies_hz
        .iter()
        .copied()
        .zip(waves.into_iter().map(loss_db));
    let mut found = HalfPower::of(&without_spurious_bands(
        losses.filter(|point| point.1.is_finite()).collect(),
    ))?;
    let edge_db = found.edge_db();
    for edge_hz in [&mut found.lower_hz, &mut found.upper_hz]
        .into_iter()
        .flatten()
    {
        let next = frequencies_hz
            .partition_point(|&hz| hz < *edge_hz)
            .clamp(1, frequencies_hz.len() - 1);
        let excess_db = |hz: f64| response.loss_db(Path::THROUGH, hz) - edge_db;
        *edge_hz =
            root(excess_db, frequencies_hz[next - 1], frequencies_hz[next]).unwrap_or(*edge_hz);
    }
    found.least_at_hz = response
        .true_frequency_hz(found.least_at_hz)
        .min(frequencies_hz[frequencies_hz.len() - 1]);
    Some(found)
}

/// The band between the 3 dB edges; `None` for a circuit that has none, such as a pad or an all-pass.
pub(super) fn of(half_power: &HalfPower) -> Option<Band> {
    Some(match (half_power.lower_hz, half_power.upper_hz) {
        (Some(to_hz), Some(from_hz)) if half_power.is_notch => Band::Stop { to_hz, from_hz },
        (Some(from_hz), Some(to_hz)) => Band::Pass { from_hz, to_hz },
        (Some(from_hz), None) => Band::High { from_hz },
        (None, Some(to_hz)) => Band::Low { to_hz },
        (None, None) => return None,
    })
}
