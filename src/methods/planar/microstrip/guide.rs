//! How a newcomer starts a microstrip filter.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[COUPLED_LINES],
    essentials: &[
        "center",
        "bandwidth",
        "order",
        "return_loss",
        "stop",
        "substrate",
        "height",
    ],
    words: &[
        ("order", "resonators poles"),
        ("return_loss", "VSWR SWR match S11"),
        ("stop", "attenuation rejection mask"),
        ("max_loss", "insertion loss S21"),
        ("substrate", "laminate PCB board material Rogers FR-4"),
        ("permittivity", "dielectric constant Er Dk"),
        ("loss_tangent", "Df tan delta"),
        ("height", "board thickness"),
        ("thickness", "copper weight oz"),
        ("measured", "VNA analyser Touchstone s2p bench"),
    ],
    ..Guide::NONE
};

const COUPLED_LINES: Need = Need::new("Microstrip band-pass", "Coupled lines printed on a board")
    .asks(&[
        Question::new("center", "Centre", "2.44 GHz"),
        Question::new("bandwidth", "Bandwidth", "100 MHz").help("The width of the pass band."),
        Question::new("order", "Resonators", "3")
            .usual()
            .help("More give steeper skirts, and more loss."),
        Question::new("substrate", "Substrate", "fr4").usual(),
        Question::new("height", "Height", "1.6 mm").usual(),
    ])
    .rising(&["bandwidth", "center"])
    .named("Microstrip {center} on {substrate}")
    .sets(&[("return_loss", "15 dB"), ("thickness", "35 um")]);
