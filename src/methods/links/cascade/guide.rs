//! How a newcomer starts a receiver chain.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[PREAMPLIFIER],
    essentials: &[
        "stages",
        "bandwidth",
        "input_level",
        "snr",
        "max_noise_figure",
    ],
    words: &[
        ("stages", "amplifier LNA mixer cable attenuator IP3 NF"),
        ("snr", "SNR sensitivity MDS"),
        ("min_dynamic_range", "SFDR"),
        ("input_level", "power signal"),
    ],
    ..Guide::NONE
};

const PREAMPLIFIER: Need = Need::new(
    "Receiver chain",
    "Noise figure and sensitivity of a cascade",
)
.asks(&[
    Question::new("bandwidth", "Bandwidth", "2.4 kHz"),
    Question::new("stages.1.gain", "Preamp gain", "15 dB").help("The gain of the first stage."),
    Question::new("stages.1.noise_figure", "Preamp noise", "1 dB")
        .help("The noise figure of the first stage."),
    Question::new("stages.2.noise_figure", "Receiver noise", "10 dB")
        .help("The noise figure of what follows; add more stages in the form."),
])
.named("Receiver chain, {bandwidth} wide")
.sets(&[
    ("stages.1.name", "preamp"),
    ("stages.2.name", "receiver"),
    ("stages.2.gain", "0 dB"),
]);
