//! The noise at fixed places across the band. It scales in closed form with level, load and span
//! (Cebe, 50 and 51), so those can be searched and charted without integrating again.

use super::{Noise, Setting};
use crate::numeric::search::{linear_grid, minimum};
use crate::numeric::{Cancelled, Control};
use crate::units::{power_db, power_ratio};

/// Wider than the distance between any level in range and its optimum.
const WIDEST_SHIFT_DB: f64 = 600.0;

#[derive(Debug, Clone)]
pub(crate) struct Survey {
    /// Each with the loss of a span at its place, in dB.
    samples: Vec<(Noise, f64)>,
}

/// A change to the line that was surveyed.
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

impl Survey {
    pub(super) fn new(setting: &Setting, control: &Control) -> Result<Self, Cancelled> {
        let mut survey = Self {
            samples: Vec::new(),
        };
        for place in setting.grid() {
            control.check()?;
            survey.include(setting, place);
        }
        Ok(survey)
    }

    /// On an even grid, which does not shift while a search changes the curve.
    pub(super) fn even(setting: &Setting, count: usize) -> Self {
        let mut survey = Self {
            samples: Vec::new(),
        };
        let corners = setting.line.feedback_corners().take(count);
        linear_grid(0.0, 1.0, count)
            .chain(corners)
            .for_each(|place| survey.include(setting, place));
        survey
    }

    pub(super) fn include(&mut self, setting: &Setting, place: f64) {
        self.samples
            .push((setting.noise(place), setting.line.span_loss_db(place)));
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
    pub(super) fn surveyed_shift_db(&self, setting: &Setting) -> f64 {
        let worst_db = |shift_db| power_db(self.worst(Change::level(shift_db)));
        let coarse = minimum(worst_db, -WIDEST_SHIFT_DB, WIDEST_SHIFT_DB).at;
        let best = minimum(worst_db, coarse - 0.1, coarse + 0.1).at;
        setting
            .line
            .max_mean_level_dbr
            .map_or(best, |most| best.min(most - setting.mean_level_dbr()))
    }

    /// The same, once the survey has taken in the true worst channel at that level.
    pub(super) fn best_shift_db(
        &mut self,
        setting: &Setting,
        control: &Control,
    ) -> Result<f64, Cancelled> {
        let worst = setting
            .shifted(self.surveyed_shift_db(setting))
            .worst(control)?;
        self.include(setting, worst.at);
        Ok(self.surveyed_shift_db(setting))
    }
}
