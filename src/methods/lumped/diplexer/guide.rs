//! How a newcomer starts a diplexer.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[TWO_BANDS],
    essentials: &[
        "low_to",
        "high_from",
        "high_to",
        "isolation",
        "return_loss",
        "impedance",
        "build",
    ],
    words: &[
        ("low_to", "crossover contiguous"),
        ("isolation", "attenuation rejection"),
        ("return_loss", "VSWR SWR match S11"),
        ("build", "parasitics strays package SMD board"),
        ("power", "watts voltage current rating"),
        ("measured", "VNA analyser Touchstone s2p s3p bench tune"),
    ],
    ..Guide::NONE
};

const TWO_BANDS: Need = Need::new("Diplexer", "Two bands on one antenna, cable or mixer")
    .asks(&[
        Question::new("low_to", "Low band to", "54 MHz"),
        Question::new("high_from", "High band from", "144 MHz"),
        Question::new("isolation", "Isolation", "40 dB"),
    ])
    .sets(&[("build", "auto")])
    .named("Diplexer {low_to} and {high_from}");
