//! Touchstone files of one and two ports, versions 1 and 2.

mod options;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use read::{Contents, read};
pub(crate) use write::export;
