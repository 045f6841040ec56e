//! The methods for transmission links, and what they share.

pub mod cascade;
mod error;
pub mod fading;
pub mod hybrid;
pub mod intermod;
pub mod mixer;
pub mod noise_bandwidth;
pub mod oscillator;

pub use error::Error;

use crate::numeric::search::{self, Extremum};
use crate::units::{DB_PER_NEPER, Unit, power_db};

/// A level relative to that at the start of the circuit.
pub(crate) const DBR: Unit =
    Unit::plain("dBr").also(&[("dB", 1.0), ("Npr", DB_PER_NEPER), ("Np", DB_PER_NEPER)]);
const BOLTZMANN_J_PER_K: f64 = 1.380_649e-23;
pub(crate) use crate::units::REFERENCE_KELVIN;

/// kTB.
pub(crate) fn thermal_noise_dbm(kelvin: f64, bandwidth_hz: f64) -> f64 {
    power_db(BOLTZMANN_J_PER_K * kelvin * bandwidth_hz) + 30.0
}

/// The highest maximum that shows on the rising `grid`, located. Its value is NaN if there is none.
pub(crate) fn greatest(function: impl FnMut(f64) -> f64, grid: &[f64]) -> Extremum {
    search::greatest(function, grid).unwrap_or(Extremum::UNKNOWN)
}

/// The same for the lowest minimum.
pub(crate) fn least(function: impl FnMut(f64) -> f64, grid: &[f64]) -> Extremum {
    search::least(function, grid).unwrap_or(Extremum::UNKNOWN)
}

/// Sorts places and drops those within `gap` of the one before.
pub(crate) fn distinct(places: impl IntoIterator<Item = f64>, gap: f64) -> Vec<f64> {
    let mut places: Vec<f64> = places.into_iter().collect();
    places.sort_by(f64::total_cmp);
    places.dedup_by(|next, kept| *next - *kept <= gap);
    places
}
