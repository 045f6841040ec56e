//! The adapter for single and coupled lines.

mod charts;
mod guide;
mod results;
mod thin_film;

use super::board::{self, Stack};
use crate::model::{Failure, Field, Group, Inputs, Method, Problem, Report};
use crate::numeric::Control;
use crate::synthesis::planar::line::{
    self, Board, Design, Error, FREQUENCIES_HZ, IMPEDANCES_OHM, Spec,
};
use crate::units::{DEGREE, HERTZ, METRE, OHM};

const fn ohms(key: &'static str, label: &'static str) -> Field {
    Field::quantity(key, label, OHM, IMPEDANCES_OHM.0, IMPEDANCES_OHM.1).optional("calculated")
}

const FREQUENCY: Field = Field::quantity(
    "frequency",
    "Frequency",
    HERTZ,
    FREQUENCIES_HZ.0,
    FREQUENCIES_HZ.1,
)
.help("Where impedance, speed and loss are worked out.");
const WIDTH: Field = Field::quantity("width", "Width", METRE, 1e-7, 1.0)
    .optional("calculated")
    .replaces(&["impedance", "z_even", "z_odd"])
    .help("The width of the strip, or of each strip of a pair.");
const GAP: Field = Field::quantity("gap", "Gap", METRE, 1e-7, 1.0)
    .optional("none")
    .replaces(&["impedance", "z_even", "z_odd"])
    .help("With a width, makes the line a coupled pair.");
const IMPEDANCE: Field = ohms("impedance", "Impedance")
    .replaces(&["width", "gap", "z_even", "z_odd"])
    .help("In place of a width: find the single line that has this impedance.");
const Z_EVEN: Field = ohms("z_even", "Z even")
    .replaces(&["width", "gap", "impedance"])
    .help("With z_odd: find the pair that has this even-mode impedance.");
const Z_ODD: Field = ohms("z_odd", "Z odd")
    .replaces(&["width", "gap", "impedance"])
    .help("The odd-mode impedance, which is half the differential impedance.");
const ANGLE: Field = Field::quantity("angle", "Angle", DEGREE, 0.0, 1e5)
    .default("90°")
    .help("An electrical length, to be given as a physical one.");

pub(crate) static METHOD: Method = Method {
    key: "line",
    title: "Microstrip line",
    group: Group::Calculators,
    summary: "Single and coupled lines, geometry to impedance and back",
    fields: &[
        &FREQUENCY,
        &IMPEDANCE,
        &WIDTH,
        &GAP,
        &Z_EVEN,
        &Z_ODD,
        &ANGLE,
        &board::SUBSTRATE,
        &board::PERMITTIVITY,
        &board::LOSS_TANGENT,
        &board::HEIGHT,
        &board::METAL,
        &board::THICKNESS,
        &board::ROUGHNESS,
        &board::MIN_GAP,
        &board::MIN_WIDTH,
        &thin_film::UNDERLAYER,
        &thin_film::UNDERLAYER_THICKNESS,
        &thin_film::BARRIER,
        &thin_film::RESISTANCE,
        &thin_film::SHEET_RESISTANCE,
        &thin_film::FILM,
        &thin_film::RESISTOR_WIDTH,
    ],
    guide: &guide::GUIDE,
    examples: &[
        example!("line"),
        example!("line-coupled"),
        example!("line-thin-film"),
    ],
    design,
};

fn design(inputs: &Inputs, _: &Control) -> Result<Report, Failure> {
    let (stack, frequency_hz) = (Stack::read(inputs)?, inputs.number(&FREQUENCY)?);
    let design = line::design(&spec(inputs, stack.board, frequency_hz)?)
        .map_err(|error| refusal(error, inputs))?;
    let mut report = results::report(&design, &stack.board, frequency_hz, inputs.number(&ANGLE)?);
    report.charts = charts::all(&design, stack.board, frequency_hz);
    stack.remark_on_board(frequency_hz, &mut report);
    let Design { width_m, gap_m, .. } = design;
    match gap_m {
        Some(gap_m) => report
            .warnings
            .extend(stack.warn_of_pairs(&[(width_m, gap_m)], "looser coupling")),
        None => report.warnings.extend(stack.warn_of_process(
            "width",
            width_m,
            stack.least_width_m,
            "a lower impedance",
        )),
    }
    report
        .warnings
        .extend(thin_film::warn_of_layers(inputs, &stack));
    thin_film::add_resistor(inputs, &stack, width_m, frequency_hz, &mut report)?;
    Ok(report)
}

fn spec(inputs: &Inputs, board: Board, frequency_hz: f64) -> Result<Spec, Problem> {
    let needed = |field: &Field, because: &str| {
        inputs
            .optional_number(field)
            .ok_or_else(|| field.problem(format!("is missing; {because}")))
    };
    if let Some(impedance_ohm) = inputs.optional_number(&IMPEDANCE) {
        return Ok(Spec::single_of_impedance(
            board,
            frequency_hz,
            impedance_ohm,
        ));
    }
    if inputs.has(&Z_EVEN) || inputs.has(&Z_ODD) {
        let both = "a pair needs both z_even and z_odd";
        return Ok(Spec::pair_of_impedances(
            board,
            frequency_hz,
            needed(&Z_EVEN, both)?,
            needed(&Z_ODD, both)?,
        ));
    }
    let width_m = needed(&WIDTH, "give it, or impedance, or z_even and z_odd")?;
    Ok(match inputs.optional_number(&GAP) {
        Some(gap_m) => Spec::pair(board, frequency_hz, width_m, gap_m),
        None => Spec::single(board, frequency_hz, width_m),
    })
}

fn refusal(error: Error, inputs: &Inputs) -> Failure {
    let remedy = match error {
        Error::OutOfRange {
            name,
            value,
            least,
            most,
        } => {
            let [value, least, most] = [value, least, most].map(|length_m| METRE.show(length_m));
            let message = format!(
                "{value} is beyond what the model can compute at this height; give {least} to {most}"
            );
            return match name {
                line::WIDTH_NAME => WIDTH.problem(message),
                line::GAP_NAME => GAP.problem(message),
                _ => Problem::general(error.to_string()),
            }
            .into();
        }
        Error::NoCoupling => {
            let [even, odd] = [Z_EVEN, Z_ODD]
                .map(|field| OHM.show(inputs.optional_number(&field).unwrap_or_default()));
            return Z_ODD
                .problem(format!("{odd} must be below z_even; give less than {even}"))
                .into();
        }
        Error::TooNarrow => "lower the impedance, or use a lower permittivity",
        Error::TooWide => "raise the impedance, or use a higher permittivity",
        Error::TooTight => "bring z_even and z_odd closer together, or raise both",
        Error::TooLoose => "move z_even and z_odd further apart",
    };
    Failure::Unreachable(format!("{error}; {remedy}"))
}
