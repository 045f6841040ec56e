//! Quantities and their spelling: reading `2k4` or `25 mil`, and printing `2.25 kHz`.

mod levels;
mod notation;
mod parse;
mod unit;

pub(crate) use levels::*;
pub(crate) use notation::{Notation, Style, significant};
pub(crate) use parse::tidy;
pub(crate) use unit::*;
