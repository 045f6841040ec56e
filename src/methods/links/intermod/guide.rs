//! How a newcomer starts a repeater line.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[REPEATER_LINE],
    essentials: &[
        "band_from",
        "band_to",
        "channels",
        "span",
        "limit",
        "optimise",
        "tilt",
        "noise_figure",
    ],
    words: &[
        ("tilt", "slope"),
        ("distortion", "IP3 IMD linearity"),
        ("level", "power"),
    ],
    ..Guide::NONE
};

const REPEATER_LINE: Need = Need::new(
    "Repeater line",
    "Intermodulation noise and best output level",
)
.asks(&[
    Question::new("band_from", "Band from", "312 kHz"),
    Question::new("band_to", "Band to", "4028 kHz"),
    Question::new("channels", "Channels", "900"),
    Question::new("span", "Span", "4 km"),
    Question::new("a20", "Second harmonic", "72 dB").usual(),
    Question::new("a30", "Third harmonic", "95 dB").usual(),
])
.rising(&["band_from", "band_to"])
.named("{channels}-channel line")
.sets(&[
    ("channel_load", "-15 dBm0"),
    ("level", "-20 dBr"),
    ("optimise", "tilt"),
    ("noise_figure", "6 dB"),
    ("cable", "coax-1.2/4.4"),
]);
