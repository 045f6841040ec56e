//! How a newcomer starts a crystal filter.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[LADDER],
    essentials: &[
        "order",
        "bandwidth",
        "ripple",
        "source",
        "frequency",
        "motional_inductance",
        "holder_capacitance",
        "crystal_q",
        "build",
    ],
    words: &[
        ("order", "poles"),
        ("source", "termination impedance match"),
        ("motional_inductance", "Lm"),
        ("motional_capacitance", "Cm"),
        ("holder_capacitance", "C0 Cp shunt parallel"),
        ("motional_resistance", "Rm ESR"),
        ("shift", "G3UUR"),
        ("crystal_file", "VNA analyser Touchstone s1p s2p"),
        ("crystals", "sort match batch"),
        ("measured", "VNA analyser Touchstone s2p bench tune"),
    ],
    ..Guide::NONE
};

const LADDER: Need = Need::new(
    "Crystal filter",
    "A narrow SSB or CW ladder of quartz crystals",
)
.asks(&[
    Question::new("frequency", "Series resonance", "8.998 MHz"),
    Question::new("motional_inductance", "Motional L", "15 mH"),
    Question::new("holder_capacitance", "Holder C", "4 pF").usual(),
    Question::new("crystal_q", "Crystal Q", "100000").usual(),
    Question::new("bandwidth", "Bandwidth", "2.4 kHz"),
    Question::new("order", "Crystals", "4").usual(),
])
.sets(&[("ripple", "0.2 dB"), ("build", "auto")])
.named("Crystal filter {bandwidth}");
