//! Schematics: one placement on a grid of character cells, drawn as text here and as SVG elsewhere.

mod lettering;
mod placement;

pub(crate) use lettering::{ascii_schematic_lines, schematic_lines};
pub(crate) use placement::{Mark, Sheet};
