//! Lines and filters etched on a board.

pub mod line;
pub mod microstrip;
