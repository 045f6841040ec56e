//! The inputs of the `lc` method.

use crate::methods::measured::{MEASURED, MEASURED_PORTS};
use crate::model::Condition::{self, Absent, All, Any, Given, Is};
use crate::model::Field;
use crate::synthesis::lumped::lc::real::Series;
use crate::synthesis::lumped::lc::{Family, bounds};
use crate::units::{DECIBEL, FARAD, FRACTION, HENRY, HERTZ, NUMBER, OHM, Unit};

const fn bounded(
    key: &'static str,
    label: &'static str,
    unit: Unit,
    (least, most): (f64, f64),
) -> Field {
    Field::quantity(key, label, unit, least, most)
}

const MOST_DEGREE: u32 = bounds::MOST_DEGREE as u32;

const IS_MASK: Condition = Is("family", &["mask"]);
const IS_BAND_PASS: Condition = Is("response", &["bandpass"]);
const IS_ZIGZAG: Condition = All(&[IS_MASK, IS_BAND_PASS]);
const IS_LOSSY: Condition = Any(&[Given("inductor_q"), Given("capacitor_q")]);
const IS_LADDER: Condition = Any(&[Absent("topology"), Is("topology", &["ladder"])]);

pub(super) const FAMILY_NAMES: &[&str] = &[
    "mask",
    "butterworth",
    "chebyshev",
    "inverse-chebyshev",
    "elliptic",
    "bessel",
];
pub(super) const FAMILIES: &[Family] = &[
    Family::Mask,
    Family::Butterworth,
    Family::Chebyshev,
    Family::InverseChebyshev,
    Family::Elliptic,
    Family::Bessel,
];
const SERIES_NAMES: &[&str] = &["E6", "E12", "E24", "E48", "E96"];
pub(super) const SERIES: &[Series] = &[
    Series::E6,
    Series::E12,
    Series::E24,
    Series::E48,
    Series::E96,
];

pub(super) const RESPONSE: Field = Field::choice(
    "response",
    "Response",
    &["bandpass", "lowpass", "highpass", "bandstop"],
)
.default("bandpass")
.help("Which frequencies pass.");
pub(super) const PASS_FROM: Field = bounded("pass_from", "Pass from", HERTZ, bounds::FREQUENCY_HZ)
    .when(Is("response", &["bandpass", "highpass", "bandstop"]))
    .help("Lower edge of the pass band; a band-stop passes again from here.");
pub(super) const PASS_TO: Field = bounded("pass_to", "Pass to", HERTZ, bounds::FREQUENCY_HZ)
    .when(Is("response", &["bandpass", "lowpass", "bandstop"]))
    .help("Upper edge of the pass band; a band-stop passes up to here.");
pub(super) const RETURN_LOSS: Field = bounded(
    "return_loss",
    "Return loss",
    DECIBEL,
    bounds::RETURN_LOSS_DB,
)
.optional("from ripple")
.replaces(&["ripple"])
.help("Least return loss in the pass band; 20 dB is a ripple of 0.044 dB.");
pub(super) const RIPPLE: Field = bounded("ripple", "Ripple", DECIBEL, bounds::RIPPLE_DB)
    .optional("automatic")
    .replaces(&["return_loss"])
    .help("Most pass-band variation; left out, 3.01 dB in families without ripple.");

pub(super) const STOP_FROM: Field = bounded("from", "From", HERTZ, (0.0, bounds::FREQUENCY_HZ.1))
    .default("0")
    .help("Lower edge of the step.");
pub(super) const STOP_TO: Field = bounded("to", "To", HERTZ, bounds::FREQUENCY_HZ)
    .optional("infinity")
    .help("Upper edge of the step.");
pub(super) const STOP_LEVEL: Field =
    bounded("loss", "Loss", DECIBEL, bounds::STOP_LOSS_DB).help("Least loss across the step.");
pub(super) const STOP: Field =
    Field::table("stop", "Stop bands", &[&STOP_FROM, &STOP_TO, &STOP_LEVEL])
        .optional("none")
        .help("The mask: each row asks for a least loss between two frequencies.");
pub(super) const SOURCE: Field = bounded("source", "Source", OHM, bounds::RESISTANCE_OHM)
    .default("50")
    .help("Resistance of the source.");
pub(super) const LOAD: Field = bounded("load", "Load", OHM, bounds::RESISTANCE_OHM)
    .optional("as the source")
    .help("Resistance of the load.");

pub(super) const FAMILY: Field = Field::choice("family", "Family", FAMILY_NAMES)
    .default("mask")
    .section("Shape")
    .help("A mask filter places its poles to suit the stop rows, and is the smallest.");
pub(super) const ORDER: Field = Field::count("order", "Order", 1, bounds::MOST_ORDER as u32)
    .optional("least")
    .when(Is(
        "family",
        &[
            "butterworth",
            "chebyshev",
            "inverse-chebyshev",
            "elliptic",
            "bessel",
        ],
    ))
    .help("Order of the low-pass prototype; left out, the least that meets the mask.");
pub(super) const STOP_LOSS: Field =
    bounded("stop_loss", "Stop loss", DECIBEL, bounds::STOP_LOSS_DB)
        .optional("from the mask")
        .when(Is("family", &["inverse-chebyshev", "elliptic"]))
        .help("Floor of the equal-ripple stop band.");
pub(super) const DEGREE: Field = Field::count("degree", "Degree", 1, MOST_DEGREE)
    .optional("least")
    .when(All(&[
        IS_MASK,
        Absent("poles"),
        Absent("poles_at_zero"),
        Absent("poles_at_infinity"),
    ]))
    .help("Fixes the degree, met or not; a band-pass has half as many coils.");
pub(super) const SURPLUS: Field = Field::choice("surplus", "Surplus", &["stopband", "balanced"])
    .default("stopband")
    .help("Where spare margin goes; balanced leaves room for real parts everywhere.");
pub(super) const POLES: Field = Field::list(
    "poles",
    "Poles",
    HERTZ,
    bounds::FREQUENCY_HZ.0,
    bounds::FREQUENCY_HZ.1,
)
.optional("automatic")
.when(IS_MASK)
.help("Frequencies of infinite loss, placed by hand.");
pub(super) const POLES_AT_ZERO: Field =
    Field::count("poles_at_zero", "Poles at zero", 0, MOST_DEGREE)
        .optional("automatic")
        .when(All(&[IS_MASK, Is("response", &["bandpass", "highpass"])]))
        .help("Attenuation poles at DC; giving it places all the poles by hand.");
pub(super) const POLES_AT_INFINITY: Field =
    Field::count("poles_at_infinity", "Poles at inf.", 0, MOST_DEGREE)
        .optional("automatic")
        .when(All(&[IS_MASK, Is("response", &["bandpass", "lowpass"])]))
        .help("Attenuation poles at infinity; giving it places all the poles by hand.");

pub(super) const ALTERNATIVES: Field = Field::flag("alternatives", "Alternatives", false)
    .section("Circuit")
    .help("Adds a table of other ways to meet the same specification.");
pub(super) const TOPOLOGY: Field = Field::choice("topology", "Topology", &["ladder", "coupled"])
    .default("ladder")
    .when(All(&[
        IS_BAND_PASS,
        Is("family", &["butterworth", "chebyshev", "bessel"]),
    ]))
    .help("Coupled resonators with equal coils suit bands under about 10 % wide.");
pub(super) const RESONATOR_COIL: Field = bounded(
    "resonator_coil",
    "Resonator coil",
    HENRY,
    bounds::INDUCTANCE_H,
)
.optional("automatic")
.when(Is("topology", &["coupled"]))
.help("The coil of every resonator.");
pub(super) const FIRST: Field = Field::choice("first", "First arm", &["series", "shunt"])
    .optional("automatic")
    .when(IS_LADDER)
    .help("How the arm next to the source is connected.");
pub(super) const PARAMETRIC: Field = Field::flag("parametric", "Parametric", false)
    .when(IS_ZIGZAG)
    .help("Allows ladders with one coil fewer, usually with more capacitors.");
pub(super) const LEAST_SPREAD: Field = Field::flag("least_spread", "Least spread", true)
    .when(IS_ZIGZAG)
    .help("Rearranges capacitors to bring values together; off gives the plain zig-zag.");
pub(super) const TRANSFORMER: Field = Field::flag("transformer", "Transformer", false)
    .when(IS_LADDER)
    .help("Allows an ideal transformer where the ladder cannot match the load.");
pub(super) const POLYNOMIALS: Field = Field::flag("polynomials", "Polynomials", false)
    .help("Adds tables of the ideal transfer function and its roots.");

pub(super) const INDUCTOR_Q: Field = bounded("inductor_q", "Coil Q", NUMBER, bounds::Q)
    .optional("lossless")
    .section("Real parts")
    .help("Q of the coils, at the centre of the band or at its one edge.");
pub(super) const CAPACITOR_Q: Field = bounded("capacitor_q", "Capacitor Q", NUMBER, bounds::Q)
    .optional("lossless")
    .help("Q of the capacitors, at the centre of the band or at its one edge.");
pub(super) const MAX_LOSS: Field = bounded("max_loss", "Max loss", DECIBEL, (1e-4, 100.0))
    .optional("no limit")
    .help("Most loss allowed anywhere in the pass band, with lossy parts.");
pub(super) const PREDISTORT: Field = Field::flag("predistort", "Predistort", false)
    .when(IS_LOSSY)
    .help("Flattens a lossy pass band, at a cost in flat loss and return loss.");
pub(super) const CAPACITOR_SERIES: Field =
    Field::choice("capacitor_series", "Capacitor series", SERIES_NAMES)
        .optional("exact")
        .help("Takes the capacitors from a standard series.");
pub(super) const CAPACITOR_PAIRS: Field = Field::flag("capacitor_pairs", "Capacitor pairs", true)
    .when(Given("capacitor_series"))
    .help("Allows two standard capacitors in parallel where one will not do.");
pub(super) const INDUCTOR_SERIES: Field =
    Field::choice("inductor_series", "Coil series", SERIES_NAMES)
        .optional("exact")
        .help("Takes the coils from a standard series.");

pub(super) const LOCK_PART: Field =
    Field::text("part", "Part").help("Its name in the parts list, such as L1.");
pub(super) const LOCK_INDUCTANCE: Field =
    bounded("inductance", "Inductance", HENRY, bounds::INDUCTANCE_H)
        .optional("none")
        .help("The value of a coil.");
pub(super) const LOCK_CAPACITANCE: Field =
    bounded("capacitance", "Capacitance", FARAD, (1e-18, 1e3))
        .optional("none")
        .help("The value of a capacitor.");
pub(super) const LOCK: Field = Field::table(
    "lock",
    "Locked parts",
    &[&LOCK_PART, &LOCK_INDUCTANCE, &LOCK_CAPACITANCE],
)
.optional("none")
.help("Parts that keep the value you give; Enter on the parts list adds one.");
pub(super) const RETUNE: Field = Field::flag("retune", "Retune", true)
    .when(Any(&[
        Given("lock"),
        Given("capacitor_series"),
        Given("inductor_series"),
    ]))
    .help("Lets the other parts make up for locked and standard values.");
pub(super) const INDUCTOR_TOLERANCE: Field =
    bounded("inductor_tolerance", "Coil tolerance", FRACTION, (0.0, 0.5))
        .optional("exact")
        .help("Coils in a yield run lie evenly within plus and minus this.");
pub(super) const CAPACITOR_TOLERANCE: Field = bounded(
    "capacitor_tolerance",
    "Cap. tolerance",
    FRACTION,
    (0.0, 0.5),
)
.optional("exact")
.help("Capacitors in a yield run lie evenly within plus and minus this.");

pub(super) const ALL: &[&Field] = &[
    &RESPONSE,
    &PASS_FROM,
    &PASS_TO,
    &RETURN_LOSS,
    &RIPPLE,
    &STOP,
    &SOURCE,
    &LOAD,
    &FAMILY,
    &ORDER,
    &STOP_LOSS,
    &SURPLUS,
    &POLES,
    &POLES_AT_ZERO,
    &POLES_AT_INFINITY,
    &DEGREE,
    &ALTERNATIVES,
    &TOPOLOGY,
    &RESONATOR_COIL,
    &FIRST,
    &PARAMETRIC,
    &LEAST_SPREAD,
    &TRANSFORMER,
    &POLYNOMIALS,
    &INDUCTOR_Q,
    &CAPACITOR_Q,
    &MAX_LOSS,
    &PREDISTORT,
    &CAPACITOR_SERIES,
    &CAPACITOR_PAIRS,
    &INDUCTOR_SERIES,
    &LOCK,
    &RETUNE,
    &INDUCTOR_TOLERANCE,
    &CAPACITOR_TOLERANCE,
    &MEASURED,
    &MEASURED_PORTS,
];
