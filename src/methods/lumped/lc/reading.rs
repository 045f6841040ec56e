//! From the form to a specification, and from its faults back to the form.

use super::fields::*;
use crate::analysis::mask::StopBand;
use crate::circuit::ladder::{PartKind, Position};
use crate::model::{Failure, Inputs, Problem};
use crate::synthesis::lumped::lc::real::{Lock, RealParts};
use crate::synthesis::lumped::lc::{Band, Fault, HandPoles, Input, PassLimit, Spec, Topology};

fn band(inputs: &Inputs) -> Result<Band, Problem> {
    let (from_hz, to_hz) = (inputs.number(&PASS_FROM), inputs.number(&PASS_TO));
    Ok(match inputs.optional_choice(&RESPONSE) {
        Some("lowpass") => Band::Low { to_hz: to_hz? },
        Some("highpass") => Band::High { from_hz: from_hz? },
        Some("bandstop") => Band::Stop {
            to_hz: to_hz?,
            from_hz: from_hz?,
        },
        _ => Band::Pass {
            from_hz: from_hz?,
            to_hz: to_hz?,
        },
    })
}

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
        inductor_series: inputs.optional_variant(&INDUCTOR_SERIES, SERIES),
        capacitor_series: inputs.optional_variant(&CAPACITOR_SERIES, SERIES),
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

pub(super) fn spec(inputs: &Inputs) -> Result<Spec, Problem> {
    let source_ohm = inputs.number(&SOURCE)?;
    let return_loss = inputs
        .optional_number(&RETURN_LOSS)
        .map(PassLimit::ReturnLossDb);
    let is_by_hand = [&POLES, &POLES_AT_ZERO, &POLES_AT_INFINITY]
        .iter()
        .any(|field| inputs.has(field));
    let coupled = Topology::Coupled {
        coil_h: inputs.optional_number(&RESONATOR_COIL),
    };
    Ok(Spec {
        band: band(inputs)?,
        pass_limit: return_loss.or(inputs.optional_number(&RIPPLE).map(PassLimit::RippleDb)),
        source_ohm,
        load_ohm: inputs.optional_number(&LOAD).unwrap_or(source_ohm),
        stops: inputs
            .rows(&STOP)
            .iter()
            .map(stop_band)
            .collect::<Result<_, _>>()?,
        family: inputs.variant(&FAMILY, FAMILIES)?,
        order: inputs.optional_count(&ORDER),
        degree: inputs.optional_count(&DEGREE),
        stop_loss_db: inputs.optional_number(&STOP_LOSS),
        hand_poles: is_by_hand.then(|| HandPoles {
            finite_hz: inputs.list(&POLES).to_vec(),
            at_zero: inputs.optional_count(&POLES_AT_ZERO),
            at_infinity: inputs.optional_count(&POLES_AT_INFINITY),
        }),
        first: inputs.optional_variant(&FIRST, &[Position::Series, Position::Shunt]),
        topology: inputs
            .optional_variant(&TOPOLOGY, &[Topology::Ladder, coupled])
            .unwrap_or(Topology::Ladder),
        parametric: inputs.flag(&PARAMETRIC),
        balanced: inputs.variant(&SURPLUS, &[false, true])?,
        least_spread: inputs.flag(&LEAST_SPREAD) || !inputs.has(&LEAST_SPREAD),
        transformer: inputs.flag(&TRANSFORMER),
        max_loss_db: inputs.optional_number(&MAX_LOSS),
        parts: real_parts(inputs)?,
    })
}

pub(super) fn failure(fault: Fault) -> Failure {
    let (input, reason) = match fault {
        Fault::Invalid(input, reason) => (input, reason),
        Fault::Unreachable(reason) => return Failure::Unreachable(reason),
        Fault::Cancelled => return Failure::Cancelled,
    };
    let address = match input {
        Input::PassFrom => PASS_FROM.address(),
        Input::PassTo => PASS_TO.address(),
        Input::ReturnLoss => RETURN_LOSS.address(),
        Input::Ripple => RIPPLE.address(),
        Input::Source => SOURCE.address(),
        Input::Load => LOAD.address(),
        Input::Stops => STOP.address(),
        Input::StopFrom(row) => STOP.cell(row, &STOP_FROM),
        Input::StopTo(row) => STOP.cell(row, &STOP_TO),
        Input::StopLevel(row) => STOP.cell(row, &STOP_LEVEL),
        Input::Order => ORDER.address(),
        Input::Degree => DEGREE.address(),
        Input::StopLoss => STOP_LOSS.address(),
        Input::Poles => POLES.address(),
        Input::Pole(index) => POLES.item(index),
        Input::PolesAtZero => POLES_AT_ZERO.address(),
        Input::PolesAtInfinity => POLES_AT_INFINITY.address(),
        Input::ResonatorCoil => RESONATOR_COIL.address(),
        Input::InductorQ => INDUCTOR_Q.address(),
        Input::CapacitorQ => CAPACITOR_Q.address(),
        Input::Lock(row) => LOCK.cell(row, &LOCK_PART),
    };
    Problem::at(address, reason).into()
}
