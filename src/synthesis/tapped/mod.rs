//! Filters that add up delayed copies of the signal.

pub mod saw;
pub mod transversal;
