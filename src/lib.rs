//! The synthesis library behind the `passband` console: filters, and transmission links.
//!
//! Each module is one method. Build its `Spec`, pass it to its `design` function, and read the `Design`.
//! Start with [`lc`], which finds the ladder with the fewest coils for a loss mask.
//!
//! Numbers are in base units, which their names end in, and losses are positive decibels. Nothing in
//! these modules reads a file or prints.

mod analysis;
mod circuit;
mod cli;
mod console;
mod formats;
#[cfg(test)]
mod manual;
mod methods;
mod model;
mod numeric;
mod store;
mod study;
mod synthesis;
mod units;

pub use analysis::mask::StopBand;
pub use circuit::ladder::{Ladder, Part, PartKind};
pub use circuit::two_port::Scattering;
pub use cli::run;
pub use synthesis::links::{cascade, fading, hybrid, intermod, mixer, noise_bandwidth, oscillator};
pub use synthesis::lumped::lc;
pub use synthesis::planar::{line, microstrip};
pub use synthesis::tapped::{saw, transversal};
