//! The synthesis library behind the `passband` console: filters, and transmission links.
//!
//! Each module is one method. Build its `Spec`, pass it to its `design` function, and read the `Design`.
//! Start with [`lc`], which finds the ladder with the fewest coils for a loss mask.
//!
//! Numbers are in base units, which their names end in, and losses are positive decibels. Nothing in
//! these modules reads a file or prints.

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
