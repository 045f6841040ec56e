//! The delay line as it would be built, and its exact transfer.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::all_pass::AllPass;

/// How the taps and each delay section differ from the ideal.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Flaws {
    /// ρ: the share by which each tap may be off.
    pub tap_tolerance: f64,
    /// ΔT.
    pub delay_error_s: f64,
    /// δ: the amplitude of the delay's ripple.
    pub delay_ripple_s: f64,
    /// f_p.
    pub ripple_period_hz: f64,
    /// d = ω/Q, the same for every coil and capacitor.
    pub dissipation_per_s: f64,
    /// α̂ as measured, in place of the δ d that dissipation gives.
    pub loss_ripple_np: Option<f64>,
    pub section_loss_np: f64,
    pub section_phase_rad: f64,
    /// Whether the taps are raised to make up for the flat part of the loss.
    pub compensated: bool,
}

impl Flaws {
    pub fn loss_ripple_np(&self) -> f64 {
        self.loss_ripple_np
            .unwrap_or(self.delay_ripple_s * self.dissipation_per_s)
    }

    pub fn has_ripple(&self) -> bool {
        self.delay_ripple_s > 0.0 || self.loss_ripple_np() > 0.0
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Line {
    pub delay_s: f64,
    pub flaws: Flaws,
    /// The circuit of a section. Without one, its delay follows the cosine of (40).
    pub all_pass: Option<AllPass>,
}

/// One section at one frequency.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Section {
    /// exp(-γ), times the rise from one tap to the next where loss is compensated.
    pub transfer: Complex64,
    /// dγ/dω, whose imaginary part is the delay.
    pub slope_s: Complex64,
}

impl Line {
    /// α₀, the part of a section's loss that is the same at all frequencies.
    pub fn flat_loss_np(&self) -> f64 {
        self.flaws.section_loss_np
            + self.flaws.dissipation_per_s * (self.delay_s + self.flaws.delay_error_s)
    }

    /// The flat loss that the taps leave, and the fixed phase error, as α + jΔβ.
    pub fn flat_error(&self) -> Complex64 {
        Complex64::new(
            if self.flaws.compensated {
                0.0
            } else {
                self.flat_loss_np()
            },
            self.flaws.section_phase_rad,
        )
    }

    pub fn is_ideal(&self) -> bool {
        self.flaws.delay_error_s == 0.0
            && !self.flaws.has_ripple()
            && self.flat_error() == Complex64::ZERO
    }

    /// The taps that cancel the flat loss exactly.
    pub fn compensated_taps(&self, taps: &[f64]) -> Vec<f64> {
        taps.iter()
            .enumerate()
            .map(|(index, tap)| tap * (index as f64 * self.flat_loss_np()).exp())
            .collect()
    }

    pub fn section(&self, frequency_hz: f64) -> Section {
        let (flaws, omega) = (&self.flaws, TAU * frequency_hz);
        let mean_delay_s = self.delay_s + flaws.delay_error_s;
        let (mut section, delay_ripple_s, loss_ripple_np) = match &self.all_pass {
            Some(circuit) => {
                // Uniform loss moves every pole and zero to the left. Its flat part is counted below.
                let stretch = mean_delay_s / self.delay_s;
                let (transfer, delay_s) =
                    circuit.transfer(Complex64::new(flaws.dissipation_per_s, omega) * stretch);
                let transfer = transfer * (flaws.dissipation_per_s * mean_delay_s).exp();
                let added_np =
                    flaws.loss_ripple_np() - flaws.delay_ripple_s * flaws.dissipation_per_s;
                // The circuit's ripple starts low where the cosine of (40) starts high.
                (
                    Section {
                        transfer,
                        slope_s: Complex64::I * delay_s * stretch,
                    },
                    0.0,
                    -added_np,
                )
            }
            None => {
                let transfer = Complex64::cis(-omega * mean_delay_s);
                (
                    Section {
                        transfer,
                        slope_s: Complex64::I * mean_delay_s,
                    },
                    flaws.delay_ripple_s,
                    flaws.loss_ripple_np(),
                )
            }
        };
        let period_hz = flaws.ripple_period_hz;
        let (sine, cosine) = (omega / period_hz).sin_cos();
        let ripple = Complex64::new(loss_ripple_np * cosine, delay_ripple_s * period_hz * sine);
        section.transfer *= (-ripple - self.flat_error()).exp();
        section.slope_s +=
            Complex64::new(-loss_ripple_np / period_hz * sine, delay_ripple_s * cosine);
        section
    }
}
