//! Charts and drawings as SVG, black on white, fit for a report.

mod fitting;
mod graph;
mod intensity;
mod metal;
mod page;
mod schematic;
mod smith;

pub(crate) use graph::{chart, zoomed_chart};

use crate::model::{Drawing, Picture};

pub(crate) fn drawing(drawing: &Drawing, title: &str) -> String {
    match &drawing.picture {
        Picture::Schematic(ladder) => schematic::write(ladder, title),
        Picture::Intensity(values) => intensity::write(values, title),
        Picture::Layout(layout) => metal::write(layout, title),
    }
}
