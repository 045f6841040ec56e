//! From exact values to parts that can be bought: losses, locked values and standard series.

mod alignment;
mod goals;
mod notches;
mod pruning;
mod shaping;
mod standard;
mod tuner;

use super::ladder::Circuit;
use super::{Spec, Topology};
use crate::analysis::{LadderResponse, Limit};
use crate::circuit::editing::Gap;
use crate::circuit::ladder::{Ladder, Part, PartKind};
use crate::numeric::{Control, DesignError};
use crate::synthesis::lumped::build::{Lock, locked_places};
use crate::synthesis::lumped::series::Series;
use alignment::Departure;
use pruning::Pruner;
use tuner::Tuner;

/// A lock farther than this ratio from the design's value was probably meant for another circuit.
const FAR_LOCK: f64 = 1.3;

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct RealParts {
    pub inductor_q: Option<f64>,
    pub capacitor_q: Option<f64>,
    pub predistort: bool,
    pub inductor_series: Option<Series>,
    pub capacitor_series: Option<Series>,
    /// Two standard capacitors in parallel may stand for one.
    pub pairs: bool,
    pub locks: Vec<Lock>,
    /// The other parts make up for locked and standard values; otherwise each is rounded alone.
    pub retune: bool,
}

impl RealParts {
    pub fn is_lossy(&self) -> bool {
        self.inductor_q.is_some() || self.capacitor_q.is_some()
    }

    pub fn series(&self, kind: PartKind) -> Option<Series> {
        if kind == PartKind::Inductor {
            self.inductor_series
        } else {
            self.capacitor_series
        }
    }
}

/// What was done to the exact values.
#[derive(Debug, Clone, Default)]
pub(crate) struct Changes {
    /// The lossy circuit before it was predistorted.
    pub uncompensated: Option<LadderResponse>,
    /// The parts, with their own values, that are locked far from those.
    pub far_locks: Vec<Part>,
    /// The filter is larger than lossless parts would need.
    pub is_enlarged: bool,
    /// The names of the parts that became shorts or opens.
    pub left_out: Vec<(String, Gap)>,
    /// For coupled resonators.
    pub departure: Option<Departure>,
}

/// The index and the value of each locked part.
fn locked_parts(locks: &[Lock], ladder: &Ladder) -> Result<Vec<(usize, f64)>, DesignError> {
    if locks.is_empty() {
        return Ok(Vec::new());
    }
    let places = locked_places(locks, &ladder.netlist())?.into_iter();
    Ok(places.zip(locks.iter().map(|lock| lock.value)).collect())
}

fn indices_of(ladder: &Ladder, is_wanted: impl Fn(&Part) -> bool) -> Vec<usize> {
    (0..ladder.parts.len())
        .filter(|&index| is_wanted(&ladder.parts[index]))
        .collect()
}

/// Coupled resonators keep their coils.
fn is_adjustable(spec: &Spec, part: &Part) -> bool {
    spec.topology == Topology::Ladder || part.kind == PartKind::Capacitor
}

fn is_locked(spec: &Spec, part: &Part) -> bool {
    spec.parts
        .locks
        .iter()
        .any(|lock| lock.name.eq_ignore_ascii_case(&part.name))
}

/// The ladder to build: aligned, given its losses, tuned for them, and set to the values on hand.
pub(super) fn realise(
    spec: &Spec,
    circuit: &Circuit,
    limits: &[Limit],
    control: &Control,
) -> Result<(Ladder, Changes), DesignError> {
    let parts = &spec.parts;
    let (mut ladder, mut changes) = (circuit.ladder.clone(), Changes::default());
    locked_parts(&parts.locks, &ladder)?;
    let is_free = |part: &Part| is_adjustable(spec, part);
    let pruner = Pruner {
        spec,
        circuit,
        limits,
        is_adjustable: &is_free,
        control,
    };
    if spec.topology != Topology::Ladder {
        ladder = alignment::align(spec, circuit, &indices_of(&ladder, is_free), control)?;
    }
    ladder = pruner.prune(ladder, &mut changes.left_out)?;
    changes.departure =
        (spec.topology != Topology::Ladder).then(|| alignment::departure(&circuit.shape, &ladder));

    ladder.dissipation.reference_hz = spec.band.reference_hz();
    ladder.dissipation.inductor = parts.inductor_q.map_or(0.0, f64::recip);
    ladder.dissipation.capacitor = parts.capacitor_q.map_or(0.0, f64::recip);
    if parts.predistort && parts.is_lossy() {
        changes.uncompensated = Some(LadderResponse::of(&ladder, &circuit.natural_hz));
        ladder = shaping::predistort(
            spec,
            circuit,
            &ladder,
            limits,
            &indices_of(&ladder, is_free),
            control,
        )?;
        ladder = pruner.prune(ladder, &mut changes.left_out)?;
    }
    if parts.locks.is_empty() && parts.inductor_series.is_none() && parts.capacitor_series.is_none()
    {
        return Ok((ladder, changes));
    }

    for (index, value) in locked_parts(&parts.locks, &ladder)? {
        let part = &ladder.parts[index];
        changes
            .far_locks
            .extend(((value / part.value).ln().abs() > FAR_LOCK.ln()).then(|| part.clone()));
    }
    if parts.retune && parts.is_lossy() && !parts.predistort {
        let free = indices_of(&ladder, is_free);
        ladder = shaping::rematch(spec, circuit, ladder, limits, &free, control)?;
        ladder = pruner.prune(ladder, &mut changes.left_out)?;
    }
    ladder = with_values_on_hand(spec, circuit, &ladder, limits, control)?;
    let is_still_free = |part: &Part| {
        parts.retune && is_free(part) && !is_locked(spec, part) && parts.series(part.kind).is_none()
    };
    let pruner = Pruner {
        is_adjustable: &is_still_free,
        ..pruner
    };
    Ok((pruner.prune(ladder, &mut changes.left_out)?, changes))
}

/// Sets the locked parts and chooses standard values, while the other parts make up for them.
fn with_values_on_hand(
    spec: &Spec,
    circuit: &Circuit,
    ladder: &Ladder,
    limits: &[Limit],
    control: &Control,
) -> Result<Ladder, DesignError> {
    let parts = &spec.parts;
    let goals = goals::to_keep(spec, circuit, ladder, limits);
    let mut tuner = Tuner::new(ladder, &circuit.natural_hz, goals);
    let free = indices_of(ladder, |part| {
        parts.retune && is_adjustable(spec, part) && !is_locked(spec, part)
    });
    let (mut setting, mut is_moved) = (tuner.untouched(), false);
    for (index, value) in locked_parts(&parts.locks, ladder)? {
        is_moved |= (value / setting.values[index] - 1.0).abs() > 1e-12;
        setting.values[index] = value;
    }
    if is_moved {
        setting = tuner.settle(setting, &free, control)?;
    }
    let to_round = indices_of(ladder, |part| !is_locked(spec, part));
    Ok(standard::choose(
        &tuner, parts, setting, &to_round, &free, control,
    )?)
}
