//! How a newcomer starts a clock's budget.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[CLOCK],
    essentials: &[
        "frequency",
        "limit",
        "temperature_from",
        "temperature_to",
        "calibration",
        "ageing",
        "years",
    ],
    words: &[
        ("limit", "stability accuracy ppm"),
        ("ageing", "aging"),
        ("loads", "fan-out"),
    ],
    ..Guide::NONE
};

const CLOCK: Need = Need::new("Crystal oscillator", "Stability budget of a clock")
    .asks(&[
        Question::new("frequency", "Frequency", "10 MHz"),
        Question::new("limit", "Limit", "50 ppm"),
        Question::new("temperature_from", "Coldest", "0 °C").usual(),
        Question::new("temperature_to", "Hottest", "70 °C").usual(),
        Question::new("calibration", "Calibration", "20 ppm").usual(),
    ])
    .named("{frequency} clock");
