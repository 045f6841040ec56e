//! Fields that mean the same in every method, with the code that reads them.

pub(super) mod band;
pub(super) mod pass_limit;
pub(super) mod windings;
