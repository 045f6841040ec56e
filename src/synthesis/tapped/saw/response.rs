//! The response of given weights, and how it stands in the windows.

use num_complex::Complex64;

use super::device::{Device, output_array};
use super::layout::Geometry;
use super::{Spec, Window};
use crate::circuit::two_port::DEEPEST_LOSS_DB;
use crate::numeric::phasors::{lag, lobe_grid, power_sum, ramped};
use crate::numeric::search::{Extremum, minima};
use crate::numeric::{Cancelled, Control};
use crate::units::amplitude_db;

const POINTS_PER_LOBE: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// In dB.
    Level,
    /// In seconds.
    Delay,
}

/// Everything that shapes the response besides the input's array factor: the output's array factor
/// and, where there are terminations, their loading.
#[derive(Debug, Clone)]
pub(crate) struct Surroundings {
    spec: Spec,
    device: Option<Device>,
    reference_gain: f64,
    reference_delay_s: f64,
}

impl Surroundings {
    /// The loading depends on the weights, and is left out until there are some.
    pub fn new(spec: &Spec, weights: Option<&[f64]>) -> Self {
        let device = spec
            .terminations
            .and(weights)
            .map(|weights| Device::new(spec, &Geometry::new(spec, weights)));
        let mut made = Self {
            spec: spec.clone(),
            device,
            reference_gain: 1.0,
            reference_delay_s: 0.0,
        };
        (made.reference_gain, made.reference_delay_s) = (
            made.gain(spec.reference_hz),
            made.delay_s(spec.reference_hz),
        );
        made
    }

    /// Relative to the reference.
    pub fn gain(&self, frequency_hz: f64) -> f64 {
        let loading = self.device.as_ref().zip(self.spec.terminations).map_or(
            1.0,
            |(device, [source, load])| {
                (device.input.loaded(frequency_hz, &source)
                    * device.output.loaded(frequency_hz, &load))
                .norm()
            },
        );
        output_array(&self.spec, frequency_hz) / (loading * self.reference_gain)
    }

    /// Relative to the reference.
    pub fn delay_s(&self, frequency_hz: f64) -> f64 {
        self.device
            .as_ref()
            .zip(self.spec.terminations)
            .map_or(0.0, |(device, [source, load])| {
                device.input.loading_delay_s(frequency_hz, &source)
                    + device.output.loading_delay_s(frequency_hz, &load)
                    - self.reference_delay_s
            })
    }
}

/// One window and its least margins.
#[derive(Debug, Clone)]
pub(crate) struct Standing {
    pub quantity: Quantity,
    pub window: Window,
    /// Every local minimum of the margin, the least first.
    pub dips: Vec<Extremum>,
    /// A limit of zero that covers the reference can only be touched, so this much is let pass.
    pub rounding: f64,
}

impl Standing {
    pub fn least(&self) -> Extremum {
        self.dips.first().copied().unwrap_or(Extremum {
            at: self.window.from_hz,
            value: -DEEPEST_LOSS_DB,
        })
    }

    pub fn is_met(&self) -> bool {
        self.least().value >= -self.rounding
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Response {
    pub weights: Vec<f64>,
    pub surroundings: Surroundings,
    ramped: Vec<f64>,
    reference_amplitude: f64,
    /// The input transducer's delay at the reference, from its first weight.
    pub reference_delay_s: f64,
}

pub(crate) fn decibels(ratio: f64) -> f64 {
    amplitude_db(ratio).max(-DEEPEST_LOSS_DB)
}

impl Response {
    pub fn new(spec: &Spec, weights: &[f64]) -> Self {
        let mut made = Self {
            weights: weights.to_vec(),
            surroundings: Surroundings::new(spec, Some(weights)),
            ramped: ramped(weights),
            reference_amplitude: 1.0,
            reference_delay_s: 0.0,
        };
        made.reference_amplitude = made.input_amplitude(spec.reference_hz);
        made.reference_delay_s = made.delay_s(spec.reference_hz);
        made
    }

    pub fn spec(&self) -> &Spec {
        &self.surroundings.spec
    }

    /// The transfer from one weight to the next.
    pub fn step(&self, frequency_hz: f64) -> Complex64 {
        lag(frequency_hz / self.spec().sample_rate_hz())
    }

    /// The input transducer's array factor, relative to the reference.
    pub fn input_amplitude(&self, frequency_hz: f64) -> f64 {
        power_sum(&self.weights, self.step(frequency_hz))
            .norm_sqr()
            .sqrt()
            / self.reference_amplitude
    }

    pub fn level_db(&self, frequency_hz: f64) -> f64 {
        decibels(self.input_amplitude(frequency_hz) * self.surroundings.gain(frequency_hz))
    }

    pub fn delay_s(&self, frequency_hz: f64) -> f64 {
        let step = self.step(frequency_hz);
        let samples = (power_sum(&self.ramped, step) / power_sum(&self.weights, step)).re;
        let samples = if samples.is_finite() {
            samples
        } else {
            0.5 * (self.weights.len() - 1) as f64
        };
        samples / self.spec().sample_rate_hz() + self.surroundings.delay_s(frequency_hz)
            - self.reference_delay_s
    }

    pub fn grid(&self, from_hz: f64, to_hz: f64) -> Vec<f64> {
        lobe_grid(
            from_hz,
            to_hz,
            self.spec().duration_s(self.weights.len()),
            POINTS_PER_LOBE,
        )
    }

    pub fn standing(&self, quantity: Quantity, window: Window) -> Standing {
        let mut grid = self.grid(window.from_hz, window.to_hz);
        if quantity == Quantity::Delay {
            // A zero near the unit circle puts a spike in the delay that no even grid would find.
            grid.extend(
                minima(|hz| self.input_amplitude(hz), &grid)
                    .iter()
                    .map(|dip| dip.at),
            );
            grid.sort_by(f64::total_cmp);
            grid.dedup();
        }
        let value = |hz: f64| {
            if quantity == Quantity::Level {
                self.level_db(hz)
            } else {
                self.delay_s(hz)
            }
        };
        let mut dips = minima(|hz| window.margin(value(hz)), &grid);
        dips.sort_by(|one, other| one.value.total_cmp(&other.value));
        let touches = window.covers(self.spec().reference_hz) && window.margin(0.0) == 0.0;
        let rounding = if quantity == Quantity::Level {
            1e-4
        } else {
            1e-4 / self.spec().sample_rate_hz()
        };
        Standing {
            quantity,
            window,
            dips,
            rounding: if touches { rounding } else { 0.0 },
        }
    }

    /// The amplitude windows, then the delay windows.
    pub fn standings(&self, control: &Control) -> Result<Vec<Standing>, Cancelled> {
        let levels = self
            .spec()
            .amplitude
            .iter()
            .map(|&window| (Quantity::Level, window));
        let delays = self
            .spec()
            .delay
            .iter()
            .map(|&window| (Quantity::Delay, window));
        levels
            .chain(delays)
            .map(|(quantity, window)| control.check().map(|()| self.standing(quantity, window)))
            .collect()
    }
}
