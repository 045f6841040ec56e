//! How a newcomer sizes a line.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[SINGLE_LINE, DIFFERENTIAL_PAIR],
    essentials: &[
        "type",
        "frequency",
        "impedance",
        "width",
        "gap",
        "z_differential",
        "angle",
        "substrate",
        "height",
        "thickness",
    ],
    words: &[
        ("type", "microstrip stripline coplanar CPW GCPW CPWG"),
        ("width", "trace track"),
        ("z_differential", "USB LVDS Zdiff"),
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

const DIFFERENTIAL_PAIR: Need =
    Need::new("Differential pair", "Trace width for USB, Ethernet or LVDS")
        .asks(&[
            Question::new("z_differential", "Z differential", "90 Ω")
                .usual()
                .help("The impedance between the two traces."),
            Question::new("gap", "Gap", "0.15 mm")
                .usual()
                .help("The space between the two traces."),
            Question::new("substrate", "Substrate", "fr4").usual(),
            Question::new("height", "Height", "0.2 mm")
                .usual()
                .help("From the traces to the nearest ground plane."),
        ])
        .named("{z_differential} pair on {height} {substrate}")
        .sets(&[("frequency", "1 GHz"), ("thickness", "35 um")]);
