//! From ideal circuits to one that works when it is built.
//!
//! A [`Construction`] says how the circuit is made and what is on sale. Each candidate circuit is
//! given that construction's losses and parasitics and is tuned to absorb them, on three boards at
//! once since nobody knows their parasitics well. Its parts are then fixed at values that can be
//! bought, one at a time. The smallest circuit that still meets its limits, and is not touchy, wins.

mod absorb;
mod construction;
mod locks;
mod presets;
mod refusal;
mod search;
mod span;
mod standard;
mod stock;
mod yields;

pub(crate) use construction::{Construction, KindRequest, Request, Style};
pub(crate) use locks::{Lock, locked_places};
pub(crate) use presets::{Inductors, Package, usual_package};
pub(crate) use refusal::obstacle;
pub(crate) use search::{Built, Candidate, Job};
pub(crate) use span::{judged_span_hz, within_data};
pub(crate) use standard::retune;
pub(crate) use yields::Yields;
