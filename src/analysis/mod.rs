//! What is asked of any response: limits and their margins, extrema, tuning and tolerance trials.

mod circuit_response;
pub(crate) mod component;
mod copper_response;
mod limit;
pub(crate) mod mask;
pub(crate) mod measurement;
mod probes;
mod response;
pub(crate) mod sweeps;

pub(crate) use circuit_response::CircuitResponse;
pub(crate) use limit::{Bound, Finding, Limit, ROUNDING, judge_all};
pub(crate) use probes::{Probe, probes};
pub(crate) use response::{Measurand, Path, Reading, Response};
