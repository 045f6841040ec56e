//! The response that taps are designed for.

use crate::numeric::DesignError;
use crate::units::HERTZ;

pub(crate) const MOST_BANDS: usize = 50;
/// Lets an edge typed to six digits stand for half the sampling rate.
const EDGE_ROUNDING: f64 = 1e-5;

/// A stretch of frequencies and the gain wanted across it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Band {
    /// The lower edge.
    pub from_hz: f64,
    /// The upper edge, at most half the sampling rate.
    pub to_hz: f64,
    /// The amplitude as a ratio: 1 to pass and 0 to stop.
    pub gain: f64,
    /// An equal-ripple fit makes the error times this weight the same in all bands.
    pub weight: f64,
}

impl Band {
    /// A band of weight 1.
    pub fn new(from_hz: f64, to_hz: f64, gain: f64) -> Self {
        Self {
            from_hz,
            to_hz,
            gain,
            weight: 1.0,
        }
    }

    /// The same band with another weight.
    pub fn weighted(self, weight: f64) -> Self {
        Self { weight, ..self }
    }
}

/// Checks that the bands rise without overlapping and that `length` symmetric taps can follow them.
pub(super) fn check(bands: &[Band], length: usize, delay_s: f64) -> Result<(), DesignError> {
    if !(1..=MOST_BANDS).contains(&bands.len()) {
        return Err(DesignError::invalid(
            "bands",
            format!("has {} rows; give 1 to {MOST_BANDS}", bands.len()),
        ));
    }
    let half_rate_hz = 0.5 / delay_s;
    let mut reached_hz = 0.0;
    for (row, band) in bands.iter().enumerate() {
        let [from, to, half_rate] =
            [band.from_hz, band.to_hz, half_rate_hz].map(|hz| HERTZ.show(hz));
        let fault = if band.from_hz < reached_hz {
            format!(
                "starts at {from}, below {}; list the bands in rising order",
                HERTZ.show(reached_hz)
            )
        } else if band.from_hz >= half_rate_hz || band.to_hz > half_rate_hz * (1.0 + EDGE_ROUNDING)
        {
            format!(
                "ends at {to}, above half the sampling rate; end it by {half_rate} or shorten the delay"
            )
        } else if !(1e-7..).contains(&((band.to_hz - band.from_hz) / half_rate_hz)) {
            format!("runs from {from} to {to}, which leaves no width; raise its upper edge")
        } else if !(0.0..=1e6).contains(&band.gain) || !(1e-6..=1e6).contains(&band.weight) {
            format!(
                "has gain {} and weight {}; give 0 to 1e6, and 1e-6 to 1e6",
                band.gain, band.weight
            )
        } else if length.is_multiple_of(2)
            && band.gain > 0.0
            && band.to_hz > half_rate_hz * (1.0 - EDGE_ROUNDING)
        {
            format!(
                "passes {half_rate}, where {length} symmetric taps always have a null; use an odd length"
            )
        } else {
            reached_hz = band.to_hz;
            continue;
        };
        return Err(DesignError::invalid_row("bands", row, fault));
    }
    if bands.iter().all(|band| band.gain < 1e-12) {
        return Err(DesignError::invalid(
            "bands",
            "every gain is 0; give the pass band a gain of 1",
        ));
    }
    Ok(())
}
