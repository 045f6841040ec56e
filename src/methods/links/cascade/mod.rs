//! The adapter of `cascade`.

mod guide;
mod views;

use super::{at_least, at_most, known, verdict};
use crate::model::Condition::Given;
use crate::model::{Failure, Field, Group, Inputs, Method, Problem, Report};
use crate::numeric::Control;
use crate::synthesis::links::cascade::{self, Design, Spec, Stage, spec as bounds};
use crate::units::{DBM, DECIBEL};

const NAME: Field = Field::text("name", "Name")
    .optional("numbered")
    .help("What the stage is called.");
const GAIN: Field =
    Field::bounded(bounds::GAIN, "Gain").help("Gain of the stage; negative for a loss.");
const NOISE_FIGURE: Field = Field::bounded(bounds::NOISE_FIGURE, "Noise figure")
    .optional("its loss")
    .help("A passive stage at 290 K needs none.");
const OIP3: Field = Field::bounded(bounds::OIP3, "OIP3")
    .optional("linear")
    .help("Third-order intercept at the stage's output.");
const OIP2: Field = Field::bounded(bounds::OIP2, "OIP2")
    .optional("linear")
    .help("Second-order intercept at the stage's output.");
const STAGES: Field = Field::table(
    "stages",
    "Stages",
    &[&NAME, &GAIN, &NOISE_FIGURE, &OIP3, &OIP2],
)
.help("The chain, from its input onwards.");
const BANDWIDTH: Field = Field::bounded(bounds::BANDWIDTH, "Bandwidth")
    .optional("none")
    .help("Noise bandwidth, for the sensitivity and dynamic range.");
const SOURCE: Field = Field::bounded(bounds::SOURCE, "Source noise")
    .default("290 K")
    .when(Given("bandwidth"))
    .help("Noise temperature of the antenna or other source.");
const INPUT_LEVEL: Field = Field::quantity("input_level", "Input level", DBM, -250.0, 100.0)
    .optional("the sensitivity")
    .help("Signal at the input, or each of two tones, for the level diagram.");
const SNR: Field = Field::bounded(bounds::SIGNAL_TO_NOISE, "Wanted S/N")
    .optional("0 dB")
    .when(Given("bandwidth"))
    .section("Limits")
    .help("Signal-to-noise ratio that sets the sensitivity; the input must give it.");
const MAX_NOISE_FIGURE: Field =
    Field::quantity("max_noise_figure", "Max noise figure", DECIBEL, 0.0, 200.0)
        .optional("none")
        .help("Highest noise figure allowed for the chain.");
const MIN_IIP3: Field = Field::quantity("min_iip3", "Min IIP3", DBM, -200.0, 200.0)
    .optional("none")
    .help("Lowest third-order input intercept allowed.");
const MIN_IM3: Field = Field::quantity("min_im3", "Min IM3 ratio", DECIBEL, 0.0, 300.0)
    .optional("none")
    .when(Given("input_level"))
    .help("How far third-order products must lie below two tones at the input level.");
const MIN_RANGE: Field =
    Field::quantity("min_dynamic_range", "Min dyn. range", DECIBEL, 0.0, 300.0)
        .optional("none")
        .when(Given("bandwidth"))
        .help("Least spur-free dynamic range allowed.");

pub(crate) static METHOD: Method = Method {
    key: "cascade",
    title: "Receiver chain",
    group: Group::Links,
    summary: "Gain, noise figure, intercepts and range, stage by stage",
    fields: &[
        &STAGES,
        &BANDWIDTH,
        &SOURCE,
        &INPUT_LEVEL,
        &SNR,
        &MAX_NOISE_FIGURE,
        &MIN_IIP3,
        &MIN_IM3,
        &MIN_RANGE,
    ],
    guide: &guide::GUIDE,
    examples: &[example!("cascade"), example!("cascade-cable-tv")],
    design,
};

fn design(inputs: &Inputs, _: &Control) -> Result<Report, Failure> {
    let rows = inputs.rows(&STAGES);
    let mut spec = Spec::new(
        rows.iter()
            .enumerate()
            .map(read_stage)
            .collect::<Result<_, _>>()?,
    );
    spec.bandwidth_hz = inputs.optional_number(&BANDWIDTH);
    spec.source_kelvin = inputs
        .optional_number(&SOURCE)
        .unwrap_or(spec.source_kelvin);
    spec.signal_to_noise_db = inputs.optional_number(&SNR).unwrap_or(0.0);
    let chain = cascade::analyse(&spec)?;
    let name = |(index, row): (usize, &Inputs)| {
        row.optional_text(&NAME)
            .map_or_else(|| format!("stage {}", index + 1), str::to_owned)
    };
    let names: Vec<String> = rows.iter().enumerate().map(name).collect();
    let mut report = judged(inputs, &chain)?;
    let input_dbm = inputs
        .optional_number(&INPUT_LEVEL)
        .or(chain.range.map(|range| range.sensitivity_dbm));
    let view = views::View {
        spec: &spec,
        chain: &chain,
        names: &names,
        input_dbm,
    };
    (report.tables, report.charts) = (view.tables(), view.charts());
    for ((name, stage), totals) in names.iter().zip(&spec.stages).zip(&chain.stages) {
        let output_dbm = input_dbm.map(|input_dbm| input_dbm + totals.gain_db);
        // A cubic stage compresses by 1 dB about 10.6 dB below its output intercept.
        if output_dbm
            .zip(stage.oip3_dbm)
            .is_some_and(|(output_dbm, oip3_dbm)| output_dbm > oip3_dbm - 10.6)
        {
            report.warnings.push(format!(
                "{name} compresses at this level; lower input_level or the gain before it."
            ));
        }
        if stage.noise_figure_db < -stage.gain_db - 0.5 {
            report.warnings.push(format!(
                "{name} has a noise figure below its loss; unless it is cooled, leave noise_figure out."
            ));
        }
    }
    Ok(report)
}

fn read_stage((index, row): (usize, &Inputs)) -> Result<Stage, Problem> {
    let gain_db = row.number(&GAIN)?;
    let mut stage = match row.optional_number(&NOISE_FIGURE) {
        Some(noise_figure_db) => Stage::new(gain_db, noise_figure_db),
        None if gain_db <= 0.0 => Stage::passive(-gain_db),
        None => {
            return Err(Problem::at(
                STAGES.cell(index, &NOISE_FIGURE),
                "is missing; only a stage without gain can do without it",
            ));
        }
    };
    (stage.oip3_dbm, stage.oip2_dbm) = (row.optional_number(&OIP3), row.optional_number(&OIP2));
    Ok(stage)
}

fn judged(inputs: &Inputs, chain: &Design) -> Result<Report, Problem> {
    let (whole, input_dbm) = (&chain.whole, inputs.optional_number(&INPUT_LEVEL));
    let floor_dbm = chain.range.map(|range| range.noise_floor_dbm);
    let dynamic_range_db = chain.range.and_then(|range| range.dynamic_range_db());
    let snr_db = input_dbm
        .zip(floor_dbm)
        .map(|(input_dbm, floor_dbm)| input_dbm - floor_dbm);
    let im3_db = input_dbm.and_then(|input_dbm| whole.third_order_ratio_db(input_dbm));
    for (limit, value) in [
        (&MIN_IIP3, whole.iip3_dbm),
        (&MIN_IM3, im3_db),
        (&MIN_RANGE, dynamic_range_db),
    ] {
        if inputs.has(limit) && value.is_none() {
            return Err(limit.problem(
                "cannot be judged, as no stage has an oip3; give one, or remove the limit",
            ));
        }
    }
    let limit = |field| inputs.optional_number(field);
    Ok(Report {
        verdict: verdict([
            at_most(
                "noise figure",
                Some(whole.noise_figure_db),
                limit(&MAX_NOISE_FIGURE),
                DECIBEL,
            ),
            at_least("signal to noise", snr_db, limit(&SNR), DECIBEL),
            at_least("input intercept", whole.iip3_dbm, limit(&MIN_IIP3), DECIBEL),
            at_least("third-order ratio", im3_db, limit(&MIN_IM3), DECIBEL),
            at_least(
                "dynamic range",
                dynamic_range_db,
                limit(&MIN_RANGE),
                DECIBEL,
            ),
        ]),
        figures: known([
            ("gain", "gain", DECIBEL, Some(whole.gain_db)),
            (
                "noise_figure",
                "noise figure",
                DECIBEL,
                Some(whole.noise_figure_db),
            ),
            ("iip3", "IIP3", DBM, whole.iip3_dbm),
            (
                "sensitivity",
                "sensitivity",
                DBM,
                chain.range.map(|range| range.sensitivity_dbm),
            ),
            ("dynamic_range", "dynamic range", DECIBEL, dynamic_range_db),
            ("oip3", "OIP3", DBM, whole.oip3_dbm()),
            ("iip2", "IIP2", DBM, whole.iip2_dbm),
            ("oip2", "OIP2", DBM, whole.oip2_dbm()),
            (
                "noise_temperature",
                "noise temperature",
                bounds::KELVIN,
                Some(whole.noise_kelvin),
            ),
            ("noise_floor", "noise floor", DBM, floor_dbm),
            (
                "output_level",
                "output level",
                DBM,
                input_dbm.map(|input_dbm| input_dbm + whole.gain_db),
            ),
            ("snr", "signal to noise", DECIBEL, snr_db),
            ("im3", "third-order ratio", DECIBEL, im3_db),
        ]),
        ..Report::default()
    })
}
