//! Touchstone files of versions 1 and 2. One or two of a file's ports are read.

mod layout;
mod options;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use read::{is_touchstone, ports_in_extension, read};
pub(crate) use write::{export, export_three_port};
