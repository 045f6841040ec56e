//! Filters of inductors and capacitors.

pub mod lc;
pub(crate) mod prototype;
pub(crate) mod winding;
