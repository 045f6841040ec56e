//! The noise at fixed places across the band. It scales in closed form with level, load and span
//! by (50) and (51), so those can be searched and charted without integrating again.

use super::{LoadedLine, Noise};
use crate::numeric::search::{linear_grid, minimum};
use crate::numeric::{Cancelled, Control};
use crate::units::{power_db, power_ratio};

/// Wider than the distance between any level in range and its optimum.
const WIDEST_SHIFT_DB: f64 = 600.0;

#[derive(Debug, Clone)]
pub(crate) struct NoiseProfile {
    /// Each with the loss of a span at its place, in dB.
    samples: Vec<(Noise, f64)>,
}

/// A change to the line that was sampled.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Change {
    pub level_db: f64,
    pub load_db: f64,
    pub span_ratio: f64,
}

impl Change {
    pub const NONE: Self = Self {
        level_db: 0.0,
        load_db: 0.0,
        span_ratio: 1.0,
    };

    pub fn level(level_db: f64) -> Self {
        Self {
            level_db,
            ..Self::NONE
        }
    }

    pub fn load(load_db: f64) -> Self {
        Self {
            load_db,
            ..Self::NONE
        }
    }

    pub fn span(span_ratio: f64) -> Self {
        Self {
            span_ratio,
            ..Self::NONE
        }
    }
}

impl NoiseProfile {
    pub(super) fn new(loaded: &LoadedLine, control: &Control) -> Result<Self, Cancelled> {
        let mut profile = Self {
            samples: Vec::new(),
        };
        for place in loaded.grid() {
            control.check()?;
            profile.include(loaded, place);
        }
        Ok(profile)
    }

    /// On an even grid, which does not shift while a search changes the curve.
    pub(super) fn even(loaded: &LoadedLine, count: usize) -> Self {
        let mut profile = Self {
            samples: Vec::new(),
        };
        let corners = loaded.line.feedback_corners().take(count);
        linear_grid(0.0, 1.0, count)
            .chain(corners)
            .for_each(|place| profile.include(loaded, place));
        profile
    }

    pub(super) fn include(&mut self, loaded: &LoadedLine, place: f64) {
        self.samples
            .push((loaded.noise(place), loaded.line.span_loss_db(place)));
    }

    /// The total noise after `change` of a channel with this `noise` and span loss.
    pub fn scaled(noise: &Noise, span_loss_db: f64, change: Change) -> f64 {
        let Change {
            level_db,
            load_db,
            span_ratio,
        } = change;
        let thermal = noise.thermal * power_ratio(span_loss_db * (span_ratio - 1.0) - level_db);
        let second = noise.second_order() * power_ratio(level_db + 2.0 * load_db);
        (thermal + second + noise.third_order() * power_ratio(2.0 * level_db + 3.0 * load_db))
            / span_ratio
    }

    pub fn worst(&self, change: Change) -> f64 {
        self.samples
            .iter()
            .map(|(noise, loss_db)| Self::scaled(noise, *loss_db, change))
            .fold(0.0, f64::max)
    }

    /// The shift of level to the bottom of the V curve, or as near as the highest mean level allows.
    pub(super) fn sampled_shift_db(&self, loaded: &LoadedLine) -> f64 {
        let worst_db = |shift_db| power_db(self.worst(Change::level(shift_db)));
        let coarse = minimum(worst_db, -WIDEST_SHIFT_DB, WIDEST_SHIFT_DB).at;
        let best = minimum(worst_db, coarse - 0.1, coarse + 0.1).at;
        loaded
            .line
            .max_mean_level_dbr
            .map_or(best, |most| best.min(most - loaded.mean_level_dbr()))
    }

    /// The same, once the profile has taken in the true worst channel at that level.
    pub(super) fn best_shift_db(
        &mut self,
        loaded: &LoadedLine,
        control: &Control,
    ) -> Result<f64, Cancelled> {
        let worst = loaded
            .shifted(self.sampled_shift_db(loaded))
            .worst(control)?;
        self.include(loaded, worst.at);
        Ok(self.sampled_shift_db(loaded))
    }
}
