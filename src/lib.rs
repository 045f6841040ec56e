//! Filter and transmission-link design.

mod cli;
mod console;
mod formats;
#[cfg(test)]
mod manual;
mod methods;
mod model;
mod network;
mod numeric;
mod store;
mod study;
mod synthesis;
mod units;

pub use cli::run;
pub use network::ladder::{Ladder, Part, PartKind};
pub use network::mask::StopBand;
pub use network::two_port::Scattering;
pub use synthesis::{
    cascade, fading, hybrid, intermod, lc, line, microstrip, mixer, noise_bandwidth, oscillator, saw,
    transversal,
};
