//! From exact values to parts that can be bought: losses, locked values and standard series.

mod goals;
mod notches;
mod preferred;
mod shaping;
mod standard;
mod tuner;

pub(crate) use preferred::Series;

use super::ladder::Circuit;
use super::{Fault, Input, Spec, Topology};
use crate::analysis::mask::{Requirement, Survey};
use crate::circuit::ladder::{Ladder, Part, PartKind};
use crate::numeric::Control;
use tuner::Tuner;

/// A lock farther than this ratio from the design's value was probably meant for another circuit.
const FAR_LOCK: f64 = 1.3;

/// A part that keeps the value the user gave it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Lock {
    pub name: String,
    pub kind: PartKind,
    pub value: f64,
}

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
    pub uncompensated: Option<Survey>,
    /// The parts, with their own values, that are locked far from those.
    pub far_locks: Vec<Part>,
    /// The filter is larger than lossless parts would need.
    pub is_enlarged: bool,
}

/// The index and the value of each locked part.
fn locked_parts(locks: &[Lock], ladder: &Ladder) -> Result<Vec<(usize, f64)>, Fault> {
    let mut locked: Vec<(usize, f64)> = Vec::new();
    for (row, lock) in locks.iter().enumerate() {
        let refuse = |reason: String| Fault::Invalid(Input::Lock(row), reason);
        let index = ladder.parts.iter().position(|part| part.name.eq_ignore_ascii_case(&lock.name)).ok_or_else(|| {
            let [coils, capacitors] = [PartKind::Inductor, PartKind::Capacitor].map(|kind| ladder.count(kind));
            refuse(format!(
                "\"{:.20}\" is no part of this ladder, which has coils up to L{coils} and capacitors up to \
                 C{capacitors}; rename or delete the row",
                lock.name
            ))
        })?;
        let part = &ladder.parts[index];
        if part.kind != lock.kind {
            let quantity = if part.kind == PartKind::Inductor {
                "an inductance"
            } else {
                "a capacitance"
            };
            return Err(refuse(format!(
                "{} needs {quantity}; move the value to that column",
                part.name
            )));
        }
        if locked.iter().any(|&(known, _)| known == index) {
            return Err(refuse(format!(
                "{} is locked twice; delete one of the rows",
                part.name
            )));
        }
        locked.push((index, lock.value));
    }
    Ok(locked)
}

pub(super) fn realise(
    spec: &Spec,
    circuit: &Circuit,
    requirements: &[Requirement],
    control: &Control,
) -> Result<(Ladder, Changes), Fault> {
    let parts = &spec.parts;
    let (mut ladder, mut changes) = (circuit.ladder.clone(), Changes::default());
    let locked = locked_parts(&parts.locks, &ladder)?;
    let is_coupled = spec.topology != Topology::Ladder;
    let is_adjustable =
        |index: &usize| !is_coupled || circuit.ladder.parts[*index].kind == PartKind::Capacitor;
    let mut free: Vec<usize> = (0..ladder.parts.len()).filter(is_adjustable).collect();
    if is_coupled {
        ladder = shaping::align(spec, circuit, &free, control)?;
    }
    ladder.dissipation.reference_hz = spec.band.reference_hz();
    ladder.dissipation.inductor = parts.inductor_q.map_or(0.0, f64::recip);
    ladder.dissipation.capacitor = parts.capacitor_q.map_or(0.0, f64::recip);
    if parts.predistort && parts.is_lossy() {
        changes.uncompensated = Some(Survey::of(&ladder, &circuit.natural_hz));
        ladder = shaping::predistort(spec, circuit, &ladder, requirements, &free, control)?;
    }
    if locked.is_empty() && parts.inductor_series.is_none() && parts.capacitor_series.is_none() {
        return Ok((ladder, changes));
    }

    let is_far = |&&(index, value): &&(usize, f64)| {
        (value / ladder.parts[index].value).ln().abs() > FAR_LOCK.ln()
    };
    changes.far_locks = locked
        .iter()
        .filter(is_far)
        .map(|&(index, _)| ladder.parts[index].clone())
        .collect();
    if parts.retune && parts.is_lossy() && !parts.predistort {
        ladder = shaping::rematch(spec, circuit, ladder, requirements, &free, control)?;
    }
    let mut tuner = Tuner::new(
        &ladder,
        &circuit.natural_hz,
        goals::to_keep(spec, circuit, &ladder, requirements),
    );
    let is_unlocked = |index: &usize| locked.iter().all(|(locked, _)| locked != index);
    free.retain(|index| parts.retune && is_unlocked(index));
    let mut setting = tuner.untouched();
    locked
        .iter()
        .for_each(|&(index, value)| setting.values[index] = value);
    let is_moved =
        |&(index, value): &(usize, f64)| (value / ladder.parts[index].value - 1.0).abs() > 1e-12;
    if locked.iter().any(is_moved) {
        setting = tuner.settle(setting, &free, control)?;
    }
    let to_round: Vec<usize> = (0..ladder.parts.len()).filter(is_unlocked).collect();
    Ok((
        standard::choose(&tuner, parts, setting, &to_round, &free, control)?,
        changes,
    ))
}
