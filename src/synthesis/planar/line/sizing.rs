//! From impedances to geometry, by inverting the very model that analyses it.

use super::{Board, Error, Mode, Pair, Strip};
use crate::numeric::Control;
use crate::numeric::least_squares::{Effort, minimise};
use crate::numeric::search::root;

/// The width of one strip over the board's height, within which the model is evaluated.
pub(super) const SINGLE_WIDTH_RATIOS: (f64, f64) = (0.01, 100.0);
/// The same for a pair, which is still within a few per cent out to these.
pub(crate) const WIDTH_RATIOS: (f64, f64) = (0.04, 20.0);
/// The same for the gap.
pub(crate) const GAP_RATIOS: (f64, f64) = (0.01, 20.0);
/// The widths and gaps for which the model of a pair was made.
pub(crate) const ACCURATE_RATIOS: (f64, f64) = (0.1, 10.0);

/// The width of the strip that has `impedance_ohm`.
pub(crate) fn size_strip(
    board: &Board,
    frequency_hz: f64,
    impedance_ohm: f64,
) -> Result<f64, Error> {
    let excess = |log_width: f64| {
        (Strip::new(board, log_width.exp())
            .mode(frequency_hz)
            .impedance_ohm
            / impedance_ohm)
            .ln()
    };
    let (narrowest, widest) = (
        SINGLE_WIDTH_RATIOS.0 * board.height_m,
        SINGLE_WIDTH_RATIOS.1 * board.height_m,
    );
    match root(excess, narrowest.ln(), widest.ln()) {
        Some(log_width) => Ok(log_width.exp().clamp(narrowest, widest)),
        None if excess(narrowest.ln()) < 0.0 => Err(Error::TooNarrow),
        None => Err(Error::TooWide),
    }
}

/// The pair whose two impedances differ by `spread_ohm` and for which `mean` gives `mean_ohm`.
pub(crate) fn size_pair(
    board: &Board,
    frequency_hz: f64,
    spread_ohm: f64,
    mean_ohm: f64,
    mean: impl Fn([Mode; 2]) -> f64,
) -> Result<Pair, Error> {
    // The unknowns are the logarithms of width and gap, squashed so that they cannot leave the range.
    let length_m = |unknown: f64, (least, most): (f64, f64)| {
        board.height_m * least * (most / least).powf(0.5 + 0.499_999 * unknown.tanh())
    };
    let pair = |at: &[f64]| {
        Pair::new(
            board,
            length_m(at[0], WIDTH_RATIOS),
            length_m(at[1], GAP_RATIOS),
        )
    };
    let mut errors = |at: &[f64]| {
        let modes = pair(at).modes(frequency_hz);
        let spread = modes[0].impedance_ohm - modes[1].impedance_ohm;
        vec![(mean(modes) / mean_ohm).ln(), (spread / spread_ohm).ln()]
    };
    let effort = Effort {
        rounds: 60,
        good_enough: 1e-22,
    };
    let mut misses = Vec::new();
    for start in [[0.0, 0.0], [-0.7, -0.7], [0.7, -0.7], [-0.7, 0.7]] {
        // Nothing else holds this control, so the search is never cancelled.
        match minimise(&mut errors, &start, effort, &Control::default()) {
            Ok(fit) if fit.cost < 1e-16 => return Ok(pair(&fit.point)),
            Ok(fit) if fit.cost.is_finite() => misses.push(fit),
            _ => {}
        }
    }
    let nearest = misses
        .iter()
        .min_by(|one, other| one.cost.total_cmp(&other.cost));
    Err(match nearest.map(|fit| (fit.point[0], fit.point[1])) {
        Some((_, gap)) if gap < -2.0 => Error::TooTight,
        Some((width, _)) if width < -2.0 => Error::TooNarrow,
        Some((width, _)) if width > 2.0 => Error::TooWide,
        Some((_, gap)) if gap < 0.0 => Error::TooTight,
        _ => Error::TooLoose,
    })
}
