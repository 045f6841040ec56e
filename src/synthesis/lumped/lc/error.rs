//! Why there is no design.

use crate::numeric::Cancelled;

/// The part of a specification that a complaint is about. Indices count from zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Input {
    PassFrom,
    PassTo,
    ReturnLoss,
    Ripple,
    Source,
    Load,
    Stops,
    StopFrom(usize),
    StopTo(usize),
    StopLevel(usize),
    Order,
    Degree,
    StopLoss,
    Poles,
    Pole(usize),
    PolesAtZero,
    PolesAtInfinity,
    ResonatorCoil,
    InductorQ,
    CapacitorQ,
    Lock(usize),
}

impl Input {
    fn name(self) -> String {
        let name = match self {
            Self::StopFrom(row) | Self::StopTo(row) | Self::StopLevel(row) => {
                return format!("stop band {}", row + 1);
            }
            Self::Pole(index) => return format!("pole {}", index + 1),
            Self::Lock(row) => return format!("lock {}", row + 1),
            Self::PassFrom | Self::PassTo => "pass-band edge",
            Self::ReturnLoss => "return loss",
            Self::Ripple => "ripple",
            Self::Source => "source",
            Self::Load => "load",
            Self::Stops => "stop bands",
            Self::Order => "order",
            Self::Degree => "degree",
            Self::StopLoss => "stop loss",
            Self::Poles => "poles",
            Self::PolesAtZero => "poles at zero",
            Self::PolesAtInfinity => "poles at infinity",
            Self::ResonatorCoil => "resonator coil",
            Self::InductorQ => "coil Q",
            Self::CapacitorQ => "capacitor Q",
        };
        name.to_owned()
    }
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("{}: {}", .0.name(), .1)]
    Invalid(Input, String),
    #[error("{0}")]
    Unreachable(String),
    #[error("cancelled")]
    Cancelled,
}

impl From<Cancelled> for Fault {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Why there is no design; the message says what would help.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error(transparent)]
pub struct Error(pub(super) Fault);

impl Error {
    /// True if the specification is sound but no ladder meets it, false if it is itself at fault.
    pub fn is_unreachable(&self) -> bool {
        matches!(self.0, Fault::Unreachable(_))
    }
}
