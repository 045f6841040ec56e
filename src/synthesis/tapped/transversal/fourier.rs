//! Taps from the Fourier series of an ideal response, cut off by a taper.

use std::f64::consts::{PI, TAU};

use super::Band;

/// The window function that fades the series out, trading steepness for lower side lobes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Taper {
    /// No fading.
    Rectangular,
    /// A triangle.
    Bartlett,
    /// A raised cosine.
    Hann,
    /// A raised cosine on a pedestal of 0.08.
    Hamming,
    /// Three cosine terms: 0.42, 0.5 and 0.08.
    Blackman,
    /// Kaiser's window with the given β, from 0 to 40.
    Kaiser(f64),
}

impl Taper {
    /// `place` runs from -1 at the first tap to 1 at the last.
    fn at(self, place: f64) -> f64 {
        let cosine = (PI * place).cos();
        match self {
            Self::Rectangular => 1.0,
            Self::Bartlett => 1.0 - place.abs(),
            Self::Hann => 0.5 + 0.5 * cosine,
            Self::Hamming => 0.54 + 0.46 * cosine,
            Self::Blackman => 0.42 + 0.5 * cosine + 0.08 * (TAU * place).cos(),
            Self::Kaiser(beta) => bessel_i0(beta * (1.0 - place * place).sqrt()) / bessel_i0(beta),
        }
    }
}

/// The power series, whose terms are all positive and have died out by the 80th for x up to 40.
fn bessel_i0(x: f64) -> f64 {
    (1..80).rev().fold(1.0, |inner, order| {
        1.0 + inner * (0.5 * x / f64::from(order)).powi(2)
    })
}

/// The ideal response is zero outside the bands, but steps midway between a pass band and a stop band.
pub(super) fn taps(length: usize, delay_s: f64, bands: &[Band], taper: Taper) -> Vec<f64> {
    let steps: Vec<(f64, f64, f64)> = bands
        .iter()
        .enumerate()
        .map(|(index, band)| {
            let stop_band = |at: Option<usize>| bands.get(at?).filter(|other| other.gain == 0.0);
            let below = stop_band(index.checked_sub(1)).map_or(band.from_hz, |other| other.to_hz);
            let above = stop_band(Some(index + 1)).map_or(band.to_hz, |other| other.from_hz);
            (
                (below + band.from_hz) * delay_s,
                ((above + band.to_hz) * delay_s).min(1.0),
                band.gain,
            )
        })
        .collect();
    let middle = (length - 1) as f64 / 2.0;
    (0..length)
        .map(|index| {
            let offset = (index as f64 - middle).abs();

            let ideal: f64 = steps
                .iter()
                .map(|&(from, to, gain)| {
                    gain * (low_pass_tap(to, offset) - low_pass_tap(from, offset))
                })
                .sum();
            ideal * taper.at(offset / middle.max(0.5))
        })
        .collect()
}

/// The ideal low-pass's tap `offset` sections from the middle, for an edge given over half the rate.
fn low_pass_tap(edge: f64, offset: f64) -> f64 {
    if offset == 0.0 {
        edge
    } else {
        (PI * edge * offset).sin() / (PI * offset)
    }
}
