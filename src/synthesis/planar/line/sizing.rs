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

const EFFORT: Effort = Effort {
    rounds: 60,
    good_enough: 1e-22,
};
/// The squared relative error in the impedances below which a pair counts as found.
const SOLVED: f64 = 1e-16;
/// Where the search for a pair starts: mid-range, then towards three corners of the range.
const STARTS: [[f64; 2]; 4] = [[0.0, 0.0], [-0.7, -0.7], [0.7, -0.7], [-0.7, 0.7]];
/// An unknown beyond this has run to the end of its range.
const AT_THE_END: f64 = 2.0;

/// The size within `ratios` of the height at which `ohms_of` gives `wanted_ohm`. Failing that, the
/// first of `refusals` if it would have to be smaller, and the second if larger.
pub(super) fn size_one(
    board: &Board,
    ratios: (f64, f64),
    wanted_ohm: f64,
    ohms_of: impl Fn(f64) -> f64,
    refusals: [Error; 2],
) -> Result<f64, Error> {
    let excess = |log_size: f64| (ohms_of(log_size.exp()) / wanted_ohm).ln();
    let (least_m, most_m) = (ratios.0 * board.height_m, ratios.1 * board.height_m);
    match root(excess, least_m.ln(), most_m.ln()) {
        Some(log_size) => Ok(log_size.exp().clamp(least_m, most_m)),
        None if excess(least_m.ln()).abs() < excess(most_m.ln()).abs() => Err(refusals[0]),
        None => Err(refusals[1]),
    }
}

/// The width of the microstrip that has `impedance_ohm`.
pub(crate) fn size_strip(
    board: &Board,
    frequency_hz: f64,
    impedance_ohm: f64,
) -> Result<f64, Error> {
    let lossless = board.lossless();
    size_one(
        board,
        SINGLE_WIDTH_RATIOS,
        impedance_ohm,
        |width_m| {
            Strip::new(&lossless, width_m)
                .mode(frequency_hz)
                .impedance_ohm
        },
        [Error::TooNarrow, Error::TooWide],
    )
}

/// The microstrip pair whose impedances differ by `spread_ohm` and for which `mean` gives `mean_ohm`.
pub(crate) fn size_pair(
    board: &Board,
    frequency_hz: f64,
    spread_ohm: f64,
    mean_ohm: f64,
    mean: impl Fn([Mode; 2]) -> f64,
) -> Result<Pair, Error> {
    let lossless = board.lossless();
    let (width_m, gap_m) = size_both(board, [mean_ohm, spread_ohm], |width_m, gap_m| {
        let modes = Pair::new(&lossless, width_m, gap_m).modes(frequency_hz);
        [mean(modes), modes[0].impedance_ohm - modes[1].impedance_ohm]
    })?;
    Ok(Pair::new(board, width_m, gap_m))
}

/// The unknowns are the logarithms of width and gap, squashed so that they cannot leave the range.
fn width_and_gap_m(board: &Board, unknowns: &[f64]) -> (f64, f64) {
    let [width_m, gap_m] =
        [(unknowns[0], WIDTH_RATIOS), (unknowns[1], GAP_RATIOS)].map(|(unknown, (least, most))| {
            board.height_m * least * (most / least).powf(0.5 + 0.499_999 * unknown.tanh())
        });
    (width_m, gap_m)
}

/// The width and gap at which `ohms_of` gives the wanted mean and spread of the two impedances.
pub(super) fn size_both(
    board: &Board,
    wanted_ohm: [f64; 2],
    ohms_of: impl Fn(f64, f64) -> [f64; 2],
) -> Result<(f64, f64), Error> {
    let mut errors = |unknowns: &[f64]| {
        let (width_m, gap_m) = width_and_gap_m(board, unknowns);
        let found_ohm = ohms_of(width_m, gap_m);
        vec![
            (found_ohm[0] / wanted_ohm[0]).ln(),
            (found_ohm[1] / wanted_ohm[1]).ln(),
        ]
    };
    let mut misses = Vec::new();
    for start in STARTS {
        // Nothing else holds this control, so the search is never cancelled.
        match minimise(&mut errors, &start, EFFORT, &Control::default()) {
            Ok(fit) if fit.cost < SOLVED => return Ok(width_and_gap_m(board, &fit.point)),
            Ok(fit) if fit.cost.is_finite() => misses.push(fit),
            _ => {}
        }
    }
    let nearest = misses
        .iter()
        .min_by(|one, other| one.cost.total_cmp(&other.cost));
    Err(match nearest.map(|fit| (fit.point[0], fit.point[1])) {
        Some((_, gap)) if gap < -AT_THE_END => Error::TooTight,
        Some((width, _)) if width < -AT_THE_END => Error::TooNarrow,
        Some((width, _)) if width > AT_THE_END => Error::TooWide,
        Some((_, gap)) if gap < 0.0 => Error::TooTight,
        _ => Error::TooLoose,
    })
}
