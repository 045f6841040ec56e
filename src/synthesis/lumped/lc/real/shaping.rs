//! Tunes a circuit that only approximates its response back towards it.

use super::goals::{firm, skirts};
use super::tuner::{Goal, Tuner, slack};
use crate::analysis::{Limit, Measurand};
use crate::circuit::ladder::Ladder;
use crate::numeric::{Cancelled, Control};
use crate::synthesis::lumped::lc::ladder::Circuit;
use crate::synthesis::lumped::lc::spec::decibels;
use crate::synthesis::lumped::lc::{Band, Spec};

/// How closely a pass band without ripple follows its ideal curve.
const CLOSENESS_DB: f64 = 0.05;

pub(super) fn across(
    band: Band,
    limit: fn((f64, f64), f64) -> Limit,
    level_db: f64,
) -> impl Iterator<Item = Goal> {
    band.pass_bands()
        .into_iter()
        .map(move |band_hz| firm(limit(band_hz, level_db)))
}

/// A tuner that makes the pass band follow the ideal loss, give or take a flat loss.
fn curve_follower(circuit: &Circuit, ladder: &Ladder, others: &[Goal]) -> Tuner {
    let (band, function) = (circuit.shape.band, &circuit.shape.characteristic);
    let closeness_db = CLOSENESS_DB.min(0.5 * decibels(function.epsilon.powi(2)));
    let goals = across(band, Limit::ripple, closeness_db)
        .chain(others.iter().cloned())
        .collect();
    Tuner::new(ladder, &circuit.natural_hz, goals)
        .following(|frequency| function.loss_db(band.prototype_omega(frequency).powi(2)))
}

/// Wins back the return loss that lossy parts have cost, if that can be done within every limit.
pub(super) fn rematch(
    spec: &Spec,
    circuit: &Circuit,
    lossy: Ladder,
    limits: &[Limit],
    free: &[usize],
    control: &Control,
) -> Result<Ladder, Cancelled> {
    if !limits
        .iter()
        .any(|limit| limit.measurand == Measurand::ReturnLossDb)
    {
        return Ok(lossy);
    }
    let roomy = |&limit: &Limit| Goal {
        aim: 0.1,
        ..firm(limit)
    };
    let goals = limits
        .iter()
        .map(roomy)
        .chain(skirts(spec, circuit, 3.0))
        .collect();
    let mut tuner = Tuner::new(&lossy, &circuit.natural_hz, goals);
    let is_met = |tuner: &Tuner, setting| {
        tuner
            .findings(setting)
            .iter()
            .all(|(_, finding)| finding.is_met())
    };
    let start = tuner.untouched();
    if is_met(&tuner, &start) {
        return Ok(lossy);
    }
    let setting = tuner.settle(start.clone(), free, control)?;
    Ok(if is_met(&tuner, &setting) {
        tuner.ladder_with(&setting)
    } else {
        lossy
    })
}

/// Predistortion: the values are moved until the lossy circuit has the ideal pass band above a flat
/// loss, which is kept as small as it can be. The flattening is done by reflecting power at mid band.
pub(super) fn predistort(
    spec: &Spec,
    circuit: &Circuit,
    lossy: &Ladder,
    limits: &[Limit],
    free: &[usize],
    control: &Control,
) -> Result<Ladder, Cancelled> {
    let stops = limits
        .iter()
        .copied()
        .filter(|limit| limit.is_attenuation());
    let others: Vec<Goal> = stops.map(firm).chain(skirts(spec, circuit, 0.0)).collect();
    let flatness = across(spec.band, Limit::ripple, spec.limit().ripple_db());
    let goals: Vec<Goal> = flatness.chain(others.iter().cloned()).collect();
    let mut tuner = if spec.family.has_equal_ripple() {
        Tuner::new(lossy, &circuit.natural_hz, goals.clone())
    } else {
        curve_follower(circuit, lossy, &others)
    };
    let mut attempts = Vec::new();
    // Pressing the flat loss down first costs least, but may end in a corner that just misses.
    for weights in [&[3.0, 1.0, 0.3, 0.1, 0.02][..], &[0.1, 0.02], &[0.0]] {
        control.advance(attempts.len() as f64 / 3.0)?;
        let mut setting = tuner.untouched();
        for &weight in weights {
            tuner.flat_loss_weight = weight;
            setting = tuner.tune(&setting, free, 60, control)?;
        }
        let mut finisher = Tuner::new(
            &tuner.ladder_with(&setting),
            &circuit.natural_hz,
            goals.clone(),
        );
        let setting = finisher.settle(finisher.untouched(), free, control)?;
        let findings = finisher.findings(&setting);
        if findings.iter().all(|(_, finding)| finding.is_met()) {
            return Ok(finisher.ladder_with(&setting));
        }
        let worst = findings
            .iter()
            .map(|(_, finding)| slack(finding))
            .fold(0.0, f64::min);
        attempts.push((worst, finisher.ladder_with(&setting)));
    }
    let nearest = attempts
        .into_iter()
        .max_by(|one, other| one.0.total_cmp(&other.0));
    Ok(nearest.map_or_else(|| lossy.clone(), |(_, ladder)| ladder))
}
