//! The engineering: a typed specification in, a typed design out.

pub mod cascade;
pub mod fading;
pub mod hybrid;
pub mod intermod;
pub mod lc;
pub mod line;
pub(crate) mod link;
pub mod microstrip;
pub mod mixer;
pub mod noise_bandwidth;
pub mod oscillator;
pub(crate) mod prototype;
pub mod saw;
pub mod transversal;
