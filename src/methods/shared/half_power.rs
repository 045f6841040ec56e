//! The 3 dB band of a two-port, as an analyser's bandwidth search finds it.

use crate::model::Figure;
use crate::units::{DECIBEL, HERTZ, NUMBER};

const EDGE_DB: f64 = 3.0;
/// Less than this is only what is left of locating a reflection zero.
const LOSSLESS_DB: f64 = 1e-5;

/// The least loss, and the edges at which the loss is 3 dB more: of the pass band round the least
/// loss, or of the notch if both ends of the sweep pass.
pub(crate) struct HalfPower {
    pub least_db: f64,
    pub least_at_hz: f64,
    pub lower_hz: Option<f64>,
    pub upper_hz: Option<f64>,
    pub is_notch: bool,
}

impl HalfPower {
    /// `losses` are rising hertz and decibels; `None` if there are none.
    pub fn of(losses: &[(f64, f64)]) -> Option<Self> {
        let by_loss = |one: &usize, other: &usize| losses[*one].1.total_cmp(&losses[*other].1);
        let (best, deepest) = (
            (0..losses.len()).min_by(by_loss)?,
            (0..losses.len()).max_by(by_loss)?,
        );
        let (least_at_hz, least_db) = losses[best];
        let edge_db = least_db + EDGE_DB;
        let is_notch = losses[0].1 < edge_db && losses[losses.len() - 1].1 < edge_db;
        let inside = if is_notch { deepest } else { best };
        Some(Self {
            least_db: if least_db.abs() < LOSSLESS_DB {
                0.0
            } else {
                least_db
            },
            least_at_hz,
            lower_hz: crossing(losses[..=inside].iter().rev(), edge_db),
            upper_hz: crossing(losses[inside..].iter(), edge_db),
            is_notch,
        })
    }

    pub fn edge_db(&self) -> f64 {
        self.least_db + EDGE_DB
    }

    pub fn figures(&self) -> Vec<Figure> {
        let mut figures = vec![Figure::new(
            "least_loss",
            "least loss",
            DECIBEL,
            self.least_db,
        )];
        if let Some((lower_hz, upper_hz)) = self.lower_hz.zip(self.upper_hz) {
            let (center_hz, width_hz) = (0.5 * (lower_hz + upper_hz), upper_hz - lower_hz);
            figures.extend([
                Figure::new("bandwidth_3db", "3 dB bandwidth", HERTZ, width_hz),
                Figure::new("center", "centre", HERTZ, center_hz),
                Figure::new("loaded_q", "loaded Q", NUMBER, center_hz / width_hz),
            ]);
        }
        figures.extend(
            self.lower_hz
                .map(|hz| Figure::new("lower_3db", "lower 3 dB edge", HERTZ, hz)),
        );
        figures.extend(
            self.upper_hz
                .map(|hz| Figure::new("upper_3db", "upper 3 dB edge", HERTZ, hz)),
        );
        let shape = match (self.lower_hz, self.upper_hz) {
            (None, None) => None,
            _ if self.is_notch => Some("bandstop"),
            (None, Some(_)) => Some("lowpass"),
            (Some(_), None) => Some("highpass"),
            (Some(_), Some(_)) => Some("bandpass"),
        };
        figures.extend(shape.map(|shape| Figure::plain("shape", "shape", shape)));
        figures.push(Figure::new(
            "least_loss_at",
            "least loss at",
            HERTZ,
            self.least_at_hz,
        ));
        figures
    }
}

/// Where a walk along the points first crosses a level, by linear interpolation.
fn crossing<'a>(
    points: impl Iterator<Item = &'a (f64, f64)> + Clone,
    level_db: f64,
) -> Option<f64> {
    let mut steps = points.clone().zip(points.skip(1));
    let (from, to) = steps.find(|(from, to)| (from.1 < level_db) != (to.1 < level_db))?;
    Some(from.0 + (to.0 - from.0) * (level_db - from.1) / (to.1 - from.1))
}
