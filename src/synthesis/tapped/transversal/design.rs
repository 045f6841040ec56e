//! From a specification to taps on a line.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::all_pass::{AllPass, MOST_STAGES};
use super::equal_ripple::{self, Ripples};
use super::equaliser::{self, Equalised};
use super::error::within;
use super::line::{Flaws, Line};
use super::sensitivity::{Deviation, Filter, Local};
use super::spec::{MOST_TAPS, Sections, Source};
use super::{Error, Spec, Taper, band, fourier};
use crate::numeric::phasors::{largest, lobe_grid};
use crate::numeric::search::{Extremum, least};
use crate::numeric::{Control, DesignError};
use crate::units::{DB_PER_NEPER, DECIBEL, DEGREE, FRACTION, HERTZ, NUMBER, SECOND};

/// The delay ripple, as a share of the delay, that an all-pass section holds unless told otherwise.
const USUAL_RIPPLE: f64 = 1e-3;
/// Bounds the work of searching the band.
const MOST_LOBES: f64 = 12_000.0;
const MOST_LINE_LOSS_NP: f64 = 100.0;

/// A transversal filter and the line that it is built on.
#[derive(Debug, Clone)]
pub struct Design {
    pub(crate) filter: Filter,
    pub(crate) line: Line,
    pub(crate) band_hz: (f64, f64),
    pub(crate) ripples: Option<Ripples>,
    pub(crate) equalised: Option<Equalised>,
}

/// Finds the taps and prepares their tolerance analysis.
pub fn design(spec: &Spec) -> Result<Design, Error> {
    Ok(design_with(spec, &Control::default())?)
}

pub(crate) fn design_with(spec: &Spec, control: &Control) -> Result<Design, DesignError> {
    let delay_s = spec.delay_s;
    within("delay", delay_s, SECOND, 1e-13..=1e3)?;
    let (mut ripples, mut equalised) = (None, None);
    let (input, length) = match &spec.source {
        Source::Given(taps) => ("taps", taps.len()),
        Source::Fourier { length, .. }
        | Source::EqualRipple { length, .. }
        | Source::Equaliser { length, .. } => ("length", *length),
    };
    if !(1..=MOST_TAPS).contains(&length) {
        return Err(DesignError::invalid(
            input,
            format!("makes {length} taps; give 1 to {MOST_TAPS}"),
        ));
    }
    let line = line(spec, length, control)?;
    let taps = match &spec.source {
        Source::Given(taps) => taps.clone(),
        Source::Fourier { bands, taper, .. } => {
            band::check(bands, length, delay_s)?;
            if let Taper::Kaiser(beta) = taper {
                within("kaiser_beta", *beta, NUMBER, 0.0..=40.0)?;
            }
            fourier::taps(length, delay_s, bands, *taper)
        }
        Source::EqualRipple { bands, .. } => {
            band::check(bands, length, delay_s)?;
            let (taps, measured) = equal_ripple::taps(length, delay_s, bands, control)?;
            ripples = Some(measured);
            taps
        }
        Source::Equaliser {
            pulse, criterion, ..
        } => {
            let (taps, pulses) = equaliser::taps(length, pulse, *criterion)?;
            equalised = Some(pulses);
            taps
        }
    };
    if taps.iter().any(|tap| !tap.is_finite()) || !(1e-15..=1e30).contains(&largest(&taps)) {
        let reason = match input {
            "taps" => "must be finite and not all zero; scale them so that the largest is about 1"
                .to_owned(),
            _ => format!("{length} leaves every tap at zero; give more"),
        };
        return Err(DesignError::invalid(input, reason));
    }
    Ok(Design {
        filter: Filter::new(taps, delay_s),
        line,
        band_hz: (spec.band_from_hz, spec.top_hz()),
        ripples,
        equalised,
    })
}

fn line(spec: &Spec, length: usize, control: &Control) -> Result<Line, DesignError> {
    let (delay_s, top_hz) = (spec.delay_s, spec.top_hz());
    let mut flaws = Flaws {
        ripple_period_hz: spec.ripple_period_hz.unwrap_or(top_hz / 3.0),
        ..spec.flaws
    };
    within(
        "band_to",
        top_hz,
        HERTZ,
        1e-6 / delay_s..=MOST_LOBES / (length as f64 * delay_s),
    )?;
    within(
        "band_from",
        spec.band_from_hz,
        HERTZ,
        0.0..=top_hz * (1.0 - 1e-6),
    )?;
    within("tap_tolerance", flaws.tap_tolerance, FRACTION, 0.0..=1.0)?;
    within(
        "delay_error",
        flaws.delay_error_s,
        SECOND,
        -0.5 * delay_s..=0.5 * delay_s,
    )?;
    within(
        "delay_ripple",
        flaws.delay_ripple_s,
        SECOND,
        0.0..=0.5 * delay_s,
    )?;
    within(
        "ripple_period",
        flaws.ripple_period_hz,
        HERTZ,
        top_hz / MOST_LOBES..=top_hz * 1e6,
    )?;
    within(
        "section_phase",
        flaws.section_phase_rad * 180.0 / PI,
        DEGREE,
        -180.0..=180.0,
    )?;
    if !(0.0..=1.0).contains(&(flaws.dissipation_per_s * delay_s)) {
        let loss = DECIBEL.show(flaws.dissipation_per_s * delay_s * DB_PER_NEPER);
        return Err(DesignError::invalid(
            "q",
            format!("makes each section lose {loss}; raise it or lower q_frequency"),
        ));
    }
    let all_pass = match spec.sections {
        Sections::Described => None,
        Sections::AllPass(Some(stages)) => {
            within(
                "all_pass_stages",
                stages as f64,
                NUMBER,
                1.0..=MOST_STAGES as f64,
            )?;
            Some(AllPass::with_stages(stages, delay_s, top_hz, control)?)
        }
        Sections::AllPass(None) => {
            let ripple_s = if flaws.delay_ripple_s > 0.0 {
                flaws.delay_ripple_s
            } else {
                USUAL_RIPPLE * delay_s
            };
            within(
                "delay_ripple",
                ripple_s,
                SECOND,
                1e-6 * delay_s..=0.5 * delay_s,
            )?;
            Some(AllPass::with_ripple(ripple_s, delay_s, top_hz, control)?)
        }
    };
    if let Some(circuit) = &all_pass {
        (flaws.delay_ripple_s, flaws.ripple_period_hz) =
            (circuit.ripple_s, circuit.ripple_period_hz());
    }
    let line = Line {
        delay_s,
        flaws,
        all_pass,
    };
    let shares = [
        ("section_loss", flaws.section_loss_np),
        ("loss_ripple", flaws.loss_ripple_np.unwrap_or(0.0)),
        ("q", flaws.dissipation_per_s * delay_s),
    ];
    match shares
        .into_iter()
        .find(|(_, loss_np)| loss_np * (length - 1) as f64 > MOST_LINE_LOSS_NP / 3.0)
    {
        Some((input, loss_np)) => {
            let loss = DECIBEL.show(loss_np * (length - 1) as f64 * DB_PER_NEPER);
            Err(DesignError::invalid(
                input,
                format!(
                    "makes the line lose {loss} by its last tap; use better sections or fewer taps"
                ),
            ))
        }
        None => Ok(line),
    }
}

impl Design {
    /// The weights, the undelayed one first.
    pub fn taps(&self) -> &[f64] {
        &self.filter.taps
    }

    /// The amplitude on an ideal line, as a ratio.
    pub fn amplitude(&self, frequency_hz: f64) -> f64 {
        self.filter.amplitude(frequency_hz)
    }

    /// The group delay on an ideal line; at a null, its limit from either side.
    pub fn group_delay_s(&self, frequency_hz: f64) -> f64 {
        self.filter.at(frequency_hz).group_delay_s
    }

    /// The most by which the tap tolerance can change the amplitude, Sallai's (22).
    pub fn tap_bound(&self, frequency_hz: f64) -> f64 {
        self.line.flaws.tap_tolerance
            * self
                .filter
                .tap_leverage(&self.filter.at(frequency_hz))
                .error
    }

    /// The most by which the sections' ripple changes the loss, Sallai's (43). At a null, where that
    /// fails, the size of the exact change, with levels held above -240 dB.
    pub fn line_loss_bound_db(&self, frequency_hz: f64) -> f64 {
        self.ripple_bound(&self.filter.at(frequency_hz)).loss_np * DB_PER_NEPER
    }

    /// As [`Self::line_loss_bound_db`], for the group delay.
    pub fn line_delay_bound_s(&self, frequency_hz: f64) -> f64 {
        self.ripple_bound(&self.filter.at(frequency_hz)).delay_s
    }

    pub(crate) fn ripple_bound(&self, local: &Local) -> Deviation {
        self.or_exact(local, local.ripple_bound(&self.line.flaws))
            .plus(Deviation::default())
    }

    /// A first-order result, or the whole line's exact deviation where first order fails.
    pub(crate) fn or_exact(&self, local: &Local, first_order: Deviation) -> Deviation {
        if local.supports(&first_order) {
            first_order
        } else {
            self.exact(local).1
        }
    }

    /// The response on the imperfect line, and its departure from the ideal.
    pub(crate) fn exact(&self, local: &Local) -> (Complex64, Deviation) {
        self.filter
            .exact(local, self.line.section(local.frequency_hz))
    }

    /// The reciprocal of the narrowest lobe or ripple that a search of the band must resolve.
    pub(crate) fn detail_s(&self) -> f64 {
        let ripple_s = if self.line.flaws.has_ripple() {
            2.0 / self.line.flaws.ripple_period_hz
        } else {
            0.0
        };
        self.filter
            .duration_s()
            .max(ripple_s)
            .max(8.0 / (self.band_hz.1 - self.band_hz.0))
    }

    /// The greatest ideal amplitude in the band.
    pub(crate) fn peak(&self) -> Extremum {
        let (from_hz, to_hz) = self.band_hz;
        let grid = lobe_grid(
            from_hz,
            to_hz.min(from_hz + 1.0 / self.line.delay_s),
            self.filter.duration_s(),
            6,
        );
        let lowest = least(|hz| -self.amplitude(hz), &grid).unwrap_or(Extremum {
            at: from_hz,
            value: 0.0,
        });
        Extremum {
            at: lowest.at,
            value: self.filter.floored(-lowest.value),
        }
    }
}
