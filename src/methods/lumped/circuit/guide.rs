//! How a newcomer starts on a circuit of their own.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[LADDER],
    essentials: &[
        "ladder",
        "parts",
        "source",
        "pass_from",
        "pass_to",
        "return_loss",
        "stop",
        "build",
    ],
    words: &[
        (
            "parts",
            "schematic netlist SPICE inductor capacitor resistor",
        ),
        ("return_loss", "VSWR SWR match S11"),
        ("stop", "attenuation rejection mask"),
        ("retune", "optimise tune"),
        ("build", "parasitics strays package SMD board"),
        ("power", "watts voltage current rating"),
        ("core", "toroid turns winding"),
        ("measured", "VNA analyser Touchstone s2p bench tune"),
    ],
    carry_over: None,
};

const LADDER: Need = Need::new(
    "Analyse my own circuit",
    "A published or existing LC ladder",
)
.asks(&[
    Question::new("ladder", "Arms", "shunt 220 pF, 680 nH, 220 pF")
        .help("From the source: commas between arms, || for parallel, + for series."),
])
.named("My circuit");
