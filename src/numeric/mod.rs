//! Roots, precision, quadrature and fitting.

mod control;
pub(crate) mod double;
pub(crate) mod elliptic;
pub(crate) mod least_squares;
pub(crate) mod linear;
pub(crate) mod phasors;
pub(crate) mod quadrature;
pub(crate) mod search;

pub(crate) use control::{Cancelled, Control};
