//! The adapters for SAW and transversal filters.

pub(super) mod saw;
pub(super) mod transversal;
