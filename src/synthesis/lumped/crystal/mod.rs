//! Crystal ladder filters: crystals in series, coupled by capacitors to ground.
//!
//! The ladder is first designed on the crystals' exact reactance, and then analysed with their
//! losses and designed again until its 3 dB width is the one asked for. That circuit is the pattern
//! to which one with parasitics and standard values is tuned.

mod band;
mod built;
mod ladder;
mod matching;
mod pattern;
mod quartz;
mod spec;
mod sweep;

pub(crate) use band::PassBand;
pub(crate) use built::{Design, design};
pub(crate) use pattern::RIPPLE_ALLOWANCE_DB;
pub(crate) use quartz::Quartz;
pub(crate) use spec::{Spec, bounds};
pub(crate) use sweep::fit_sweep;
