//! Circuits as they are built, and their solvers.

mod balance;
pub(crate) mod check;
pub(crate) mod component;
pub(crate) mod editing;
pub(crate) mod ladder;
pub(crate) mod netlist;
pub(crate) mod nodal;
pub(crate) mod schematic;
pub(crate) mod two_port;
