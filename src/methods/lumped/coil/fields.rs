//! The inputs of the `coil` method, and the request that they make.

use crate::model::Condition::{Given, Is};
use crate::model::{Choice, Field, Inputs, Problem, options};
use crate::synthesis::lumped::winding::{
    CORES, Core, Drive, NamedCore, Request, Target, Wire, bounds,
};
use crate::units::{FRACTION, OHM, WATT};

const INDUCTANCE: Field = Field::bounded(bounds::INDUCTANCE, "Inductance")
    .replaces(&["turns"])
    .help("The inductance wanted.");
pub(super) const TURNS: Field = Field::bounded_count(bounds::TURNS, "Turns")
    .optional("from inductance")
    .replaces(&["inductance"])
    .help("The turns of a coil whose inductance is wanted; on a toroid, passes through it.");
pub(super) const FREQUENCY: Field = Field::bounded(bounds::FREQUENCY, "Frequency")
    .optional("not known")
    .help("Where it works; needed for Q, for heating and to choose a core.");
pub(super) const CORE: Choice<NamedCore> = Field::one_of("core", "Core")
    .default("auto")
    .help("An iron-powder toroid, air, or whichever suits the frequency and the power.")
    .options(options![CORES]);
const DIAMETER: Field = Field::bounded(bounds::DIAMETER, "Inside diameter")
    .optional("automatic")
    .when(Is("core", &["air"]))
    .help("Diameter of the rod that an air coil is wound on.");
const LENGTH: Field = Field::bounded(bounds::LENGTH, "Length")
    .optional("automatic")
    .when(Is("core", &["air"]))
    .help("Turns times their pitch; left out, they lie about one wire apart.");
const AWG: Field = Field::count("awg", "Wire gauge", 0, 46)
    .optional("automatic")
    .replaces(&["wire"])
    .help("American Wire Gauge of the enamelled copper wire.");
const WIRE: Field = Field::bounded(bounds::WIRE, "Wire diameter")
    .optional("by gauge")
    .replaces(&["awg"])
    .help("Diameter of the bare copper.");
pub(super) const POWER: Field = Field::quantity("power", "Power", WATT, 0.0, 1e6)
    .optional("small signal")
    .section("Drive")
    .replaces(&["current", "voltage"])
    .help("Power along a matched line that the coil is in series with.");
const IMPEDANCE: Field = Field::quantity("impedance", "Impedance", OHM, 0.1, 1e5)
    .default("50")
    .when(Given("power"))
    .help("That of the line which carries the power.");
const CURRENT: Field = Field::bounded(bounds::CURRENT, "Current")
    .optional("small signal")
    .replaces(&["power"])
    .help("R.m.s. current through the coil.");
const VOLTAGE: Field = Field::bounded(bounds::VOLTAGE, "Voltage")
    .optional("small signal")
    .replaces(&["power"])
    .help("R.m.s. voltage across the coil.");
pub(super) const CHANGE: Field = Field::quantity("change", "Change by", FRACTION, -0.9, 3.0)
    .optional("none")
    .section("Trimming")
    .help("A change of inductance to be put in turns and spacing, such as -5 %.");

pub(super) const ALL: &[&Field] = &[
    &INDUCTANCE,
    &TURNS,
    &FREQUENCY,
    &CORE.field,
    &DIAMETER,
    &LENGTH,
    &AWG,
    &WIRE,
    &POWER,
    &IMPEDANCE,
    &CURRENT,
    &VOLTAGE,
    &CHANGE,
];

/// The frequency assumed where none is given. Only an air coil's inductance depends on it, and little.
const USUAL_HZ: f64 = 10e6;

fn drive(inputs: &Inputs) -> Result<Option<Drive>, Problem> {
    if let Some(power_w) = inputs.optional_number(&POWER) {
        return Ok(Some(Drive::Amps(
            (power_w / inputs.number(&IMPEDANCE)?).sqrt(),
        )));
    }
    Ok(
        match (
            inputs.optional_number(&VOLTAGE),
            inputs.optional_number(&CURRENT),
        ) {
            (Some(volts), Some(amps)) => Some(Drive::Both { volts, amps }),
            (volts, amps) => volts.map(Drive::Volts).or(amps.map(Drive::Amps)),
        },
    )
}

pub(super) fn request(inputs: &Inputs) -> Result<Request, Problem> {
    let target = match inputs.optional_count(&TURNS) {
        Some(turns) => Target::Turns(turns),
        None => Target::Henries(inputs.number(&INDUCTANCE)?),
    };
    let (core, drive) = (inputs.choice(&CORE)?.core, drive(inputs)?);
    let chooses_core = core == Core::Automatic && !inputs.has(&TURNS);
    let frequency_hz = match inputs.optional_number(&FREQUENCY) {
        Some(frequency_hz) => frequency_hz,
        None if drive.is_some() => {
            return Err(
                FREQUENCY.problem("is missing; heating depends on it, so give it, such as 7 MHz")
            );
        }
        None if chooses_core => {
            return Err(FREQUENCY.problem("is missing; give it, such as 7 MHz, or name a core"));
        }
        None => USUAL_HZ,
    };
    let by_gauge = inputs
        .optional_count(&AWG)
        .map(|awg| Wire::of_gauge(awg as u8));
    Ok(Request {
        drive,
        wire: by_gauge.or(inputs.optional_number(&WIRE).map(Wire::of_diameter)),
        former_m: inputs.optional_number(&DIAMETER),
        length_m: inputs.optional_number(&LENGTH),
        ..Request::new(target, frequency_hz, core)
    })
}
