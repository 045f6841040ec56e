//! How a newcomer starts a transversal filter.

use crate::model::{Answers, Draft, Field, Guide, Need, Question, Refusal};
use crate::synthesis::tapped::transversal::spec::MOST_TAPS;
use crate::units::{DECIBEL, HERTZ, NUMBER};

pub(super) static GUIDE: Guide = Guide {
    needs: &[LOW_PASS, OWN_TAPS],
    essentials: &[
        "design",
        "taps",
        "taps_file",
        "length",
        "bands",
        "window",
        "sample_rate",
        "tap_tolerance",
    ],
    words: &[
        ("taps", "coefficients weights FIR"),
        ("taps_file", "coefficients coe CSV"),
        ("length", "order"),
        ("design", "Remez Parks McClellan equiripple"),
        ("sample_rate", "clock fs"),
    ],
    ..Guide::NONE
};

/// The pass band's deviation, as a ratio: a ripple of about 0.1 dB either way.
const PASS_DEVIATION: f64 = 0.01;
/// Kaiser's estimate falls a few taps short for short filters.
const SPARE_TAPS: f64 = 4.0;

const ATTENUATION: Field = Field::quantity("attenuation", "Attenuation", DECIBEL, 10.0, 140.0)
    .help("The loss wanted in the stop band; the number of taps is estimated from it.");
const SAMPLE_RATE: Question = Question::new("sample_rate", "Sampling rate", "48 kHz")
    .help("One over the delay between two taps.");

const LOW_PASS: Need = Need::new("FIR low-pass", "Equal-ripple taps of a transversal filter")
    .asks(&[
        SAMPLE_RATE,
        Question::new("bands.1.to", "Pass edge", "3 kHz")
            .help("The highest frequency that must pass."),
        Question::new("bands.2.from", "Stop edge", "5 kHz")
            .help("The lowest frequency that must be stopped."),
        Question::own(&ATTENUATION, "60 dB"),
    ])
    .rising(&["bands.1.to", "bands.2.from"])
    .named("FIR low-pass {bands.1.to}")
    .sets(&[
        ("design", "equal-ripple"),
        ("bands.1.from", "0"),
        ("bands.1.gain", "1"),
        ("bands.2.gain", "0"),
    ])
    .derives(size_low_pass);

const OWN_TAPS: Need = Need::new(
    "FIR taps from a file",
    "Response and tolerances of given weights",
)
.asks(&[
    Question::new("taps_file", "Taps file", "taps.csv"),
    SAMPLE_RATE,
])
.named("{taps_file}");

/// Sizes the filter by Kaiser's estimate, N = (-10 log10(δp δs) - 13) / (14.6 Δf / fs) + 1.
fn size_low_pass(answers: &Answers, draft: &mut Draft) -> Result<(), Refusal> {
    let (rate_hz, stop_hz) = (
        answers.number("sample_rate"),
        answers.number("bands.2.from"),
    );
    if stop_hz >= 0.5 * rate_hz {
        let half = HERTZ.show(0.5 * rate_hz);
        return Err(Refusal::of(
            "bands.2.from",
            format!("must be below half the sampling rate, {half}"),
        ));
    }
    let stop_deviation = 10f64.powf(-answers.number(ATTENUATION.key) / 20.0);
    let transition = (stop_hz - answers.number("bands.1.to")) / rate_hz;
    let estimate =
        (-10.0 * (PASS_DEVIATION * stop_deviation).log10() - 13.0) / (14.6 * transition) + 1.0;
    let odd_length = 2.0 * (0.5 * (estimate + SPARE_TAPS)).ceil() + 1.0;
    if odd_length > MOST_TAPS as f64 {
        let message =
            format!("needs more than {MOST_TAPS} taps; move it further from the pass edge");
        return Err(Refusal::of("bands.2.from", message));
    }
    draft.set_named("length", &odd_length.to_string())?;
    draft.set_named("bands.2.to", &HERTZ.print(0.5 * rate_hz, 12))?;
    Ok(draft.set_named(
        "bands.2.weight",
        &NUMBER.print(PASS_DEVIATION / stop_deviation, 3),
    )?)
}
