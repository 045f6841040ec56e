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
