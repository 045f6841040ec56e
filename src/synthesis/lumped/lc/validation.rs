//! Refuses a specification that contradicts itself, before any work is done on it.

use super::{Band, Family, Fault, HandPoles, Input, PassLimit, Spec, Topology};
use crate::units::{DECIBEL, FRACTION, HENRY, HERTZ, NUMBER, OHM, Unit};

/// The least and the most that each kind of value may be.
pub(crate) mod bounds {
    pub const FREQUENCY_HZ: (f64, f64) = (1e-3, 1e12);
    pub const RESISTANCE_OHM: (f64, f64) = (1e-3, 1e7);
    pub const RETURN_LOSS_DB: (f64, f64) = (0.1, 70.0);
    pub const RIPPLE_DB: (f64, f64) = (1e-6, 20.0);
    pub const STOP_LOSS_DB: (f64, f64) = (0.01, 300.0);
    pub const INDUCTANCE_H: (f64, f64) = (1e-15, 1e6);
    pub const Q: (f64, f64) = (1.0, 1e9);
    pub const MOST_ORDER: usize = crate::synthesis::lumped::prototype::MOST_ORDER;
    /// Of a band-pass filter made to a mask.
    pub const MOST_DEGREE: usize = 100;
}

/// Two edges closer than this share of their frequency leave too few digits in the part values.
const LEAST_GAP: f64 = 1e-5;
const MOST_EDGE_RATIO: f64 = 1e6;

fn refuse<T>(input: Input, reason: impl Into<String>) -> Result<T, Fault> {
    Err(Fault::Invalid(input, reason.into()))
}

fn within(input: Input, value: f64, unit: Unit, (least, most): (f64, f64)) -> Result<(), Fault> {
    if (least..=most).contains(&value) {
        return Ok(());
    }
    let [value, least, most] = [value, least, most].map(|number| unit.show(number));
    refuse(
        input,
        format!("{value} is out of range; give {least} to {most}"),
    )
}

fn hertz(frequency: f64) -> String {
    HERTZ.print(frequency, 7)
}

pub(super) fn validate(spec: &Spec) -> Result<(), Fault> {
    edges(spec.band)?;
    within(Input::Source, spec.source_ohm, OHM, bounds::RESISTANCE_OHM)?;
    within(Input::Load, spec.load_ohm, OHM, bounds::RESISTANCE_OHM)?;
    match spec.pass_limit {
        Some(PassLimit::ReturnLossDb(level)) => {
            within(Input::ReturnLoss, level, DECIBEL, bounds::RETURN_LOSS_DB)?
        }
        Some(PassLimit::RippleDb(level)) => {
            within(Input::Ripple, level, DECIBEL, bounds::RIPPLE_DB)?
        }
        None if matches!(
            spec.family,
            Family::Butterworth | Family::InverseChebyshev | Family::Bessel
        ) => {}
        None => {
            return refuse(
                Input::ReturnLoss,
                "is missing; give it, such as 20 dB, or give ripple",
            );
        }
    }
    for (input, q) in [
        (Input::InductorQ, spec.parts.inductor_q),
        (Input::CapacitorQ, spec.parts.capacitor_q),
    ] {
        q.map_or(Ok(()), |q| within(input, q, NUMBER, bounds::Q))?;
    }
    if let Topology::Coupled {
        coil_h: Some(coil_h),
    } = spec.topology
    {
        within(Input::ResonatorCoil, coil_h, HENRY, bounds::INDUCTANCE_H)?;
    }
    (0..spec.stops.len()).try_for_each(|row| stop_band(spec, row))?;
    if spec.family == Family::Mask {
        mask(spec)
    } else {
        classical(spec)
    }
}

fn edges(band: Band) -> Result<(), Fault> {
    let edge = |input, frequency_hz| within(input, frequency_hz, HERTZ, bounds::FREQUENCY_HZ);
    let (lower, upper, rule) = match band {
        Band::Low { to_hz } => return edge(Input::PassTo, to_hz),
        Band::High { from_hz } => return edge(Input::PassFrom, from_hz),
        Band::Pass { from_hz, to_hz } => (
            (Input::PassFrom, from_hz),
            (Input::PassTo, to_hz),
            "a band-pass passes from pass_from up to pass_to",
        ),
        Band::Stop { to_hz, from_hz } => (
            (Input::PassTo, to_hz),
            (Input::PassFrom, from_hz),
            "a band-stop passes up to pass_to and again from pass_from, so swap them",
        ),
    };
    edge(lower.0, lower.1)?;
    edge(upper.0, upper.1)?;
    let (low, high) = (hertz(lower.1), hertz(upper.1));
    if upper.1 <= lower.1 {
        refuse(upper.0, format!("{high} must lie above {low}: {rule}"))
    } else if upper.1 < lower.1 * (1.0 + LEAST_GAP) {
        refuse(
            upper.0,
            format!(
                "{high} is too near {low}; keep the edges {} apart",
                FRACTION.show(LEAST_GAP)
            ),
        )
    } else if upper.1 > lower.1 * MOST_EDGE_RATIO {
        refuse(
            upper.0,
            format!("{high} is over a million times {low}; use a low-pass and a high-pass"),
        )
    } else {
        Ok(())
    }
}

/// The pass band that `from_hz..=to_hz` touches, in words.
fn touched_pass_band(band: Band, from_hz: f64, to_hz: f64) -> Option<((f64, f64), String)> {
    let gap = 1.0 + 0.01 * LEAST_GAP;
    let (low, high) = band
        .pass_bands()
        .into_iter()
        .find(|&(low, high)| from_hz <= high * gap && to_hz * gap >= low)?;
    let words = match (low > 0.0, high.is_finite()) {
        (true, true) => format!("{} to {}", hertz(low), hertz(high)),
        (true, false) => format!("from {}", hertz(low)),
        (false, _) => format!("up to {}", hertz(high)),
    };
    Some(((low, high), words))
}

fn deeper_than_ripple(spec: &Spec, input: Input, loss_db: f64) -> Result<(), Fault> {
    within(input, loss_db, DECIBEL, bounds::STOP_LOSS_DB)?;
    let ripple_db = spec.limit().ripple_db();
    if loss_db > ripple_db * (1.0 + 1e-9) {
        return Ok(());
    }
    let (loss, ripple) = (DECIBEL.show(loss_db), DECIBEL.show(ripple_db));
    let reason = "a stop band must lose more than the pass band, so raise it or lower the ripple";
    refuse(
        input,
        format!("{loss} is no more than the pass-band ripple of {ripple}; {reason}"),
    )
}

fn stop_band(spec: &Spec, row: usize) -> Result<(), Fault> {
    let stop = spec.stops[row];
    if stop.from_hz != 0.0 {
        within(
            Input::StopFrom(row),
            stop.from_hz,
            HERTZ,
            bounds::FREQUENCY_HZ,
        )?;
    }
    if stop.to_hz != f64::INFINITY {
        within(Input::StopTo(row), stop.to_hz, HERTZ, bounds::FREQUENCY_HZ)?;
    }
    if stop.to_hz < stop.from_hz {
        let (from, to) = (hertz(stop.from_hz), hertz(stop.to_hz));
        return refuse(
            Input::StopTo(row),
            format!("{to} lies below the row's start, {from}; swap them"),
        );
    }
    if let Some(((low, _), words)) = touched_pass_band(spec.band, stop.from_hz, stop.to_hz) {
        let input = if stop.from_hz >= low {
            Input::StopFrom(row)
        } else {
            Input::StopTo(row)
        };
        let way_out = "leave a gap between them, or delete the row";
        return refuse(
            input,
            format!("the row reaches into the pass band ({words}); {way_out}"),
        );
    }
    deeper_than_ripple(spec, Input::StopLevel(row), stop.loss_db)
}

fn classical(spec: &Spec) -> Result<(), Fault> {
    match spec.order {
        Some(order) => within(
            Input::Order,
            order as f64,
            NUMBER,
            (1.0, bounds::MOST_ORDER as f64),
        )?,
        None if spec.stops.is_empty() => {
            return refuse(
                Input::Order,
                "is missing; give it, or give stop rows to find it from",
            );
        }
        None => {}
    }
    match spec.stop_loss_db {
        _ if !spec.family.has_stop_floor() => Ok(()),
        Some(loss_db) => deeper_than_ripple(spec, Input::StopLoss, loss_db),
        None if spec.stops.is_empty() => refuse(
            Input::StopLoss,
            "is missing; give it, such as 60 dB, or give stop rows",
        ),
        None => Ok(()),
    }
}

fn mask(spec: &Spec) -> Result<(), Fault> {
    if let Some(poles) = &spec.hand_poles {
        return hand_poles(spec, poles);
    }
    if spec.stops.is_empty() {
        let way_out =
            "add a row, place the poles by hand, or choose a classical family and an order";
        return refuse(
            Input::Stops,
            format!("there is no stop band to design for; {way_out}"),
        );
    }
    let Some(degree) = spec.degree else {
        return Ok(());
    };
    if spec.band.width().is_some() && degree % 2 == 1 {
        return refuse(
            Input::Degree,
            format!("{degree} is odd; a filter with two edges has an even degree"),
        );
    }
    within(
        Input::Degree,
        degree as f64,
        NUMBER,
        (1.0, most_degree(spec) as f64),
    )
}

fn most_degree(spec: &Spec) -> usize {
    match spec.band {
        Band::Pass { .. } => bounds::MOST_DEGREE,
        Band::Stop { .. } => 2 * bounds::MOST_ORDER,
        Band::Low { .. } | Band::High { .. } => bounds::MOST_ORDER,
    }
}

fn hand_poles(spec: &Spec, poles: &HandPoles) -> Result<(), Fault> {
    for (index, &pole_hz) in poles.finite_hz.iter().enumerate() {
        within(Input::Pole(index), pole_hz, HERTZ, bounds::FREQUENCY_HZ)?;
        if let Some((_, words)) = touched_pass_band(spec.band, pole_hz, pole_hz) {
            let reason = format!(
                "{} lies in the pass band ({words}); move it out or delete it",
                hertz(pole_hz)
            );
            return refuse(Input::Pole(index), reason);
        }
    }
    let counts = [
        (
            Input::PolesAtZero,
            poles.at_zero,
            matches!(spec.band, Band::Pass { .. } | Band::High { .. }),
        ),
        (
            Input::PolesAtInfinity,
            poles.at_infinity,
            matches!(spec.band, Band::Pass { .. } | Band::Low { .. }),
        ),
    ];
    for (input, count, is_stopped) in counts {
        let range = if is_stopped {
            (1.0, most_degree(spec) as f64)
        } else {
            (0.0, 0.0)
        };
        count.map_or(Ok(()), |count| within(input, count as f64, NUMBER, range))?;
    }
    let degree = super::approximation::hand_degree(spec, poles)
        * if matches!(spec.band, Band::Stop { .. }) {
            2
        } else {
            1
        };
    if degree > most_degree(spec) {
        return refuse(
            Input::Poles,
            format!("make degree {degree}; the most is {}", most_degree(spec)),
        );
    }
    match (poles.at_zero, poles.at_infinity) {
        _ if !spec.is_zigzag() => Ok(()),
        (Some(low), Some(high)) if (low + high) % 2 == 1 => refuse(
            Input::PolesAtInfinity,
            format!("{high} does not go with {low} at zero; make both counts odd or both even"),
        ),
        (Some(1), Some(1)) if !spec.parametric && degree > 2 => refuse(
            Input::PolesAtInfinity,
            "with one pole at each end the ladder needs an extra coil; give 3 at one end, or set parametric",
        ),
        _ => Ok(()),
    }
}
