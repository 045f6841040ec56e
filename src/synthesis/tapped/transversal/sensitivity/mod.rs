//! What each flaw does to the response at one frequency, to first order and exactly.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::line::{Flaws, Line, Section};
use crate::numeric::phasors::{lag, largest, power_sum, powers, ramped};

/// An amplitude below this share of Σ|d| is a null, at which logarithms and slopes mean nothing.
const NULL_SHARE: f64 = 1e-8;
/// Amplitudes are held above this share of Σ|d|, so that every level is finite.
const FLOOR_SHARE: f64 = 1e-12;

/// A change in the response, or a bound on one.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Deviation {
    /// Δa.
    pub loss_np: f64,
    /// Δb, a lag when positive.
    pub phase_rad: f64,
    /// Δτ.
    pub delay_s: f64,
    /// |ΔK|, the one measure that keeps its meaning at a null.
    pub error: f64,
}

impl Deviation {
    pub fn combined(self, other: Self, rule: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            loss_np: rule(self.loss_np, other.loss_np),
            phase_rad: rule(self.phase_rad, other.phase_rad),
            delay_s: rule(self.delay_s, other.delay_s),
            error: rule(self.error, other.error),
        }
    }

    /// The worst case of both together.
    pub fn plus(self, other: Self) -> Self {
        self.combined(other, |one, other| one.abs() + other.abs())
    }
}

/// Taps on an ideal line.
#[derive(Debug, Clone)]
pub(crate) struct Filter {
    pub taps: Vec<f64>,
    pub delay_s: f64,
    /// Σ|d|.
    pub tap_sum: f64,
    ramped: Vec<f64>,
    twice_ramped: Vec<f64>,
    linear_phase: bool,
}

/// The ideal response at one frequency, with the slopes from which all sensitivities follow.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Local {
    pub frequency_hz: f64,
    pub response: Complex64,
    /// |K|, held above a floor.
    pub amplitude: f64,
    pub is_null: bool,
    /// At a null, the limit from either side.
    pub group_delay_s: f64,
    /// (τ - j a')/T: the change of a + jb per change of a section's α + jβ, by (37).
    sensitivity: Complex64,
    /// Its slope against ω, (τ' - j a'')/T.
    sensitivity_slope_s: Complex64,
    /// |∂K/∂γ|.
    leverage: f64,
}

impl Filter {
    pub fn new(taps: Vec<f64>, delay_s: f64) -> Self {
        let slack = 4.0 * f64::EPSILON * largest(&taps);
        let mirrored = |sign: f64| {
            taps.iter()
                .zip(taps.iter().rev())
                .all(|(one, other)| (one - sign * other).abs() <= slack)
        };
        let once = ramped(&taps);
        Self {
            delay_s,
            tap_sum: taps.iter().map(|tap| tap.abs()).sum(),
            twice_ramped: ramped(&once),
            ramped: once,
            linear_phase: mirrored(1.0) || mirrored(-1.0),
            taps,
        }
    }

    pub fn duration_s(&self) -> f64 {
        self.taps.len() as f64 * self.delay_s
    }

    pub fn floored(&self, amplitude: f64) -> f64 {
        amplitude.max(FLOOR_SHARE * self.tap_sum)
    }

    pub fn amplitude(&self, frequency_hz: f64) -> f64 {
        power_sum(&self.taps, lag(frequency_hz * self.delay_s)).norm()
    }

    pub fn at(&self, frequency_hz: f64) -> Local {
        let z = lag(frequency_hz * self.delay_s);
        let [response, first, second] =
            [&self.taps, &self.ramped, &self.twice_ramped].map(|weights| power_sum(weights, z));
        let is_null = response.norm() < NULL_SHARE * self.tap_sum;
        let (mut sensitivity, mut sensitivity_slope_s) = if is_null {
            (self.lag_beside_null(frequency_hz).into(), Complex64::ZERO)
        } else {
            let sensitivity = first / response;
            (
                sensitivity,
                -Complex64::I * self.delay_s * (second / response - sensitivity * sensitivity),
            )
        };
        if self.linear_phase {
            // Near a null the real parts would drown in the rounding of the imaginary ones.
            (sensitivity.re, sensitivity_slope_s.re) = (0.5 * (self.taps.len() - 1) as f64, 0.0);
        }
        Local {
            frequency_hz,
            response,
            amplitude: self.floored(response.norm()),
            is_null,
            group_delay_s: sensitivity.re * self.delay_s,
            sensitivity,
            sensitivity_slope_s,
            leverage: first.norm(),
        }
    }

    /// The delay, in sections, averaged over the nearest places on either side that have digits enough.
    fn lag_beside_null(&self, frequency_hz: f64) -> f64 {
        let lag_at = |hz: f64| {
            let z = lag(hz * self.delay_s);
            let response = power_sum(&self.taps, z);
            (response.norm() > 1e-5 * self.tap_sum)
                .then(|| (power_sum(&self.ramped, z) / response).re)
        };
        let mut steps_hz = (-7..=0).map(|power| 4f64.powi(power) / self.duration_s());
        let beside = steps_hz.find_map(|step| {
            Some(lag_at(frequency_hz - step)?.midpoint(lag_at(frequency_hz + step)?))
        });
        beside.unwrap_or(0.5 * (self.taps.len() - 1) as f64)
    }

    /// ∂A/∂dᵢ and ∂b/∂dᵢ of every tap, by (20) and (21), on sections of the given transfer.
    /// At a null any change raises A and the phase has no slope.
    pub fn tap_sensitivities(&self, transfer: Complex64) -> Vec<(f64, Option<f64>)> {
        let response = power_sum(&self.taps, transfer);
        let is_null = response.norm() < NULL_SHARE * self.tap_sum;
        let of_tap = |phasor: Complex64| match is_null {
            true => (phasor.norm(), None),
            false => (
                (phasor / response).re * response.norm(),
                Some(-(phasor / response).im),
            ),
        };
        powers(transfer).take(self.taps.len()).map(of_tap).collect()
    }

    /// The bounds for a tap tolerance of 1, to be scaled by [`tap_bound`]. `error` is (22).
    pub fn tap_leverage(&self, local: &Local) -> Deviation {
        let (mut in_phase, mut quadrature, mut lag_sum) = (0.0, 0.0, 0.0);
        let inverse = if local.is_null {
            Complex64::ZERO
        } else {
            local.response.inv()
        };
        for (index, (tap, phasor)) in self
            .taps
            .iter()
            .zip(powers(lag(local.frequency_hz * self.delay_s)))
            .enumerate()
        {
            let term = phasor * tap;
            in_phase += term.re.abs();
            quadrature += term.im.abs();
            lag_sum += (term * inverse * (index as f64 - local.sensitivity))
                .re
                .abs();
        }
        let error = f64::hypot(in_phase, quadrature);
        Deviation {
            loss_np: error / local.amplitude,
            phase_rad: self.tap_sum / local.amplitude,
            delay_s: lag_sum * self.delay_s,
            error,
        }
    }

    /// The exact departure from `local` of these taps on the given sections.
    pub fn exact(&self, local: &Local, section: Section) -> (Complex64, Deviation) {
        self.departure(local, section, &self.taps, Some(&self.ramped))
    }

    /// The response of other `taps` on the given sections, and its exact departure from `local`.
    /// The delay is left out unless their ramped form is given.
    pub fn departure(
        &self,
        local: &Local,
        section: Section,
        taps: &[f64],
        ramped: Option<&[f64]>,
    ) -> (Complex64, Deviation) {
        let response = power_sum(taps, section.transfer);
        let is_null = response.norm() < NULL_SHARE * self.tap_sum;
        let delay_s = ramped
            .filter(|_| !is_null)
            .map_or(local.group_delay_s, |ramped| {
                (power_sum(ramped, section.transfer) / response * section.slope_s).im
            });
        let deviation = Deviation {
            loss_np: (local.amplitude / self.floored(response.norm())).ln(),
            phase_rad: if is_null || local.is_null {
                0.0
            } else {
                (local.response / response).arg()
            },
            delay_s: delay_s - local.group_delay_s,
            error: (response - local.response).norm(),
        };
        (response, deviation)
    }
}

/// The bounds of [`Filter::tap_leverage`] for a real tolerance. The loss is taken at the lowest
/// amplitude that (22) allows, and the phase cannot be more than half a turn out.
pub(crate) fn tap_bound(leverage: Deviation, tolerance: f64) -> Deviation {
    Deviation {
        loss_np: -(1.0 - tolerance * leverage.loss_np).max(FLOOR_SHARE).ln(),
        phase_rad: (tolerance * leverage.phase_rad).min(0.5 * TAU),
        delay_s: tolerance * leverage.delay_s,
        error: tolerance * leverage.error,
    }
}

impl Local {
    /// (38), (39) and the slope of (39), for a section that is off by α + jΔβ with the given slope against ω.
    pub fn shift(&self, error: Complex64, error_slope_s: Complex64) -> Deviation {
        let change = self.sensitivity * error;
        let delay_s = (self.sensitivity_slope_s * error + self.sensitivity * error_slope_s).im;
        Deviation {
            loss_np: change.re,
            phase_rad: change.im,
            delay_s,
            error: self.leverage * error.norm(),
        }
    }

    /// (28) and (31).
    pub fn delay_error_shift(&self, delay_error_s: f64) -> Deviation {
        let slope_s = Complex64::I * delay_error_s;
        self.shift(slope_s * TAU * self.frequency_hz, slope_s)
    }

    /// The envelopes (43): the ripple's cosine and sine parts add as a root sum of squares.
    pub fn ripple_bound(&self, flaws: &Flaws) -> Deviation {
        let (loss_np, delay_s, period_hz) = (
            flaws.loss_ripple_np(),
            flaws.delay_ripple_s,
            flaws.ripple_period_hz,
        );
        let cosine = self.shift(loss_np.into(), Complex64::I * delay_s);
        let sine = self.shift(
            Complex64::I * delay_s * period_hz,
            (-loss_np / period_hz).into(),
        );
        Deviation {
            error: cosine.error.max(sine.error),
            ..cosine.combined(sine, f64::hypot)
        }
    }

    /// The worst case of all the line's flaws together, to first order.
    pub fn line_bound(&self, line: &Line) -> Deviation {
        let flat = self.shift(line.flat_error(), Complex64::ZERO);
        self.ripple_bound(&line.flaws)
            .plus(self.delay_error_shift(line.flaws.delay_error_s))
            .plus(flat)
    }

    /// Whether a first-order result is small enough, beside the response itself, to mean something.
    pub fn supports(&self, first_order: &Deviation) -> bool {
        first_order.error == 0.0 || (!self.is_null && first_order.error < self.amplitude)
    }
}

/// (44): the bounds on loss and delay of an equaliser whose main tap comes after `sections` sections.
pub(crate) fn equaliser_bounds(flaws: &Flaws, sections: usize) -> (f64, f64) {
    let (sections, loss_np) = (sections as f64, flaws.loss_ripple_np());
    (
        f64::hypot(
            sections * loss_np,
            flaws.delay_ripple_s * flaws.ripple_period_hz,
        ),
        f64::hypot(
            sections * flaws.delay_ripple_s,
            loss_np / flaws.ripple_period_hz,
        ),
    )
}

#[cfg(test)]
mod tests;
