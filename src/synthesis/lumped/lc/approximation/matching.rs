//! Unequal terminations on a low-pass prototype. At DC the ladder is a plain wire, so there its
//! loss is that of the mismatch, whatever its parts.

use crate::synthesis::lumped::lc::{Band, PassLimit, Spec, Topology};

/// A ratio typed from a table may miss an even order's natural load by this share of the ripple.
const NEAR_ENOUGH: f64 = 0.98;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in super::super) struct Matching {
    pub epsilon: f64,
    /// |S11|² where K is zero: the flat loss.
    pub floor: f64,
    /// An even order keeps its plain form, which has a peak of loss at DC.
    pub peak_at_dc: bool,
    /// The ladder is made for its own natural load, and the one asked for is reached afterwards.
    pub load_comes_later: bool,
}

impl Matching {
    pub fn exact(epsilon: f64) -> Self {
        Self {
            epsilon,
            floor: 0.0,
            peak_at_dc: false,
            load_comes_later: false,
        }
    }

    pub fn of(spec: &Spec, order: usize) -> Self {
        let exact = Self::exact(spec.limit().epsilon());
        let may_peak = order.is_multiple_of(2) && spec.family.has_equal_ripple();
        if spec.topology != Topology::Ladder {
            return Self {
                peak_at_dc: may_peak,
                load_comes_later: true,
                ..exact
            };
        }
        let ratio = spec.load_ratio();
        if (ratio - 1.0).abs() < 1e-9 {
            return exact;
        }
        let by_return_loss = matches!(spec.limit(), PassLimit::ReturnLossDb(_));
        let has_norton_steps =
            matches!(spec.band, Band::Pass { .. }) && !spec.family.has_stop_floor() && order > 1;
        if spec.transformer || (by_return_loss && has_norton_steps) {
            return Self {
                load_comes_later: true,
                ..exact
            };
        }
        // Both are values of |S11/S21|².
        let (allowed, mismatch) = (exact.epsilon.powi(2), (ratio - 1.0).powi(2) / (4.0 * ratio));
        let left_for_ripple = (allowed - mismatch) / (1.0 + mismatch);
        let least_for_peak = if by_return_loss {
            left_for_ripple
        } else {
            NEAR_ENOUGH * allowed
        };
        if may_peak && mismatch > allowed {
            Self {
                floor: -left_for_ripple,
                peak_at_dc: true,
                ..exact
            }
        } else if may_peak && mismatch >= least_for_peak {
            Self {
                peak_at_dc: true,
                ..Self::exact(mismatch.sqrt())
            }
        } else {
            let is_shared = by_return_loss && left_for_ripple > 1e-4 * allowed;
            let epsilon = if is_shared {
                left_for_ripple.sqrt()
            } else {
                exact.epsilon
            };
            Self {
                floor: mismatch / (1.0 + mismatch),
                ..Self::exact(epsilon)
            }
        }
    }

    pub fn flat_loss_db(&self) -> f64 {
        -10.0 * std::f64::consts::LOG10_E * (-self.floor).ln_1p()
    }
}
