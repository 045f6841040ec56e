//! The filter's fields, and the specification that they make.

use crate::analysis::StopBand;
use crate::methods::measured::{MEASURED, MEASURED_PORTS};
use crate::methods::planar::board::{self, Stack};
use crate::model::{Condition, Field, Inputs, Problem};
use crate::synthesis::lumped::prototype::ripple_factor;
use crate::synthesis::planar::line::FREQUENCIES_HZ;
use crate::synthesis::planar::microstrip::{Family, MOST_GUARD, MOST_ORDER, Medium, Spec, WIDTHS};
use crate::units::{DECIBEL, FRACTION, HERTZ, METRE, NUMBER, OHM};

const IS_CHEBYSHEV: Condition = Condition::Is("family", &["chebyshev"]);
const ON_BOARD: Condition = Condition::All(&[
    Condition::Absent("even_velocity"),
    Condition::Absent("odd_velocity"),
]);

const FAMILY: Field = Field::choice("family", "Family", &["chebyshev", "butterworth"])
    .default("chebyshev")
    .help("Equal ripple for steep skirts, or maximally flat for smooth delay.");
const ORDER: Field = Field::count("order", "Order", 1, MOST_ORDER as u32)
    .optional("automatic")
    .help("The number of resonators; left out, the least that meets the stop bands.");
const CENTER: Field =
    Field::quantity("center", "Centre", HERTZ, 1e6, 300e9).help("The middle of the pass band.");
const BANDWIDTH: Field = Field::quantity("bandwidth", "Bandwidth", HERTZ, 1e3, 300e9)
    .help("The ripple band of a Chebyshev filter, the 3 dB band of a Butterworth.");
const RETURN_LOSS: Field = Field::quantity("return_loss", "Return loss", DECIBEL, 1.0, 60.0)
    .when(IS_CHEBYSHEV)
    .replaces(&["ripple"])
    .help("The least return loss in the pass band.");
const RIPPLE: Field = Field::quantity("ripple", "Ripple", DECIBEL, 1e-5, 6.0)
    .optional("by return loss")
    .when(IS_CHEBYSHEV)
    .replaces(&["return_loss"])
    .help("The loss by mismatch in the pass band, in place of the return loss.");
const IMPEDANCE: Field = Field::quantity("impedance", "Impedance", OHM, 5.0, 300.0)
    .default("50 Ω")
    .help("That of the source and of the load.");
const FROM: Field = Field::quantity("from", "From", HERTZ, 0.0, FREQUENCIES_HZ.1)
    .default("0")
    .help("The lower edge.");
const TO: Field = Field::quantity("to", "To", HERTZ, 0.0, FREQUENCIES_HZ.1)
    .optional("infinity")
    .help("The upper edge; this kind of filter opens again near twice its centre.");
const LOSS: Field =
    Field::quantity("loss", "Loss", DECIBEL, 0.0, 300.0).help("The least loss allowed.");
const STOP: Field = Field::table("stop", "Stop bands", &[&FROM, &TO, &LOSS])
    .optional("none")
    .help("The loss wanted outside the pass band.");
const UP_TO: Field = Field::quantity(
    "up_to",
    "Judge up to",
    HERTZ,
    FREQUENCIES_HZ.0,
    FREQUENCIES_HZ.1,
)
.optional("automatic")
.help("The highest frequency judged, where a band has no upper edge.");
const MAX_LOSS: Field = Field::quantity("max_loss", "Most loss", DECIBEL, 0.0, 100.0)
    .optional("no limit")
    .help("The most insertion loss allowed anywhere in the pass band.");
const REFINE: Field = Field::flag("refine", "Refine", true)
    .help("Adjust the sections until the exact response is the one asked for.");
const FEED_LENGTH: Field = Field::quantity("feed_length", "Feed length", METRE, 1e-5, 1.0)
    .optional("automatic")
    .when(ON_BOARD)
    .help("The line at each end; left out, three times its width or the height.");
const GUARD_BAND: Field = Field::quantity("guard_band", "Guard band", HERTZ, 0.0, 100e9)
    .default("0")
    .section("Production")
    .help("Design this far beyond each band edge, so that a shifted copy passes.");
const GUARD_RETURN_LOSS: Field =
    Field::quantity("guard_return_loss", "Guard on match", DECIBEL, 0.0, 20.0)
        .default("0")
        .when(IS_CHEBYSHEV)
        .help("Design for this much more return loss than the limit.");
pub(super) const ETCH_TOLERANCE: Field =
    Field::quantity("etch_tolerance", "Etch tolerance", METRE, 0.0, 1e-3)
        .optional("none")
        .when(ON_BOARD)
        .help("For yield: every strip is up to this much wider or narrower.");
pub(super) const HEIGHT_TOLERANCE: Field =
    Field::quantity("height_tolerance", "Height tolerance", FRACTION, 0.0, 0.3)
        .optional("none")
        .when(ON_BOARD)
        .help("For yield: the most by which the substrate's height is off.");
pub(super) const PERMITTIVITY_TOLERANCE: Field = Field::quantity(
    "permittivity_tolerance",
    "Permittivity tol",
    FRACTION,
    0.0,
    0.3,
)
.optional("none")
.when(ON_BOARD)
.help("For yield: the most by which the permittivity is off, such as 2 %.");
const EVEN_VELOCITY: Field = Field::quantity("even_velocity", "Even velocity", NUMBER, 0.05, 1.0)
    .optional("by the board")
    .section("Ideal lines")
    .help("In place of a board: the even mode's speed over that of light.");
const ODD_VELOCITY: Field = Field::quantity("odd_velocity", "Odd velocity", NUMBER, 0.05, 1.0)
    .optional("by the board")
    .help("In place of a board: the odd mode's speed over that of light.");

pub(super) const FIELDS: &[&Field] = &[
    &FAMILY,
    &ORDER,
    &CENTER,
    &BANDWIDTH,
    &RETURN_LOSS,
    &RIPPLE,
    &IMPEDANCE,
    &STOP,
    &UP_TO,
    &MAX_LOSS,
    &REFINE,
    &board::SUBSTRATE.field.when(ON_BOARD),
    &board::PERMITTIVITY.when(ON_BOARD),
    &board::LOSS_TANGENT.when(ON_BOARD),
    &board::HEIGHT.when(ON_BOARD),
    &board::METAL.field.when(ON_BOARD),
    &board::THICKNESS.when(ON_BOARD),
    &board::ROUGHNESS.when(ON_BOARD),
    &board::MIN_GAP.when(ON_BOARD),
    &board::MIN_WIDTH.when(ON_BOARD),
    &FEED_LENGTH,
    &GUARD_BAND,
    &GUARD_RETURN_LOSS,
    &ETCH_TOLERANCE,
    &HEIGHT_TOLERANCE,
    &PERMITTIVITY_TOLERANCE,
    &MEASURED,
    &MEASURED_PORTS,
    &EVEN_VELOCITY,
    &ODD_VELOCITY,
];

/// The specification, and the board if there is one.
pub(super) fn read(inputs: &Inputs) -> Result<(Spec, Option<Stack>), Problem> {
    let is_ideal = inputs.has(&EVEN_VELOCITY) || inputs.has(&ODD_VELOCITY);
    let stack = (!is_ideal).then(|| Stack::read(inputs)).transpose()?;
    let medium = match stack {
        Some(stack) => Medium::Board(stack.board),
        None => Medium::Velocities {
            even: inputs.number(&EVEN_VELOCITY)?,
            odd: inputs.number(&ODD_VELOCITY)?,
        },
    };
    let (center_hz, bandwidth_hz, guard_hz) = (
        inputs.number(&CENTER)?,
        inputs.number(&BANDWIDTH)?,
        inputs.number(&GUARD_BAND)?,
    );
    let out_of_range = |field: &Field, value_hz: f64, (least, most): (f64, f64)| {
        let [value, center, least, most] =
            [value_hz, center_hz, least * center_hz, most * center_hz].map(|hz| HERTZ.show(hz));
        field.problem(format!(
            "{value} is out of range for a centre of {center}; give {least} to {most}"
        ))
    };
    if !(WIDTHS.0..=WIDTHS.1).contains(&(bandwidth_hz / center_hz)) {
        return Err(out_of_range(&BANDWIDTH, bandwidth_hz, WIDTHS));
    }
    if guard_hz > MOST_GUARD * center_hz {
        return Err(out_of_range(&GUARD_BAND, guard_hz, (0.0, MOST_GUARD)));
    }
    let mut spec = Spec::new(family(inputs)?, center_hz, bandwidth_hz, medium)
        .with_impedance(inputs.number(&IMPEDANCE)?)
        .with_guard(
            guard_hz,
            inputs.optional_number(&GUARD_RETURN_LOSS).unwrap_or(0.0),
        );
    if let Some(stack) = stack {
        spec = spec.with_process_limits(stack.least_gap_m, stack.least_width_m);
    }
    for row in inputs.rows(&STOP) {
        let to_hz = row.optional_number(&TO).unwrap_or(f64::INFINITY);
        spec.stop_bands
            .push(StopBand::new(row.number(&FROM)?, to_hz, row.number(&LOSS)?));
    }
    spec.up_to_hz = inputs.optional_number(&UP_TO);
    let mut open_ended = spec
        .stop_bands
        .iter()
        .filter(|stop| stop.to_hz.is_infinite());
    if let Some(up_to_hz) = spec.up_to_hz
        && let Some(stop) = open_ended.find(|stop| stop.from_hz > up_to_hz)
    {
        let [up_to, from] = [up_to_hz, stop.from_hz].map(|hz| HERTZ.show(hz));
        return Err(UP_TO.problem(format!(
            "{up_to} is below the stop row from {from}; give more than that"
        )));
    }
    spec.order = inputs.optional_count(&ORDER);
    spec.refines = inputs.flag(&REFINE);
    spec.most_loss_db = inputs.optional_number(&MAX_LOSS);
    spec.feed_length_m = inputs.optional_number(&FEED_LENGTH);
    Ok((spec, stack))
}

fn family(inputs: &Inputs) -> Result<Family, Problem> {
    if inputs.optional_choice(&FAMILY) == Some("butterworth") {
        return Ok(Family::Butterworth);
    }
    let return_loss_db = match inputs.optional_number(&RIPPLE) {
        Some(ripple_db) => ripple_db - 20.0 * ripple_factor(ripple_db).log10(),
        None => inputs.number(&RETURN_LOSS)?,
    };
    Ok(Family::Chebyshev { return_loss_db })
}

pub(super) fn missing_order() -> Problem {
    ORDER.problem(format!(
        "is missing; give 1 to {MOST_ORDER}, or add stop rows from which to find it"
    ))
}

pub(super) fn misplaced_stop_band(spec: &Spec, index: usize) -> Problem {
    let (stop, (from_hz, to_hz)) = (spec.stop_bands[index], spec.band_hz());
    let [from, to, pass_from, pass_to] =
        [stop.from_hz, stop.to_hz, from_hz, to_hz].map(|hz| HERTZ.show(hz));
    if stop.from_hz > stop.to_hz {
        return Problem::at(
            STOP.cell(index, &TO),
            format!("{to} is below the row's start; give more than {from}"),
        );
    }
    let (column, edge) = if stop.from_hz < from_hz {
        (&TO, to)
    } else {
        (&FROM, from)
    };
    let message = format!(
        "{edge} reaches into the pass band; keep the row below {pass_from} or above {pass_to}"
    );
    Problem::at(STOP.cell(index, column), message)
}
