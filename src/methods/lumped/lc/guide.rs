//! How a newcomer starts an LC filter.

use super::variant_needs::{BALANCED, CROSSOVER, EVEN_DELAY};
use crate::methods::skirts::carry_mask;
use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[
        LOW_PASS, HIGH_PASS, BAND_PASS, BAND_STOP, CROSSOVER, BALANCED, EVEN_DELAY,
    ],
    essentials: &[
        "response",
        "pass_from",
        "pass_to",
        "return_loss",
        "max_loss",
        "stop",
        "source",
        "family",
        "order",
        "build",
        "power",
    ],
    words: &[
        ("response", "type lowpass highpass bandpass bandstop notch"),
        ("pass_from", "cutoff corner frequency"),
        ("pass_to", "cutoff corner frequency"),
        ("center", "centre middle frequency"),
        ("bandwidth", "width fractional per cent"),
        ("edges", "half power cutoff -3 dB"),
        ("delay", "group Bessel Thomson line"),
        ("return_loss", "match S11"),
        ("vswr", "SWR standing wave match"),
        ("stop", "attenuation rejection mask harmonics"),
        ("source", "impedance termination"),
        ("load", "impedance termination"),
        ("family", "Cauer approximation"),
        (
            "build",
            "parasitics strays package leaded SMD board real parts",
        ),
        ("power", "watts voltage current rating"),
        ("core", "toroid turns winding inductor"),
        ("node_capacitance", "parasitics strays pad"),
        ("capacitor_inductance", "parasitics ESL lead"),
        ("inductor_capacitance", "parasitics self-resonance SRF"),
        ("adjust", "trim tune align bench"),
        ("inductor_q", "inductor coil losses"),
        ("max_loss", "insertion loss S21"),
        ("capacitor_series", "standard preferred values E12 E24"),
        ("inductor_series", "inductor standard preferred values"),
        ("inductor_tolerance", "inductor Monte Carlo"),
        ("lock", "fixed junk box own inductor capacitor"),
        ("measured", "VNA analyser Touchstone s2p bench tune"),
    ],
    carry_over: Some(carry_mask),
};

const ATTENUATION: Question = Question::new("stop.1.loss", "Attenuation", "50 dB")
    .help("The least loss wanted throughout the stop band.");

const LOW_PASS: Need = Need::new("Low-pass filter", "LC ladder; stops harmonics")
    .asks(&[
        Question::new("pass_to", "Pass edge", "14.35 MHz")
            .help("The highest frequency that must pass."),
        Question::new("stop.1.from", "Stop edge", "28 MHz")
            .help("The lowest frequency that must be stopped."),
        ATTENUATION,
    ])
    .rising(&["pass_to", "stop.1.from"])
    .named("Low-pass {pass_to}")
    .sets(&[
        ("response", "lowpass"),
        ("return_loss", "20 dB"),
        ("build", "auto"),
    ]);

const HIGH_PASS: Need = Need::new("High-pass filter", "LC ladder; stops what lies below")
    .asks(&[
        Question::new("pass_from", "Pass edge", "3.5 MHz")
            .help("The lowest frequency that must pass."),
        Question::new("stop.1.to", "Stop edge", "1.7 MHz")
            .help("The highest frequency that must be stopped."),
        ATTENUATION,
    ])
    .rising(&["stop.1.to", "pass_from"])
    .named("High-pass {pass_from}")
    .sets(&[
        ("response", "highpass"),
        ("return_loss", "20 dB"),
        ("build", "auto"),
        ("stop.1.from", "0"),
    ]);

const BAND_PASS: Need = Need::new(
    "Band-pass filter",
    "LC ladder or coupled resonators; preselector",
)
.asks(&[
    Question::new("pass_from", "Lower pass edge", "7 MHz")
        .help("The lowest frequency that must pass."),
    Question::new("pass_to", "Upper pass edge", "7.3 MHz")
        .help("The highest frequency that must pass."),
    Question::new("stop.1.to", "Lower stop edge", "5 MHz")
        .help("Everything below this is stopped."),
    Question::new("stop.2.from", "Upper stop edge", "10 MHz")
        .help("Everything above this is stopped."),
    Question::new("stop.1.loss", "Attenuation", "40 dB")
        .help("The least loss wanted in both stop bands."),
])
.rising(&["stop.1.to", "pass_from", "pass_to", "stop.2.from"])
.named("Band-pass {pass_from} to {pass_to}")
.sets(&[
    ("response", "bandpass"),
    ("return_loss", "20 dB"),
    ("build", "auto"),
    ("stop.1.from", "0"),
    ("stop.2.loss", "{stop.1.loss}"),
]);

const BAND_STOP: Need = Need::new("Band-stop filter", "LC ladder; a notch or trap")
    .asks(&[
        Question::new("stop.1.from", "Lower stop edge", "88 MHz")
            .help("The lowest frequency that must be stopped."),
        Question::new("stop.1.to", "Upper stop edge", "108 MHz")
            .help("The highest frequency that must be stopped."),
        Question::new("pass_to", "Lower pass edge", "60 MHz").help("Everything below this passes."),
        Question::new("pass_from", "Upper pass edge", "144 MHz")
            .help("Everything above this passes."),
        Question::new("stop.1.loss", "Attenuation", "30 dB").help(ATTENUATION.help),
    ])
    .rising(&["pass_to", "stop.1.from", "stop.1.to", "pass_from"])
    .named("Band-stop {stop.1.from} to {stop.1.to}")
    .sets(&[
        ("response", "bandstop"),
        ("return_loss", "20 dB"),
        ("build", "auto"),
    ]);
