//! Schematics: one placement on a grid of character cells, drawn as text here and as SVG elsewhere.

mod lettering;
mod placement;
mod sheet;

pub(crate) use lettering::{Letters, inked_lines, schematic_lines};
pub(crate) use placement::place;
pub(crate) use sheet::{Ink, Mark};
