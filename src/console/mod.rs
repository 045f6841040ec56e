//! The full-screen console.

use std::path::Path;

/// Opens the console on the last session or on `file`, with `KEY=VALUE` overrides applied.
pub(crate) fn run(_file: Option<&Path>, _overrides: &[String]) -> Result<(), String> {
    Err("the console is not built yet".to_owned())
}
