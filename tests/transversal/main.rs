//! Transversal filters, through the binary and the library.
#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    reason = "a failure here is a failed test"
)]

mod all_pass;
mod decibels;
#[path = "../support/mod.rs"]
mod support;
mod taps;
mod tolerance;

const EQUALISER: &str = include_str!("../../examples/transversal-equaliser.toml");
