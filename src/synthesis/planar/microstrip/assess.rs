//! What a filter does, found by analysing it across whole bands.

use std::f64::consts::PI;

use super::{Family, Filter, Spec};
use crate::analysis::StopBand;
use crate::circuit::two_port::Scattering;
use crate::numeric::search::{Extremum, least, linear_grid, minima, minimum, root};
use crate::numeric::{Cancelled, Control};
use crate::synthesis::lumped::prototype::HALF_POWER_DB;

/// A shortfall this small is left over from iterating, and no instrument could show it.
pub(super) const ROUNDING_DB: f64 = 1e-3;
/// A stop band with no upper edge is judged over this many times the centre frequency, which takes
/// in at least one whole period of spurious bands.
const OPEN_STOP_SPAN: f64 = 4.0;
/// No stop band is judged over more than this many, which bounds the work.
const WIDEST_STOP_SPAN: f64 = 40.0;
/// Samples in a span as wide as the centre frequency, where there may be spurious bands.
const SAMPLES_PER_CENTER: f64 = 300.0;

/// One limit of the specification.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Demand {
    ReturnLoss(f64),
    /// No more than 3.01 dB above the loss at the centre.
    HalfPower,
    MostLoss(f64),
    Stop(StopBand),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Margin {
    pub demand: Demand,
    pub margin_db: f64,
    pub at_hz: f64,
}

impl Margin {
    pub fn is_met(&self) -> bool {
        self.margin_db >= -self.demand.rounding_db()
    }
}

impl Spec {
    pub(crate) fn demands(&self) -> Vec<Demand> {
        let shape = match self.family {
            Family::Butterworth => Demand::HalfPower,
            Family::Chebyshev { return_loss_db } => Demand::ReturnLoss(return_loss_db),
        };
        let stops = self.stop_bands.iter().copied().map(Demand::Stop);
        [shape]
            .into_iter()
            .chain(self.most_loss_db.map(Demand::MostLoss))
            .chain(stops)
            .collect()
    }
}

/// Frequencies that crowd towards the band edges, as the ripples do.
fn pass_grid((from_hz, to_hz): (f64, f64), count: usize) -> Vec<f64> {
    linear_grid(0.0, PI, count)
        .map(|angle| from_hz + (to_hz - from_hz) * (1.0 - angle.cos()) / 2.0)
        .collect()
}

fn least_in_band(filter: &Filter, band_hz: (f64, f64), value: impl FnMut(f64) -> f64) -> Extremum {
    least(value, &pass_grid(band_hz, 8 * filter.order + 9)).unwrap_or(Extremum {
        at: band_hz.0,
        value: f64::NAN,
    })
}

pub(super) fn least_return_loss(filter: &Filter, band_hz: (f64, f64)) -> Extremum {
    least_in_band(filter, band_hz, |frequency_hz| {
        filter.response(frequency_hz).return_loss_db()
    })
}

impl Demand {
    pub fn band_hz(&self, spec: &Spec) -> (f64, f64) {
        match self {
            Self::Stop(stop) => {
                let open_end_hz = spec
                    .up_to_hz
                    .unwrap_or(stop.from_hz + OPEN_STOP_SPAN * spec.center_hz);
                let to_hz = if stop.to_hz.is_finite() {
                    stop.to_hz
                } else {
                    open_end_hz.max(stop.from_hz)
                };
                (
                    stop.from_hz,
                    to_hz.min(stop.from_hz + WIDEST_STOP_SPAN * spec.center_hz),
                )
            }
            _ => spec.band_hz(),
        }
    }

    /// `count` frequencies across the band, ends included.
    pub fn grid(&self, spec: &Spec, count: usize) -> Vec<f64> {
        pass_grid(self.band_hz(spec), count)
    }

    /// The margin in dB as a function of frequency.
    pub fn margin_db(
        self,
        center_hz: f64,
        response: impl Fn(f64) -> Scattering,
    ) -> impl Fn(f64) -> f64 {
        let center_db = if self == Self::HalfPower {
            response(center_hz).loss_db()
        } else {
            0.0
        };
        move |frequency_hz| match (self, response(frequency_hz)) {
            (Self::ReturnLoss(least_db), found) => found.return_loss_db() - least_db,
            (Self::HalfPower, found) => center_db + HALF_POWER_DB - found.loss_db(),
            (Self::MostLoss(most_db), found) => most_db - found.loss_db(),
            (Self::Stop(stop), found) => found.loss_db() - stop.loss_db,
        }
    }

    /// The shortfall forgiven, where the refinement aims at the limit itself.
    pub fn rounding_db(self) -> f64 {
        if matches!(self, Self::ReturnLoss(_) | Self::HalfPower) {
            ROUNDING_DB
        } else {
            0.0
        }
    }

    pub fn judge(self, spec: &Spec, filter: &Filter) -> Margin {
        let (band_hz, margin_db) = (
            self.band_hz(spec),
            self.margin_db(spec.center_hz, |hz| filter.response(hz)),
        );
        let worst = match self {
            Self::Stop(_) => {
                let places = peaks(spec, filter, band_hz)
                    .into_iter()
                    .map(|peak| peak.at)
                    .chain([band_hz.1]);
                let at = |at: f64| Extremum {
                    at,
                    value: margin_db(at),
                };
                places.map(at).fold(at(band_hz.0), |worst, next| {
                    if next.value < worst.value {
                        next
                    } else {
                        worst
                    }
                })
            }
            _ => least_in_band(filter, band_hz, margin_db),
        };
        Margin {
            demand: self,
            margin_db: worst.value,
            at_hz: worst.at,
        }
    }
}

pub(super) fn margins(
    spec: &Spec,
    filter: &Filter,
    control: &Control,
) -> Result<Vec<Margin>, Cancelled> {
    spec.demands()
        .into_iter()
        .map(|demand| control.check().map(|()| demand.judge(spec, filter)))
        .collect()
}

/// The minima of loss strictly inside a band.
pub(crate) fn peaks(spec: &Spec, filter: &Filter, (from_hz, to_hz): (f64, f64)) -> Vec<Extremum> {
    let count = 9 + (SAMPLES_PER_CENTER * (to_hz - from_hz) / spec.center_hz) as usize;
    let grid: Vec<f64> = linear_grid(from_hz, to_hz, count).collect();
    let loss_db = |frequency_hz: f64| filter.loss_db(frequency_hz);
    let mut found = minima(loss_db, &grid);
    // A resonance beside a transmission zero is too narrow to show on the grid. It lies where the
    // mismatch, which is smooth, passes through zero: either between two samples, or twice in a dip.
    let mismatch = |frequency_hz: f64| filter.mismatch(&filter.chain(frequency_hz));
    let values: Vec<f64> = grid
        .iter()
        .map(|&frequency_hz| mismatch(frequency_hz))
        .collect();
    let mut brackets = Vec::new();
    for index in 1..count {
        let (before, here) = (values[index - 1], values[index]);
        if before * here < 0.0 {
            brackets.push((grid[index - 1], grid[index]));
        } else if index + 1 < count && here.abs() < before.abs() && values[index + 1] / here > 1.0 {
            let dip = minimum(
                |frequency_hz| mismatch(frequency_hz) / here,
                grid[index - 1],
                grid[index + 1],
            );
            brackets.extend([(grid[index - 1], dip.at), (dip.at, grid[index + 1])]);
        }
    }
    let step_hz = grid[1] - grid[0];
    for at in brackets
        .into_iter()
        .filter_map(|(below, above)| root(mismatch, below, above))
    {
        let (exact, near) = (
            Extremum {
                at,
                value: loss_db(at),
            },
            minimum(loss_db, at - step_hz / 2.0, at + step_hz / 2.0),
        );
        found.push(if near.value < exact.value {
            near
        } else {
            exact
        });
    }
    found.retain(|peak| from_hz < peak.at && peak.at < to_hz);
    found
}

/// The outermost frequencies at which the loss is 3.01 dB more than the least in the pass band.
pub(crate) fn half_power_band(spec: &Spec, filter: &Filter) -> Option<(f64, f64)> {
    let least_db = least_in_band(filter, spec.band_hz(), |frequency_hz| {
        filter.loss_db(frequency_hz)
    })
    .value;
    let aim = spec.aim();
    let ideal_place =
        (aim.family.ripple_factor().recip().max(1.0).acosh() / filter.order as f64).cosh();
    let reach_hz = (1.25 * ideal_place * (aim.to_hz - aim.from_hz)).min(0.8 * spec.center_hz);
    let excess_db = |frequency_hz: f64| filter.loss_db(frequency_hz) - least_db - HALF_POWER_DB;
    let edge_hz = |side: f64| {
        let inwards: Vec<f64> =
            linear_grid(spec.center_hz + side * reach_hz, spec.center_hz, 41).collect();
        // The search may start in a spurious band, so it first waits for the stop band.
        let stopped = inwards
            .iter()
            .position(|&frequency_hz| excess_db(frequency_hz) > 0.0)?;
        let passing =
            (stopped + 1..inwards.len()).find(|&index| excess_db(inwards[index]) <= 0.0)?;
        root(excess_db, inwards[passing - 1], inwards[passing])
    };
    edge_hz(-1.0).zip(edge_hz(1.0))
}
