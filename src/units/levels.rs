//! Ratios as decibels, and back.

use std::f64::consts::LN_10;

pub(crate) const DB_PER_NEPER: f64 = 20.0 / LN_10;

pub(crate) fn power_ratio(level_db: f64) -> f64 {
    (level_db * (LN_10 / 10.0)).exp()
}

pub(crate) fn power_db(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

pub(crate) fn amplitude_ratio(level_db: f64) -> f64 {
    (level_db / DB_PER_NEPER).exp()
}

pub(crate) fn amplitude_db(ratio: f64) -> f64 {
    ratio.ln() * DB_PER_NEPER
}

/// The temperature at which noise figures are defined.
pub(crate) const REFERENCE_KELVIN: f64 = 290.0;

/// The noise figure of a two-port with this equivalent input noise temperature.
pub(crate) fn noise_figure_db(noise_kelvin: f64) -> f64 {
    power_db(1.0 + noise_kelvin / REFERENCE_KELVIN)
}
