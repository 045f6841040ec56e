//! The needs whose answer is no plain ladder between two resistances.

use crate::model::{Need, Question};

pub(super) const CROSSOVER: Need = Need::new(
    "Loudspeaker or class-D filter",
    "Crossover; singly terminated, from 0 ohms",
)
.asks(&[
    Question::new("pass_to", "Crossover", "3 kHz")
        .help("The 3 dB point. For the tweeter's side, choose highpass afterwards."),
    Question::new("load", "Loudspeaker", "8 ohm")
        .help("Its impedance, taken as a resistance.")
        .usual(),
    Question::new("order", "Order", "3")
        .help("The number of parts; each adds 6 dB an octave.")
        .usual(),
])
.named("Crossover {pass_to}")
.sets(&[
    ("response", "lowpass"),
    ("family", "butterworth"),
    ("source", "0"),
]);

pub(super) const BALANCED: Need = Need::new(
    "Differential filter",
    "Balanced low-pass for a DAC or an ADC",
)
.asks(&[
    Question::new("pass_to", "Pass edge", "40 MHz").help("The highest frequency that must pass."),
    Question::new("stop.1.from", "Stop edge", "85 MHz")
        .help("The lowest image or alias: the sample rate less the pass edge."),
    Question::new("stop.1.loss", "Attenuation", "45 dB")
        .help("The least loss wanted throughout the stop band."),
    Question::new("source", "Impedance", "200 ohm")
        .help("Across the pair, at each end.")
        .usual(),
])
.rising(&["pass_to", "stop.1.from"])
.named("Differential low-pass {pass_to}")
.sets(&[
    ("response", "lowpass"),
    ("return_loss", "16 dB"),
    ("differential", "true"),
    ("build", "0805"),
]);

pub(super) const EVEN_DELAY: Need = Need::new(
    "Filter with even delay",
    "Low-pass and all-pass; video, group delay",
)
.asks(&[
    Question::new("pass_to", "Pass edge", "5 MHz").help("The highest frequency that must pass."),
    Question::new("stop.1.from", "Stop edge", "8 MHz")
        .help("The lowest frequency that must be stopped."),
    Question::new("stop.1.loss", "Attenuation", "40 dB")
        .help("The least loss wanted throughout the stop band."),
    Question::new("delay_variation", "Delay variation", "10 ns"),
    Question::new("delay_to", "Even up to", "4.5 MHz")
        .help("The last tenth of the pass band costs the most sections."),
    Question::new("source", "Impedance", "75 ohm")
        .help("Of the source and the load.")
        .usual(),
])
.rising(&["pass_to", "stop.1.from"])
.named("Equalised low-pass {pass_to}")
.sets(&[("response", "lowpass"), ("return_loss", "20 dB")]);
