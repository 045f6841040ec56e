//! Fields that mean the same in every method, with the code that reads them.

pub(super) mod assembly;
pub(super) mod band;
pub(super) mod bench;
pub(super) mod half_power;
pub(super) mod mask;
pub(super) mod match_charts;
pub(super) mod pass_limit;
pub(super) mod response_charts;
pub(super) mod windings;
