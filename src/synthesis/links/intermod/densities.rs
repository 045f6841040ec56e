//! The spectra of the products in Cebe's reference amplifier, as convolutions of the load.
//!
//! Places are in band widths, with the load on 0..1.

use super::Curve;
use super::piecewise::Piecewise;
use crate::numeric::search::linear_grid;
use crate::synthesis::links::distinct;
use crate::units::power_ratio;

/// Enough for a panel between all the kinks of the load's self-convolution, up to 27 uneven knots.
pub(super) const EXACT_PANELS: usize = 384;
/// Good to about a thousandth of a decibel, which is enough to steer a search.
pub(super) const ROUGH_PANELS: usize = 8;

#[derive(Debug, Clone)]
pub(super) struct Densities {
    load: Piecewise,
    /// The load with its band turned end for end, which makes a correlation a convolution.
    mirrored: Piecewise,
    /// The load convolved with itself.
    pairs: Piecewise,
}

impl Densities {
    /// `most_panels` is even, so that a panel ends on the peak of the pairs.
    pub fn new(curve: &Curve, most_panels: usize) -> Self {
        let knots = curve.gentle_knots();
        let load = Piecewise::new(|place| power_ratio(curve.at(place)), &knots);
        let turned = distinct(knots.iter().map(|knot| 1.0 - knot), 0.0);
        let mirrored = Piecewise::new(|place| power_ratio(curve.at(1.0 - place)), &turned);
        let sums = knots
            .iter()
            .enumerate()
            .flat_map(|(index, one)| knots[index..].iter().map(move |other| one + other));
        let kinks = (knots.len() <= most_panels / 2 + 1).then(|| distinct(sums, 1e-13));
        let breaks = kinks.filter(|kinks| kinks.len() <= most_panels + 1);
        let breaks = breaks.unwrap_or_else(|| linear_grid(0.0, 2.0, most_panels + 1).collect());
        let pairs = Piecewise::new(|place| load.convolved_at(&load, place), &breaks);
        Self {
            load,
            mirrored,
            pairs,
        }
    }

    /// Of A - B, on 0..1.
    pub fn second_difference(&self, place: f64) -> f64 {
        4.0 * self.mirrored.convolved_at(&self.load, 1.0 + place)
    }

    /// Of A + B, on 0..2.
    pub fn second_sum(&self, place: f64) -> f64 {
        2.0 * self.load.convolved_at(&self.load, place)
    }

    /// Of A + B - C, on -1..2.
    pub fn third_difference(&self, place: f64) -> f64 {
        18.0 * self.mirrored.convolved_at(&self.pairs, 1.0 + place)
    }

    /// Of A + B + C, on 0..3.
    pub fn third_sum(&self, place: f64) -> f64 {
        6.0 * self.load.convolved_at(&self.pairs, place)
    }
}
