//! Why a calculation gives no design: the one error type below the front ends.

use std::fmt;

use super::Cancelled;

/// Where inside an input a value lies. Indices count from zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Whole,
    /// An item of a list or a row of a table.
    Item(usize),
    /// A row of a table, and the key of a column.
    Cell(usize, &'static str),
}

/// An input or a part of one. Users write it `pass_to`, `poles.2` or `stop.3.loss`, counting from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Address {
    /// The input's key in a design file.
    pub key: &'static str,
    pub place: Place,
}

/// Why there is no design. Each reason gives the value at fault and the way out.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DesignError {
    /// This input is out of range or contradicts another.
    #[error("{0}: {1}")]
    Invalid(Address, String),
    /// The inputs are sound, but no design meets them.
    #[error("{0}")]
    Unreachable(String),
    #[error("cancelled")]
    Cancelled,
}

impl Place {
    pub fn row(self) -> Option<usize> {
        match self {
            Self::Whole => None,
            Self::Item(row) | Self::Cell(row, _) => Some(row),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Place::Whole => write!(out, "{}", self.key),
            Place::Item(index) => write!(out, "{}.{}", self.key, index + 1),
            Place::Cell(row, column) => write!(out, "{}.{}.{column}", self.key, row + 1),
        }
    }
}

impl DesignError {
    /// A fault in the input `key` as a whole.
    pub fn invalid(key: &'static str, reason: impl Into<String>) -> Self {
        Self::Invalid(
            Address {
                key,
                place: Place::Whole,
            },
            reason.into(),
        )
    }

    /// A fault in one item of a list, or in one row of a table.
    pub fn invalid_row(key: &'static str, row: usize, reason: impl Into<String>) -> Self {
        Self::Invalid(
            Address {
                key,
                place: Place::Item(row),
            },
            reason.into(),
        )
    }

    pub fn unreachable(reason: impl Into<String>) -> Self {
        Self::Unreachable(reason.into())
    }

    /// The same fault, where the input that it names is a column of `table`.
    pub fn in_row(self, table: &'static str, row: usize) -> Self {
        match self {
            Self::Invalid(column, reason) => Self::Invalid(
                Address {
                    key: table,
                    place: Place::Cell(row, column.key),
                },
                reason,
            ),
            other => other,
        }
    }
}

impl From<Cancelled> for DesignError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
