//! The adapters for circuits of inductors and capacitors.

mod as_circuit;
pub(super) mod circuit;
pub(super) mod coil;
pub(super) mod crystal;
pub(super) mod diplexer;
pub(super) mod lc;
