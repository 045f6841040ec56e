//! How a newcomer sizes a line.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[SINGLE_LINE],
    essentials: &[
        "frequency",
        "impedance",
        "width",
        "gap",
        "angle",
        "substrate",
        "height",
        "thickness",
    ],
    words: &[
        ("width", "trace track"),
        ("gap", "spacing differential pair"),
        ("angle", "length quarter wave degrees"),
        ("substrate", "laminate PCB board material Rogers FR-4"),
        ("permittivity", "dielectric constant Er Dk"),
        ("thickness", "copper weight oz"),
    ],
    ..Guide::NONE
};

const SINGLE_LINE: Need = Need::new(
    "Transmission line",
    "Width of a microstrip trace for an impedance",
)
.asks(&[
    Question::new("frequency", "Frequency", "2.4 GHz"),
    Question::new("impedance", "Impedance", "50 Ω")
        .usual()
        .help("The line's characteristic impedance."),
    Question::new("substrate", "Substrate", "fr4").usual(),
    Question::new("height", "Height", "1.6 mm").usual(),
])
.named("{impedance} on {height} {substrate}")
.sets(&[("thickness", "35 um")]);
