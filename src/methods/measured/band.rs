//! The 3 dB band of a measured two-port, as an analyser's bandwidth search finds it.

use crate::model::Figure;
use crate::units::{DECIBEL, HERTZ, NUMBER};

const EDGE_DB: f64 = 3.0;

/// The least loss, and the edges at which the loss is 3 dB more: of the pass band round the least
/// loss, or of the notch if both ends of the sweep pass. `losses` are hertz and decibels.
pub(super) fn figures(losses: &[(f64, f64)]) -> Vec<Figure> {
    let by_loss = |one: &usize, other: &usize| losses[*one].1.total_cmp(&losses[*other].1);
    let (Some(best), Some(deepest)) = (
        (0..losses.len()).min_by(by_loss),
        (0..losses.len()).max_by(by_loss),
    ) else {
        return Vec::new();
    };
    let (best_hz, least_db) = losses[best];
    let edge_db = least_db + EDGE_DB;
    let mut figures = vec![
        Figure::new("least_loss", "least loss", DECIBEL, least_db),
        Figure::new("least_loss_at", "least loss at", HERTZ, best_hz),
    ];
    let ends_pass = losses[0].1 < edge_db && losses[losses.len() - 1].1 < edge_db;
    let inside = if ends_pass { deepest } else { best };
    let lower_hz = crossing(losses[..=inside].iter().rev(), edge_db);
    let upper_hz = crossing(losses[inside..].iter(), edge_db);
    let shape = match (lower_hz, upper_hz) {
        (None, None) => return figures,
        _ if ends_pass => "bandstop",
        (None, Some(_)) => "lowpass",
        (Some(_), None) => "highpass",
        (Some(_), Some(_)) => "bandpass",
    };
    if let Some((lower_hz, upper_hz)) = lower_hz.zip(upper_hz) {
        let (center_hz, width_hz) = (0.5 * (lower_hz + upper_hz), upper_hz - lower_hz);
        figures.push(Figure::new(
            "bandwidth_3db",
            "3 dB bandwidth",
            HERTZ,
            width_hz,
        ));
        figures.push(Figure::new("center", "centre", HERTZ, center_hz));
        figures.push(Figure::new(
            "loaded_q",
            "loaded Q",
            NUMBER,
            center_hz / width_hz,
        ));
    }
    figures.extend(lower_hz.map(|hz| Figure::new("lower_3db", "lower 3 dB edge", HERTZ, hz)));
    figures.extend(upper_hz.map(|hz| Figure::new("upper_3db", "upper 3 dB edge", HERTZ, hz)));
    figures.push(Figure::plain("shape", "shape", shape));
    figures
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
