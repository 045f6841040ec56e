//! SPICE netlists: decks and subcircuits for simulators, and users' own circuits from them.

mod cards;
mod ports;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use read::{Element, has_extension, looks_like_netlist, read};
pub(crate) use write::{Sweep, exports};

/// Ends the name of everything in our test bench, to keep it clear of a bench that includes the deck.
const BENCH_SUFFIX: &str = "_passband";
/// Starts the name of each resistor that is there only to give a node a path to ground.
const LEAK_PREFIX: &str = "Rdc_";
