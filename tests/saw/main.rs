//! SAW filters, through the binary and the library.
#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    reason = "a failure here is a failed test"
)]

mod dense;
mod device;
mod fit;
mod refusals;
mod series;
#[path = "../support/mod.rs"]
mod support;

const TV: &str = include_str!("cases/tv-dual-standard.toml");
const IF_70: &str = include_str!("cases/if-70mhz.toml");
const SLOPED: &str = include_str!("cases/sloped-delay.toml");
