//! The range of each input, declared once for both the library and the forms.

use crate::units::Unit;

/// An input that is out of range, or that does not fit the others.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{input}: {reason}")]
#[non_exhaustive]
pub struct Error {
    /// The input, named as in a design file, such as `span` or `stages.2.gain`.
    pub input: String,
    /// What is wrong with it, and the way out.
    pub reason: String,
}

impl Error {
    pub(crate) fn new(input: &str, reason: impl Into<String>) -> Self {
        Self {
            input: input.to_owned(),
            reason: reason.into(),
        }
    }

    /// The same fault, in a cell of a table. `row` counts from zero.
    pub(crate) fn in_row(self, table: &str, row: usize) -> Self {
        Self {
            input: format!("{table}.{}.{}", row + 1, self.input),
            ..self
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Bounds {
    pub key: &'static str,
    pub unit: Unit,
    pub least: f64,
    pub most: f64,
}

impl Bounds {
    pub const fn new(key: &'static str, unit: Unit, least: f64, most: f64) -> Self {
        Self {
            key,
            unit,
            least,
            most,
        }
    }

    /// The same range for another input.
    pub const fn named(self, key: &'static str) -> Self {
        Self { key, ..self }
    }

    /// Refuses `value` with words that follow it, such as "is too long; shorten it".
    pub fn refuse(&self, value: f64, reason: &str) -> Error {
        Error::new(self.key, format!("{} {reason}", self.unit.show(value)))
    }

    /// An absent value passes.
    pub fn check(&self, value: impl Into<Option<f64>>) -> Result<(), Error> {
        match value.into() {
            Some(value) if !(self.least..=self.most).contains(&value) => {
                let (least, most) = (self.unit.show(self.least), self.unit.show(self.most));
                Err(self.refuse(value, &format!("is out of range; give {least} to {most}")))
            }
            _ => Ok(()),
        }
    }

    /// Checks the upper end of a span whose lower end is the input `lower`.
    pub fn check_above(&self, value: f64, lower: &Self, lower_value: f64) -> Result<(), Error> {
        lower.check(lower_value)?;
        self.check(value)?;
        if value > lower_value {
            return Ok(());
        }
        let start = lower.unit.show(lower_value);
        Err(self.refuse(
            value,
            &format!(
                "is not above {}, which is {start}; raise it or swap them",
                lower.key
            ),
        ))
    }

    /// The same for a span that may be a single value.
    pub fn check_from(&self, value: f64, lower: &Self, lower_value: f64) -> Result<(), Error> {
        if value == lower_value {
            lower.check(value)
        } else {
            self.check_above(value, lower, lower_value)
        }
    }
}
