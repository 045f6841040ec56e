//! Takes out the error of the narrow-band formulas for coupled resonators, and measures what is left.

use super::goals::firm;
use super::shaping::across;
use super::tuner::{FARTHEST_MOVE, Goal, Tuner};
use crate::analysis::Limit;
use crate::circuit::ladder::{Ladder, PreparedLadder};
use crate::numeric::least_squares::{Effort, minimise};
use crate::numeric::search::linear_grid;
use crate::numeric::{Cancelled, Control};
use crate::synthesis::lumped::lc::approximation::Shape;
use crate::synthesis::lumped::lc::ladder::Circuit;
use crate::synthesis::lumped::lc::spec::decibels;
use crate::synthesis::lumped::lc::{Band, Spec};

const SAMPLES_PER_RESONATOR: usize = 4;
const LEAST_SAMPLES: usize = 16;
/// The edges are what was asked for, so an error there counts this many times one between them.
const EDGE_WEIGHT: f64 = 30.0;
/// The edges are aimed this share inside their limit, which the fit then keeps without more tuning.
const EDGE_ROOM: f64 = 2e-3;
/// The weight of the reflection at the centre. It trades about 0.02 dB there for as much at the shoulders.
const CENTRE_WEIGHT: f64 = 2.5;
/// The fit ends once its errors come to a hundredth of a decibel in all.
const EFFORT: Effort = Effort {
    rounds: 40,
    good_enough: 1e-4,
};
/// The loss of the family at which the upper skirt is compared with it.
const SKIRT_DB: f64 = 30.0;

/// How lossless coupled resonators differ from the family that they stand for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Departure {
    /// The greatest difference of loss in the pass band.
    pub pass_band_db: f64,
    /// A frequency on the upper skirt, with the loss of the family and of the circuit there.
    pub skirt_hz: f64,
    pub family_db: f64,
    pub circuit_db: f64,
}

/// Frequencies across the pass band, from edge to edge, with the family's loss at each.
fn ideal_curve(shape: &Shape) -> Vec<(f64, f64)> {
    let count = (SAMPLES_PER_RESONATOR * shape.characteristic.degree()).max(LEAST_SAMPLES) + 1;
    let (from_hz, to_hz) = shape.band.pass_bands()[0];
    let loss_db = |hz: f64| {
        shape
            .characteristic
            .loss_db(shape.band.prototype_omega(hz).powi(2))
    };
    linear_grid(from_hz, to_hz, count)
        .map(|hz| (hz, loss_db(hz)))
        .collect()
}

pub(super) fn departure(shape: &Shape, ladder: &Ladder) -> Departure {
    let network = PreparedLadder::of(ladder);
    let errors = ideal_curve(shape)
        .into_iter()
        .map(|(hz, ideal_db)| (network.loss_db(hz) - ideal_db).abs());
    let omega = shape.characteristic.stop_edge(SKIRT_DB).unwrap_or(1.0);
    let skirt_hz = match shape.band.with_edges_at(omega) {
        Band::Pass { to_hz, .. } => to_hz,
        other => other.reference_hz(),
    };
    Departure {
        pass_band_db: errors.fold(0.0, f64::max),
        skirt_hz,
        family_db: shape.characteristic.loss_db(omega * omega),
        circuit_db: network.loss_db(skirt_hz),
    }
}

/// Least squares on the loss curve of a family without ripple, over the logarithms of the `free` parts.
fn fit_curve(circuit: &Circuit, free: &[usize], control: &Control) -> Result<Ladder, Cancelled> {
    let curve = ideal_curve(&circuit.shape);
    let edge_db = decibels(circuit.shape.characteristic.epsilon.powi(2));
    let mut ladder = circuit.ladder.clone();
    let move_to = |ladder: &mut Ladder, point: &[f64]| {
        for (&index, change) in free.iter().zip(point) {
            let factor = change.exp().clamp(FARTHEST_MOVE.recip(), FARTHEST_MOVE);
            ladder.parts[index].value = circuit.ladder.parts[index].value * factor;
        }
    };
    // Errors are scaled so that an edge at any loss is fitted as one at 3 dB is.
    let scale = (3.0 / edge_db).max(1.0);
    let mut residuals = |point: &[f64]| {
        move_to(&mut ladder, point);
        let network = PreparedLadder::of(&ladder);
        let mut errors: Vec<f64> = curve
            .iter()
            .map(|&(hz, ideal_db)| scale * (network.loss_db(hz) - ideal_db))
            .collect();
        for edge in [0, curve.len() - 1] {
            errors[edge] = EDGE_WEIGHT * (errors[edge] + scale * EDGE_ROOM * edge_db);
        }
        let reflection = network.scattering(circuit.shape.band.reference_hz()).s11
            * CENTRE_WEIGHT
            * scale.sqrt();
        errors.extend([reflection.re, reflection.im]);
        errors
    };
    let fit = minimise(&mut residuals, &vec![0.0; free.len()], EFFORT, control)?;
    move_to(&mut ladder, &fit.point);
    Ok(ladder)
}

fn settled(
    circuit: &Circuit,
    ladder: &Ladder,
    goals: Vec<Goal>,
    free: &[usize],
    control: &Control,
) -> Result<Ladder, Cancelled> {
    let mut tuner = Tuner::new(ladder, &circuit.natural_hz, goals);
    let setting = tuner.settle(tuner.untouched(), free, control)?;
    Ok(tuner.ladder_with(&setting))
}

/// The circuit with its `free` parts tuned to the family's pass band.
pub(super) fn align(
    spec: &Spec,
    circuit: &Circuit,
    free: &[usize],
    control: &Control,
) -> Result<Ladder, Cancelled> {
    let ripple_db = decibels(circuit.shape.characteristic.epsilon.powi(2));
    let pass_band: Vec<Goal> =
        across(circuit.shape.band, Limit::insertion_loss, ripple_db).collect();
    if !spec.family.has_equal_ripple() {
        // The shape is the point of such a family, so it is not bent to suit the stop bands.
        let ladder = fit_curve(circuit, free, control)?;
        let network = PreparedLadder::of(&ladder);
        if ideal_curve(&circuit.shape)
            .iter()
            .all(|&(hz, _)| network.loss_db(hz) <= ripple_db)
        {
            return Ok(ladder);
        }
        return settled(circuit, &ladder, pass_band, free, control);
    }
    let stop_bands = spec.stops.iter().map(|stop| firm(stop.limit(0.0)));
    let both = pass_band.iter().cloned().chain(stop_bands).collect();
    let ladder = settled(circuit, &circuit.ladder, both, free, control)?;
    // If both bands cannot be had, the pass band is put right and the stop band is seen to miss.
    settled(circuit, &ladder, pass_band, free, control)
}
