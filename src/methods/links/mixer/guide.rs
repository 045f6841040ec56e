//! How a newcomer starts a mixer.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[FREQUENCY_PLAN],
    essentials: &[
        "device",
        "drive",
        "load",
        "intermediate",
        "band_from",
        "band_to",
        "injection",
    ],
    words: &[
        ("intermediate", "image spurs"),
        ("injection", "LO side local oscillator"),
        ("drive", "LO level power"),
    ],
    ..Guide::NONE
};

const FREQUENCY_PLAN: Need = Need::new("Mixer", "Frequency plan, image, spurs and gain")
    .asks(&[
        Question::new("band_from", "Band from", "144 MHz"),
        Question::new("band_to", "Band to", "146 MHz"),
        Question::new("intermediate", "IF", "10.7 MHz"),
    ])
    .rising(&["band_from", "band_to"])
    .named("Mixer {band_from} to {intermediate}")
    .sets(&[
        ("device", "dual-gate"),
        ("a1", "6 mS/V"),
        ("drive", "1 V"),
        ("load", "560 ohm"),
    ]);
