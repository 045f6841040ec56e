//! The options that several commands share: where a design comes from, and where output goes.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::outcome::{Stop, remark};
use crate::methods;
use crate::model::Draft;

#[derive(Args)]
pub(super) struct Overrides {
    /// Override a key; a table cell is stop.3.loss, and an empty value clears the key
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

#[derive(Args)]
pub(super) struct Source {
    /// A design or Touchstone file, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub overrides: Overrides,
}

#[derive(Args)]
pub(super) struct Destination {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Replace OUT if it exists
    #[arg(long)]
    pub force: bool,
}

impl Overrides {
    pub(super) fn applied_to(&self, mut draft: Draft) -> Result<Draft, Stop> {
        self.set
            .iter()
            .try_for_each(|setting| methods::apply_override(&mut draft, setting))?;
        Ok(draft)
    }
}

impl Source {
    pub(super) fn draft(&self) -> Result<Draft, Stop> {
        self.overrides.applied_to(open(&self.file)?)
    }
}

pub(super) fn open(file: &Path) -> Result<Draft, Stop> {
    Ok(methods::open_file(file, |doubt| {
        remark(&format!("warning: {doubt}"))
    })?)
}
