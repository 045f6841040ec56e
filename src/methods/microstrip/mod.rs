//! The adapters for coupled-microstrip filters and for lines, which share the description of a board.

mod board;
mod cautions;
mod filter;
mod line;

pub(super) const METHODS: &[&crate::model::Method] = &[&filter::METHOD, &line::METHOD];
