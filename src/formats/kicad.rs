//! The kicad format.
