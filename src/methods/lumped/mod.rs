//! The adapters for circuits of inductors and capacitors.

pub(super) mod lc;
