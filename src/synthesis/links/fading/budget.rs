//! The link's budget, and the multipath fading that its margin must cover.

use std::f64::consts::PI;

use super::spec::PATH_LOSS;
use super::{Path, Pattern, Spec};
use crate::numeric::DesignError;
use crate::units::{LIGHT_M_PER_S, power_db, power_ratio};

/// The power sent and the least that must arrive.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// At the transmitter's flange.
    pub power_dbm: f64,
    /// At the receiver's flange.
    pub threshold_dbm: f64,
    /// Between the flanges. At first unknown, when a hop has free space less its antennas' gains.
    pub path_loss_db: Option<f64>,
    /// Feeders, filters and gases, added to the path loss; at first none.
    pub other_loss_db: f64,
}

/// What arrives before any fade.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Margin {
    /// Between the flanges, in all.
    pub path_loss_db: f64,
    /// At the receiver.
    pub received_dbm: f64,
    /// Above the threshold.
    pub fade_margin_db: f64,
    /// On a hop of known frequency, the share of the worst month in which multipath takes the margin.
    pub outage: Option<f64>,
}

impl Budget {
    /// A budget whose path loss is worked out from the hop.
    pub fn new(power_dbm: f64, threshold_dbm: f64) -> Self {
        Self {
            power_dbm,
            threshold_dbm,
            path_loss_db: None,
            other_loss_db: 0.0,
        }
    }

    pub(super) fn margin(
        &self,
        spec: &Spec,
        pattern: Option<Pattern>,
    ) -> Result<Margin, DesignError> {
        let through_db = match (self.path_loss_db, &spec.path, pattern) {
            (Some(loss_db), ..) => loss_db,
            (None, Path::Terrestrial(hop), Some(pattern)) => {
                let free_space_db = 2.0
                    * power_db(4.0 * PI * hop.distance_m * pattern.frequency_hz / LIGHT_M_PER_S);
                if free_space_db < 2.0 * pattern.gain_db() {
                    let reason =
                        "is missing, and these antennas are in each other's near field; give it";
                    return Err(DesignError::invalid(PATH_LOSS.key, reason));
                }
                free_space_db - 2.0 * pattern.gain_db()
            }
            _ => {
                let reason =
                    "is missing; give it, or on a terrestrial path give frequency and diameter";
                return Err(DesignError::invalid(PATH_LOSS.key, reason));
            }
        };
        let path_loss_db = through_db + self.other_loss_db;
        let received_dbm = self.power_dbm - path_loss_db;
        let fade_margin_db = received_dbm - self.threshold_dbm;
        let outage = spec
            .share_deeper_than(fade_margin_db)
            .map(|share| if fade_margin_db > 0.0 { share } else { 1.0 });
        Ok(Margin {
            path_loss_db,
            received_dbm,
            fade_margin_db,
            outage,
        })
    }
}

impl Spec {
    /// K Q f^B d^3.5 of CCIR report 338, with f in GHz and d in km.
    fn multipath_occurrence(&self) -> Option<f64> {
        let Path::Terrestrial(hop) = &self.path else {
            return None;
        };
        Some(
            hop.climate
                * (self.frequency_hz? / 1e9).powf(hop.frequency_exponent)
                * (hop.distance_m / 1e3).powf(3.5),
        )
    }

    pub(crate) fn share_deeper_than(&self, fade_db: f64) -> Option<f64> {
        Some((self.multipath_occurrence()? * power_ratio(-fade_db)).min(1.0))
    }

    pub(super) fn deep_fade_db(&self, share: f64) -> Option<f64> {
        Some(power_db(self.multipath_occurrence()? / share).max(0.0))
    }

    /// The rule of thumb that Csernoch quotes for 0.1 % of the worst month, whatever the distance.
    pub(crate) fn rule_of_thumb_fade_db(&self) -> Option<f64> {
        self.multipath_occurrence()
            .and(self.frequency_hz)
            .map(|frequency_hz| 21.0 + 1.5 * frequency_hz / 1e9)
    }
}
