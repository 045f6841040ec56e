//! The output format.
