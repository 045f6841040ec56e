//! The lc method.

pub(crate) mod real;
