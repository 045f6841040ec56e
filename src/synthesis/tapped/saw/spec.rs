//! What is asked of a SAW filter, and the checks on it.

use super::series::SeriesOptions;
use super::window::tightest;
use super::{Substrate, Window};
use crate::numeric::DesignError;
use crate::synthesis::tapped::transversal::error::within;
use crate::units::{DECIBEL, FRACTION, HERTZ, METRE, NUMBER, OHM, SECOND, Unit};

pub(crate) const FEWEST_ELECTRODES: usize = 3;
pub(crate) const MOST_ELECTRODES: usize = 2000;
pub(crate) const MOST_OUTPUT_ELECTRODES: usize = 500;
const MOST_WINDOWS: usize = 1000;
pub(crate) const FARAD_PER_METRE: Unit = Unit::prefixed("F/m").also(&[("pF/cm", 1e-10)]);
pub(crate) const METRE_PER_SECOND: Unit = Unit::plain("m/s").also(&[("km/s", 1e3)]);

/// A resistance with a capacitance across it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Termination {
    pub resistance_ohm: f64,
    pub capacitance_f: f64,
}

impl Termination {
    pub const fn resistor(resistance_ohm: f64) -> Self {
        Self {
            resistance_ohm,
            capacitance_f: 0.0,
        }
    }
}

/// The tolerance scheme of a SAW filter, and what it is made of.
#[derive(Debug, Clone, PartialEq)]
pub struct Spec {
    pub(crate) center_hz: f64,
    pub(crate) output_center_hz: f64,
    pub(crate) output_electrodes: usize,
    pub(crate) reference_hz: f64,
    pub(crate) amplitude: Vec<Window>,
    pub(crate) delay: Vec<Window>,
    pub(crate) electrodes: Option<usize>,
    /// The direct fit is used without these.
    pub(crate) series: Option<SeriesOptions>,
    pub(crate) substrate: Substrate,
    pub(crate) aperture_m: Option<f64>,
    pub(crate) spacing_m: Option<f64>,
    pub(crate) end_gap_m: Option<f64>,
    /// The source and the load.
    pub(crate) terminations: Option<[Termination; 2]>,
}

impl Spec {
    /// A filter on 128° lithium niobate with no windows yet. The input transducer is sampled at four
    /// times `center_hz`; levels and delays are relative to those at `reference_hz`.
    pub fn new(
        center_hz: f64,
        output_center_hz: f64,
        output_electrodes: usize,
        reference_hz: f64,
    ) -> Self {
        Self {
            center_hz,
            output_center_hz,
            output_electrodes,
            reference_hz,
            amplitude: Vec::new(),
            delay: Vec::new(),
            electrodes: None,
            series: None,
            substrate: Substrate::LITHIUM_NIOBATE_128,
            aperture_m: None,
            spacing_m: None,
            end_gap_m: None,
            terminations: None,
        }
    }

    /// Adds a window on the level, in dB.
    pub fn amplitude(mut self, window: Window) -> Self {
        self.amplitude.push(window);
        self
    }

    /// Adds a window on the group delay, in seconds.
    pub fn delay(mut self, window: Window) -> Self {
        self.delay.push(window);
        self
    }

    /// Fixes the number of weights, in place of searching for the fewest. Any to spare go to margin.
    pub fn electrodes(self, count: usize) -> Self {
        Self {
            electrodes: Some(count),
            ..self
        }
    }

    /// Uses the quasi-analytic series method in place of the direct fit. It needs more electrodes.
    pub fn by_series(self) -> Self {
        Self {
            series: Some(SeriesOptions::default()),
            ..self
        }
    }

    /// Builds on another substrate.
    pub fn substrate(self, substrate: Substrate) -> Self {
        Self { substrate, ..self }
    }

    /// Sets the width of the beam, which is otherwise 30 wavelengths.
    pub fn aperture(self, aperture_m: f64) -> Self {
        Self {
            aperture_m: Some(aperture_m),
            ..self
        }
    }

    /// Fits and judges the device between these resistances, in place of the bare array factors.
    pub fn between(self, source_ohm: f64, load_ohm: f64) -> Self {
        Self {
            terminations: Some([source_ohm, load_ohm].map(Termination::resistor)),
            ..self
        }
    }

    pub(crate) fn sample_rate_hz(&self) -> f64 {
        4.0 * self.center_hz
    }

    /// Above this the input transducer's response is a mirror image.
    pub(crate) fn half_rate_hz(&self) -> f64 {
        2.0 * self.center_hz
    }

    /// The length of the longer transducer in time, which sets the width of the response's lobes.
    pub(crate) fn duration_s(&self, electrodes: usize) -> f64 {
        (electrodes as f64 / self.sample_rate_hz())
            .max(self.output_electrodes as f64 / (2.0 * self.output_center_hz))
    }

    pub(crate) fn wavelength_m(&self) -> f64 {
        self.substrate.velocity_m_per_s / self.center_hz
    }

    pub(super) fn check(&self) -> Result<(), DesignError> {
        let center_hz = self.center_hz;
        within("center", center_hz, HERTZ, 1e6..=1e10)?;
        within(
            "output_center",
            self.output_center_hz,
            HERTZ,
            0.25 * center_hz..=1.9 * center_hz,
        )?;
        within(
            "reference",
            self.reference_hz,
            HERTZ,
            0.1 * center_hz..=1.9 * center_hz,
        )?;
        within(
            "output_electrodes",
            self.output_electrodes as f64,
            NUMBER,
            1.0..=MOST_OUTPUT_ELECTRODES as f64,
        )?;
        if let Some(count) = self.electrodes {
            within(
                "electrodes",
                count as f64,
                NUMBER,
                FEWEST_ELECTRODES as f64..=MOST_ELECTRODES as f64,
            )?;
        }
        within(
            "velocity",
            self.substrate.velocity_m_per_s,
            METRE_PER_SECOND,
            500.0..=20_000.0,
        )?;
        within("coupling", self.substrate.coupling, FRACTION, 1e-5..=0.5)?;
        within(
            "capacitance",
            self.substrate.capacitance_f_per_m,
            FARAD_PER_METRE,
            1e-12..=1e-7,
        )?;
        let wavelength_m = self.wavelength_m();
        let lengths = [
            ("aperture", self.aperture_m, 1.0, 1e4),
            ("spacing", self.spacing_m, 1.0, 1e5),
            ("end_gap", self.end_gap_m, 1e-3, 2.0),
        ];
        for (input, length_m, least, most) in lengths {
            length_m.map_or(Ok(()), |length_m| {
                within(
                    input,
                    length_m,
                    METRE,
                    least * wavelength_m..=most * wavelength_m,
                )
            })?;
        }
        for (input, termination) in ["source", "load"]
            .into_iter()
            .zip(self.terminations.iter().flatten())
        {
            within(input, termination.resistance_ohm, OHM, 0.1..=1e7)?;
        }
        if self.amplitude.is_empty() {
            return Err(DesignError::invalid(
                "amplitude",
                "has no rows; give a window for the pass band and one for each stop band",
            ));
        }
        self.check_windows("amplitude", &self.amplitude, DECIBEL, (-160.0, 60.0))?;
        let longest_s = MOST_ELECTRODES as f64 / self.sample_rate_hz();
        self.check_windows(
            "delay",
            &self.delay,
            SECOND,
            (-1e3 * longest_s, 1e3 * longest_s),
        )
    }

    fn check_windows(
        &self,
        input: &'static str,
        windows: &[Window],
        unit: Unit,
        (least, most): (f64, f64),
    ) -> Result<(), DesignError> {
        if windows.len() > MOST_WINDOWS {
            return Err(DesignError::invalid(
                input,
                format!("has {} rows; the most is {MOST_WINDOWS}", windows.len()),
            ));
        }
        for (row, window) in windows.iter().enumerate() {
            let (from, to) = (HERTZ.show(window.from_hz), HERTZ.show(window.to_hz));
            let (low, high) = window.limits();
            let at_reference = window.from_hz == window.to_hz && window.covers(self.reference_hz);
            let reason = if !(0.0..=window.to_hz).contains(&window.from_hz) {
                format!("runs from {from} to {to}; give the lower edge first")
            } else if window.to_hz > self.sample_rate_hz() {
                let (rate, half) = (
                    HERTZ.show(self.sample_rate_hz()),
                    HERTZ.show(self.half_rate_hz()),
                );
                format!(
                    "ends at {to}, beyond the model's limit of {rate}; end it at {half}, twice center"
                )
            } else if window.min.is_none() && window.max.is_none() {
                "has no limit; give min, max or both".to_owned()
            } else if let Some(limit) = window
                .min
                .into_iter()
                .chain(window.max)
                .find(|limit| !(least..=most).contains(limit))
            {
                format!(
                    "has a limit of {}; give {} to {}",
                    unit.show(limit),
                    unit.show(least),
                    unit.show(most)
                )
            } else if low > high || (low == high && !at_reference) {
                format!(
                    "has min {} and max {}; put min below max",
                    unit.show(low),
                    unit.show(high)
                )
            } else if window.covers(self.reference_hz) && window.margin(0.0) < 0.0 {
                format!(
                    "shuts out {} at the reference, {}, which all values are relative to; move the reference or the limits",
                    unit.show(0.0),
                    HERTZ.show(self.reference_hz)
                )
            } else if let Some((hz, (low, high))) = self.clash(&windows[..=row]) {
                let [hz, low, high] = [HERTZ.show(hz), unit.show(low), unit.show(high)];
                format!(
                    "and an earlier row ask for at least {low} and at most {high} at {hz}; leave a gap between them or ease one"
                )
            } else {
                continue;
            };
            return Err(DesignError::invalid_row(input, row, reason));
        }
        Ok(())
    }

    /// A frequency at which the last window and an earlier one leave no room, with their limits there.
    fn clash(&self, windows: &[Window]) -> Option<(f64, (f64, f64))> {
        let (last, earlier) = windows.split_last()?;
        earlier.iter().find_map(|other| {
            let hz = last.from_hz.max(other.from_hz);
            let (low, high) = tightest([last, other], hz);
            (low >= high && hz != self.reference_hz).then_some((hz, (low, high)))
        })
    }
}
