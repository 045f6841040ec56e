//! From the form to a specification, and from its faults back to the form.

use super::band::GivenBand;
use super::fields::*;
use crate::analysis::mask::StopBand;
use crate::circuit::ladder::PartKind;
use crate::numeric::DesignError;

use crate::model::{Failure, Inputs, Problem};
use crate::synthesis::lumped::lc::real::{Lock, RealParts};
use crate::synthesis::lumped::lc::{HandPoles, Spec, Topology};

fn stop_band(row: &Inputs) -> Result<StopBand, Problem> {
    let to_hz = row.optional_number(&STOP_TO).unwrap_or(f64::INFINITY);
    Ok(StopBand::new(
        row.number(&STOP_FROM)?,
        to_hz,
        row.number(&STOP_LEVEL)?,
    ))
}

fn lock((index, row): (usize, &Inputs)) -> Result<Lock, Problem> {
    let name = row
        .optional_text(&LOCK_PART)
        .unwrap_or_default()
        .trim()
        .to_owned();
    match (
        row.optional_number(&LOCK_INDUCTANCE),
        row.optional_number(&LOCK_CAPACITANCE),
    ) {
        (Some(value), None) => Ok(Lock {
            name,
            kind: PartKind::Inductor,
            value,
        }),
        (None, Some(value)) => Ok(Lock {
            name,
            kind: PartKind::Capacitor,
            value,
        }),
        _ => Err(Problem::at(
            LOCK.cell(index, &LOCK_PART),
            "give this part either an inductance or a capacitance",
        )),
    }
}

fn real_parts(inputs: &Inputs) -> Result<RealParts, Problem> {
    Ok(RealParts {
        inductor_q: inputs.optional_number(&INDUCTOR_Q),
        capacitor_q: inputs.optional_number(&CAPACITOR_Q),
        predistort: inputs.flag(&PREDISTORT),
        inductor_series: inputs.chosen(&INDUCTOR_SERIES),
        capacitor_series: inputs.chosen(&CAPACITOR_SERIES),
        pairs: inputs.flag(&CAPACITOR_PAIRS),
        locks: inputs
            .rows(&LOCK)
            .iter()
            .enumerate()
            .map(lock)
            .collect::<Result<_, _>>()?,
        retune: inputs.flag(&RETUNE),
    })
}

pub(super) fn spec(inputs: &Inputs, given: &GivenBand) -> Result<Spec, Problem> {
    let source_ohm = inputs.number(&SOURCE)?;
    let is_by_hand = [&POLES, &POLES_AT_ZERO, &POLES_AT_INFINITY]
        .iter()
        .any(|field| inputs.has(field));
    let coupled = Topology::Coupled {
        coil_h: inputs.optional_number(&RESONATOR_COIL),
    };
    Ok(Spec {
        band: given.band,
        has_half_power_edges: given.has_half_power_edges,
        has_fixed_edges: false,
        pass_limit: PASS_LIMIT.read(inputs),
        source_ohm,
        load_ohm: inputs.optional_number(&LOAD).unwrap_or(source_ohm),
        stops: inputs
            .rows(&STOP)
            .iter()
            .map(stop_band)
            .collect::<Result<_, _>>()?,
        family: inputs.choice(&FAMILY)?,
        order: inputs.optional_count(&ORDER),
        degree: inputs.optional_count(&DEGREE),
        stop_loss_db: inputs.optional_number(&STOP_LOSS),
        hand_poles: is_by_hand.then(|| HandPoles {
            finite_hz: inputs.list(&POLES).to_vec(),
            at_zero: inputs.optional_count(&POLES_AT_ZERO),
            at_infinity: inputs.optional_count(&POLES_AT_INFINITY),
        }),
        first: inputs.chosen(&FIRST),
        topology: match inputs.chosen(&TOPOLOGY) {
            Some(Topology::Coupled { .. }) => coupled,
            _ => Topology::Ladder,
        },
        parametric: inputs.flag(&PARAMETRIC),
        balanced: inputs.choice(&SURPLUS)?,
        least_spread: inputs.flag(&LEAST_SPREAD) || !inputs.has(&LEAST_SPREAD),
        transformer: inputs.flag(&TRANSFORMER),
        max_loss_db: inputs.optional_number(&MAX_LOSS),
        parts: real_parts(inputs)?,
    })
}

/// Sends a complaint about an edge to the field that the edge was given by.
pub(super) fn failure(mut error: DesignError, given: &GivenBand) -> Failure {
    match &mut error {
        DesignError::Invalid(address, _) if address.key == PASS_FROM.key => {
            *address = given.from_address
        }
        DesignError::Invalid(address, _) if address.key == PASS_TO.key => {
            *address = given.to_address
        }
        _ => {}
    }
    error.into()
}
