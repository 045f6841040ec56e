//! File formats, a module each.

pub(crate) mod csv;
pub(crate) mod design_file;
pub(crate) mod diagram;
pub(crate) mod dxf;
pub(crate) mod export;
pub(crate) mod gdsii;
pub(crate) mod input;
pub(crate) mod json;
pub(crate) mod kicad;
pub(crate) mod kicad_schematic;
pub(crate) mod markdown;
pub(crate) mod output;
pub(crate) mod spice;
pub(crate) mod svg;
pub(crate) mod sweep_file;
pub(crate) mod taps;
pub(crate) mod text;
pub(crate) mod touchstone;
mod trace;
