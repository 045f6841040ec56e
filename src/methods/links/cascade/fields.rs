//! The inputs of `cascade`.

use crate::model::Condition::Given;
use crate::model::Field;
use crate::synthesis::links::cascade::spec as bounds;
use crate::units::{DBM, DECIBEL, KELVIN, NOISE_FIGURE_DB};

pub(super) const NAME: Field = Field::text("name", "Name")
    .optional("numbered")
    .help("What the stage is called.");
pub(super) const GAIN: Field =
    Field::bounded(bounds::GAIN, "Gain").help("Gain of the stage; negative for a loss.");
pub(super) const NOISE_FIGURE: Field = Field::bounded(bounds::NOISE_FIGURE, "Noise figure")
    .optional("its loss")
    .replaces(&["noise_temperature"])
    .help("In dB, or in kelvin like 75 K. A passive stage at 290 K needs none.");
pub(super) const NOISE_TEMPERATURE: Field =
    Field::quantity("noise_temperature", "Noise temp.", KELVIN, 0.0, 1e12)
        .optional("from the figure")
        .replaces(&["noise_figure"])
        .help("Equivalent input noise temperature, instead of the noise figure.");
pub(super) const OIP3: Field = Field::bounded(bounds::OIP3, "OIP3")
    .optional("linear")
    .replaces(&["iip3"])
    .help("Third-order intercept at the stage's output.");
pub(super) const OIP2: Field = Field::bounded(bounds::OIP2, "OIP2")
    .optional("linear")
    .replaces(&["iip2"])
    .help("Second-order intercept at the stage's output.");
pub(super) const IIP3: Field = Field::quantity("iip3", "IIP3", DBM, -100.0, 800.0)
    .optional("linear")
    .replaces(&["oip3"])
    .help("Third-order intercept at the stage's input, instead of oip3.");
pub(super) const IIP2: Field = Field::quantity("iip2", "IIP2", DBM, -100.0, 800.0)
    .optional("linear")
    .replaces(&["oip2"])
    .help("Second-order intercept at the stage's input, instead of oip2.");
pub(super) const STAGES: Field = Field::table(
    "stages",
    "Stages",
    &[
        &NAME,
        &GAIN,
        &NOISE_FIGURE,
        &OIP3,
        &OIP2,
        &IIP3,
        &IIP2,
        &NOISE_TEMPERATURE,
    ],
)
.help("The chain, from its input onwards.");
pub(super) const BANDWIDTH: Field = Field::bounded(bounds::BANDWIDTH, "Bandwidth")
    .optional("none")
    .help("Noise bandwidth, for the sensitivity and dynamic range.");
pub(super) const SOURCE: Field = Field::bounded(bounds::SOURCE, "Source noise")
    .default("290 K")
    .when(Given("bandwidth"))
    .help("Noise temperature of the antenna or other source.");
pub(super) const INPUT_LEVEL: Field =
    Field::quantity("input_level", "Input level", DBM, -250.0, 100.0)
        .optional("the sensitivity")
        .help("Signal at the input, or each of two tones, for the level diagram.");
pub(super) const SNR: Field = Field::bounded(bounds::SIGNAL_TO_NOISE, "Wanted S/N")
    .optional("0 dB")
    .when(Given("bandwidth"))
    .section("Limits")
    .help("Signal-to-noise ratio that sets the sensitivity; the input must give it.");
pub(super) const MAX_NOISE_FIGURE: Field = Field::quantity(
    "max_noise_figure",
    "Max noise figure",
    NOISE_FIGURE_DB,
    0.0,
    200.0,
)
.optional("none")
.help("Highest noise figure allowed for the chain, in dB or K.");
pub(super) const MIN_IIP3: Field = Field::quantity("min_iip3", "Min IIP3", DBM, -200.0, 200.0)
    .optional("none")
    .help("Lowest third-order input intercept allowed.");
pub(super) const MIN_IM3: Field = Field::quantity("min_im3", "Min IM3 ratio", DECIBEL, 0.0, 300.0)
    .optional("none")
    .when(Given("input_level"))
    .help("How far third-order products must lie below two tones at the input level.");
pub(super) const MIN_RANGE: Field =
    Field::quantity("min_dynamic_range", "Min dyn. range", DECIBEL, 0.0, 300.0)
        .optional("none")
        .when(Given("bandwidth"))
        .help("Least spur-free dynamic range allowed.");
