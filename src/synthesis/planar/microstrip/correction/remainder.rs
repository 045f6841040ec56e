//! What the field solution has that the circuit model lacks: cross coupling, radiation, the junctions.
//!
//! It is kept as a difference of S11/S21, or in a stop band of S21/S11. These ratios are smooth and
//! do not depend on where the ports are, so the difference changes little when the filter is retuned.

use num_complex::Complex64;

use crate::circuit::two_port::Scattering;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Remainder {
    is_stopped: bool,
    ratio: Complex64,
    /// What turns the model's phase into the solution's, and scales the power that is not lost.
    factor: Complex64,
}

/// The root of the power that comes out, reflected or passed.
pub(super) fn amplitude(found: &Scattering) -> f64 {
    (found.s11.norm_sqr() + found.s21.norm_sqr()).sqrt()
}

/// The smaller wave and the larger.
fn waves(found: &Scattering, is_stopped: bool) -> (Complex64, Complex64) {
    if is_stopped {
        (found.s21, found.s11)
    } else {
        (found.s11, found.s21)
    }
}

impl Remainder {
    pub fn between(model: &Scattering, solved: &Scattering, is_stopped: bool) -> Self {
        let ((model_small, model_large), (small, large)) =
            (waves(model, is_stopped), waves(solved, is_stopped));
        let turn = large / model_large;
        Self {
            is_stopped,
            ratio: small / large - model_small / model_large,
            factor: turn / turn.norm() * amplitude(solved) / amplitude(model),
        }
    }

    /// The model's response with the remainder added. For the model that it was taken from, this is
    /// the solution.
    pub fn added_to(&self, model: &Scattering) -> Scattering {
        let (small, large) = waves(model, self.is_stopped);
        let small = small + self.ratio * large;
        let scale = self.factor * amplitude(model) / (small.norm_sqr() + large.norm_sqr()).sqrt();
        let (s11, s21) = if self.is_stopped {
            (large * scale, small * scale)
        } else {
            (small * scale, large * scale)
        };
        Scattering {
            s11,
            s21,
            s12: s21,
            s22: s11,
        }
    }
}
