//! The adapters for circuits of inductors and capacitors.

pub(super) mod circuit;
pub(super) mod coil;
pub(super) mod lc;
