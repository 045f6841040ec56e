//! How a newcomer checks a layout.

use crate::model::{Guide, Need, Question};

pub(super) static GUIDE: Guide = Guide {
    needs: &[CHECK_LAYOUT],
    essentials: &[
        "copper_file",
        "rectangle",
        "substrate",
        "height",
        "thickness",
        "from",
        "to",
        "stop",
    ],
    words: &[
        ("copper_file", "DXF CAD drawing artwork import"),
        ("substrate", "laminate PCB board material Rogers FR-4"),
        ("permittivity", "dielectric constant Er Dk"),
        ("thickness", "copper weight oz"),
        ("mesh_density", "accuracy cells finer coarser"),
    ],
    ..Guide::NONE
};

const CHECK_LAYOUT: Need = Need::new("Layout check", "Field solution of copper from a DXF file")
    .asks(&[
        Question::new("copper_file", "Copper file", "filter.dxf"),
        Question::new("from", "From", "1 GHz"),
        Question::new("to", "To", "4 GHz"),
        Question::new("substrate", "Substrate", "fr4").usual(),
        Question::new("height", "Height", "1.6 mm").usual(),
    ])
    .rising(&["from", "to"])
    .named("Copper, {from} to {to}")
    .sets(&[("thickness", "35 um")]);
