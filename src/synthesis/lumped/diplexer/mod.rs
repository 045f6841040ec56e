//! Diplexers: a low-pass and a high-pass ladder that share one port.
//!
//! Each arm starts with a part in series, so that it is nearly an open circuit where the other one
//! passes. What loading is left is tuned out on the whole three-port, against all the limits at once.

mod arms;
mod search;
mod spec;

pub(crate) use search::{Design, design};
pub(crate) use spec::{BETWEEN_ARMS, Spec, TO_HIGH, TO_LOW, bounds};
