//! Why a tapped filter, of lumped sections or of surface waves, could not be designed.

use std::ops::RangeInclusive;

use crate::numeric::Cancelled;
use crate::units::Unit;

/// Why there is no design.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of range or contradicts another.
    #[error("{input}{}: {reason}", row.map(|row| format!(", row {}", row + 1)).unwrap_or_default())]
    #[non_exhaustive]
    Invalid {
        /// The input, by its key in a design file.
        input: &'static str,
        /// The row of that input, counting from zero, if it has rows.
        row: Option<usize>,
        /// The value and the way out.
        reason: String,
    },
    /// The values are sound but no filter meets them.
    #[error("{0}")]
    Unreachable(String),
    /// The work was cancelled.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn invalid(input: &'static str, reason: impl Into<String>) -> Self {
        Self::Invalid {
            input,
            row: None,
            reason: reason.into(),
        }
    }

    pub(crate) fn in_row(input: &'static str, row: usize, reason: impl Into<String>) -> Self {
        Self::Invalid {
            input,
            row: Some(row),
            reason: reason.into(),
        }
    }
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Refuses a value outside `range`, as NaN always is.
pub(crate) fn within(
    input: &'static str,
    value: f64,
    unit: Unit,
    range: RangeInclusive<f64>,
) -> Result<(), Error> {
    if range.contains(&value) {
        return Ok(());
    }
    let [value, least, most] =
        [value, *range.start(), *range.end()].map(|number| unit.show(number));
    Err(Error::invalid(
        input,
        format!("{value} is out of range; give {least} to {most}"),
    ))
}
