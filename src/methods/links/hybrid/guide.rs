//! How a newcomer starts a telephone termination.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[TERMINATION],
    essentials: &[
        "cable_length",
        "balance",
        "min_return_loss",
        "min_singing_margin",
        "battery",
    ],
    words: &[
        ("balance", "sidetone echo network"),
        ("battery", "loop current feed"),
        ("pad_step", "attenuator"),
    ],
    ..Guide::NONE
};

const TERMINATION: Need = Need::new(
    "Telephone hybrid",
    "Balance network and pads, 2-wire to 4-wire",
)
.asks(&[
    Question::new("cable_length", "Cable length", "2 km"),
    Question::new("cable_resistance", "Cable R", "168 ohm/km").usual(),
    Question::new("cable_capacitance", "Cable C", "50 nF/km").usual(),
])
.named("Hybrid on {cable_length} of cable")
.sets(&[
    ("two_wire_send", "0 dBr"),
    ("two_wire_receive", "-7 dBr"),
    ("four_wire_send", "-13 dBr"),
    ("four_wire_receive", "4 dBr"),
]);
