//! What can go wrong between a draft and a report.

use std::fmt;

use super::{Address, Field, Method};
use crate::numeric::{Cancelled, DesignError};

/// A fault in the input. The message gives the value and the way out; the address gives the field.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Problem {
    pub address: Option<Address>,
    pub message: String,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Failure {
    /// The input is bad. There is at least one problem.
    Input(Vec<Problem>),
    /// The input is sound but no design meets it: why not, and what would help.
    Unreachable(String),
    Cancelled,
}

impl Problem {
    pub fn at(address: Address, message: impl Into<String>) -> Self {
        Self {
            address: Some(address),
            message: message.into(),
        }
    }

    pub fn general(message: impl Into<String>) -> Self {
        Self {
            address: None,
            message: message.into(),
        }
    }

    pub(super) fn missing(address: Address, field: &Field) -> Self {
        let or: String = field
            .replaces
            .iter()
            .map(|key| format!(", or set {key}"))
            .collect();
        Self::at(address, format!("is missing; give {}{or}", field.accepts()))
    }
}

impl Field {
    pub fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::at(self.address(), message)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.address {
            Some(address) => write!(out, "{address}: {}", printable(&self.message)),
            None => out.write_str(&printable(&self.message)),
        }
    }
}

impl std::error::Error for Problem {}

impl Failure {
    /// The library may blame an input that `method` has no field for. Such a problem keeps the
    /// input's name in its words, and points at no field.
    pub(super) fn within(mut self, method: &Method) -> Self {
        if let Self::Input(problems) = &mut self {
            for problem in problems {
                if problem
                    .address
                    .is_some_and(|address| method.declaration(address).is_none())
                {
                    *problem = Problem::general(problem.to_string());
                }
            }
        }
        self
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(problems) => out.write_str(
                &problems
                    .iter()
                    .map(Problem::to_string)
                    .collect::<Vec<_>>()
                    .join("\n"),
            ),
            Self::Unreachable(reason) => out.write_str(&printable(reason)),
            Self::Cancelled => out.write_str("cancelled"),
        }
    }
}

impl std::error::Error for Failure {}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::Input(vec![problem])
    }
}

impl From<DesignError> for Failure {
    fn from(error: DesignError) -> Self {
        match error {
            DesignError::Invalid(address, reason) => Problem::at(address, reason).into(),
            DesignError::Unreachable(reason) => Self::Unreachable(reason),
            DesignError::Cancelled => Self::Cancelled,
        }
    }
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// A user's text as one line that cannot steer a terminal or break out of a comment.
pub(crate) fn printable(text: &str) -> String {
    let replace = |letter: char| match letter {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '?',
        control if control.is_control() => '?',
        other => other,
    };
    text.chars().map(replace).collect()
}
