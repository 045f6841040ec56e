//! Circuits as they are built, and their solvers.

pub(crate) mod ladder;
pub(crate) mod two_port;
