//! Turns a response into parts. Impedances are in units of the source, and frequencies in units of
//! the band's reference, until the very end.

mod chain;
mod coupled;
mod extraction;
mod norton;
mod polynomial;
mod prototype;
mod remainder;
mod resonators;
mod term;
mod transfer;
mod zigzag;

pub(super) use coupled::Couplings;
use num_complex::Complex64;
pub(crate) use resonators::{Coupling, Ends, Form};
pub(crate) use transfer::Roots;

use super::approximation::Shape;
use super::{Spec, Topology};
use crate::circuit::ladder::{Ladder, Position};
use crate::numeric::{Control, DesignError};

/// A lossless ladder with exact values, and the response it was made for.
#[derive(Debug, Clone)]
pub(super) struct Circuit {
    pub ladder: Ladder,
    pub shape: Shape,
    /// Of the prototype, if there is one.
    pub roots: Roots,
    pub natural_hz: Vec<Complex64>,
}

/// Why a response gave no ladder.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Obstacle {
    NegativePart,
    /// Rounding spoilt the values even at the highest precision.
    Precision,
    /// Only this arm can come first.
    First(Position),
    /// The least and the most load that capacitors can reach, over the source.
    Load(f64, f64),
    /// Another degree would not help.
    Final(DesignError),
}

impl<T: Into<DesignError>> From<T> for Obstacle {
    fn from(error: T) -> Self {
        Self::Final(error.into())
    }
}

impl Obstacle {
    /// Of two obstacles, the one met nearer to success.
    pub fn or_nearer(self, other: Self, load_ratio: f64) -> Self {
        let distance = |obstacle: &Self| match obstacle {
            Self::Final(_) => f64::NEG_INFINITY,
            Self::Load(least, most) => (least / load_ratio).max(load_ratio / most).ln(),
            Self::First(_) => 1e3,
            Self::Precision => 2e3,
            Self::NegativePart => 3e3,
        };
        if distance(&other) < distance(&self) {
            other
        } else {
            self
        }
    }
}

pub(super) fn build(spec: &Spec, shapes: &[Shape], control: &Control) -> Result<Circuit, Obstacle> {
    if spec.is_zigzag() {
        return zigzag::build(spec, shapes, control);
    }
    let mut obstacle = Obstacle::NegativePart;
    for shape in shapes {
        control.check()?;
        let built = match spec.topology {
            Topology::Ladder => prototype::build(spec, shape, control),
            Topology::Coupled { coil_h } => coupled::build(spec, shape, coil_h, control),
        };
        match built {
            Ok(circuit) => return Ok(circuit),
            Err(found) => obstacle = obstacle.or_nearer(found, spec.load_ratio()),
        }
    }
    Err(obstacle)
}
