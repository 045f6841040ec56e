//! What is asked of a transversal filter.

use std::f64::consts::TAU;

use super::equaliser::Criterion;
use super::line::Flaws;
use super::{Band, Taper};

pub(crate) const MOST_TAPS: usize = 10_001;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Source {
    Given(Vec<f64>),
    Fourier {
        length: usize,
        bands: Vec<Band>,
        taper: Taper,
    },
    EqualRipple {
        length: usize,
        bands: Vec<Band>,
    },
    Equaliser {
        length: usize,
        pulse: Vec<f64>,
        criterion: Criterion,
    },
}

/// How each delay section is made.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Sections {
    /// Known by their flaws alone.
    Described,
    /// This many all-passes, or else the fewest that hold the delay ripple.
    AllPass(Option<usize>),
}

/// The taps of a transversal filter, or how to find them, and the flaws of its parts.
///
/// `delay_s` is always the delay of one section, and the first tap is the undelayed one.
#[derive(Debug, Clone, PartialEq)]
pub struct Spec {
    pub(crate) source: Source,
    pub(crate) delay_s: f64,
    /// The ripple's period is taken from `ripple_period_hz` instead.
    pub(crate) flaws: Flaws,
    pub(crate) ripple_period_hz: Option<f64>,
    pub(crate) band_from_hz: f64,
    pub(crate) band_to_hz: Option<f64>,
    pub(crate) sections: Sections,
}

impl Spec {
    pub(crate) fn from_source(source: Source, delay_s: f64) -> Self {
        Self {
            source,
            delay_s,
            flaws: Flaws::default(),
            ripple_period_hz: None,
            band_from_hz: 0.0,
            band_to_hz: None,
            sections: Sections::Described,
        }
    }

    /// Taps that are already known.
    pub fn new(taps: &[f64], delay_s: f64) -> Self {
        Self::from_source(Source::Given(taps.to_vec()), delay_s)
    }

    /// The tapered Fourier series of the bands. The ideal response is zero outside them, but steps
    /// midway between a pass band and a neighbour of gain 0.
    pub fn fourier(length: usize, delay_s: f64, bands: &[Band], taper: Taper) -> Self {
        Self::from_source(
            Source::Fourier {
                length,
                bands: bands.to_vec(),
                taper,
            },
            delay_s,
        )
    }

    /// The symmetric taps whose greatest weighted error across the bands is least.
    pub fn equal_ripple(length: usize, delay_s: f64, bands: &[Band]) -> Self {
        Self::from_source(
            Source::EqualRipple {
                length,
                bands: bands.to_vec(),
            },
            delay_s,
        )
    }

    /// The zero-forcing equaliser of a channel whose `pulse` is sampled once per section.
    pub fn equaliser(length: usize, delay_s: f64, pulse: &[f64]) -> Self {
        Self::from_source(
            Source::Equaliser {
                length,
                pulse: pulse.to_vec(),
                criterion: Criterion::ZeroForcing,
            },
            delay_s,
        )
    }

    /// Each tap may be off by this share of itself.
    pub fn tap_tolerance(mut self, share: f64) -> Self {
        self.flaws.tap_tolerance = share;
        self
    }

    /// Each section's delay ripples by plus and minus `ripple_s`, once in every `period_hz`.
    pub fn delay_ripple(mut self, ripple_s: f64, period_hz: f64) -> Self {
        (self.flaws.delay_ripple_s, self.ripple_period_hz) = (ripple_s, Some(period_hz));
        self
    }

    /// The line's coils and capacitors have this Q at this frequency.
    pub fn q(mut self, q: f64, frequency_hz: f64) -> Self {
        self.flaws.dissipation_per_s = TAU * frequency_hz / q;
        self
    }

    /// The top of the band of interest.
    pub(crate) fn top_hz(&self) -> f64 {
        self.band_to_hz.unwrap_or(0.5 / self.delay_s)
    }
}
