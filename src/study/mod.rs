//! Many designs from one: sweeps, goal seeking and manufacturing yield, for any method.

mod envelope;
mod influence;
mod monte_carlo;
mod number;
mod parallel;
mod proposal;
mod requirement;
mod seek;
mod sweep;
mod tally;
mod variable;
mod yield_report;

pub(crate) use monte_carlo::estimate_yield;
pub(crate) use parallel::time_left;
pub(crate) use proposal::propose;
pub(crate) use seek::{Goal, seek};
pub(crate) use sweep::{Point, Status, Sweep};
pub(crate) use tally::YieldOptions;
pub(crate) use variable::Variable;

#[cfg(test)]
mod tests;
