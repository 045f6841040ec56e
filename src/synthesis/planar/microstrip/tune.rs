//! Moves the aim of the lossless refinement until the filter with its loss does what was asked.

use super::assess::{ROUNDING_DB, least_return_loss};
use super::refine::refine;
use super::spec::Aim;
use super::{Family, Filter, Spec};
use crate::numeric::search::root;
use crate::numeric::{Cancelled, Control};
use crate::synthesis::lumped::prototype::HALF_POWER_DB;

const MOST_ROUNDS: usize = 16;
/// Return loss that is still short with the aim raised by this much is limited by the loss itself.
const MOST_RAISE_DB: f64 = 15.0;

/// `None` if even the lossless refinement fails.
pub(super) fn tune(
    spec: &Spec,
    start: &Filter,
    control: &Control,
) -> Result<Option<Filter>, Cancelled> {
    let asked = spec.aim();
    // The equations can miss the centre by more than a narrow band is wide.
    let half = start
        .half
        .iter()
        .map(|section| section.resonant(spec.center_hz))
        .collect();
    let start = &Filter { half, ..*start };
    let Some(board) = spec.board().filter(|board| **board != board.lossless()) else {
        return refine(start, &asked, control);
    };
    let (mut aim, mut lossless) = (asked, start.rebuilt(&board.lossless(), 0.0));
    let mut best: Option<(f64, Filter)> = None;
    for _ in 0..MOST_ROUNDS {
        let Some(refined) = refine(&lossless, &aim, control)? else {
            break;
        };
        lossless = refined;
        let lossy = lossless.rebuilt(board, 0.0);
        let (error_db, next) = correction(&lossy, &asked, aim);
        if best.as_ref().is_none_or(|(least, _)| error_db < *least) {
            best = Some((error_db, lossy));
        }
        match next {
            Some(next) if error_db > ROUNDING_DB / 2.0 => aim = next,
            _ => break,
        }
    }
    Ok(best.map(|(_, filter)| filter))
}

/// How far the lossy filter is from what was asked, and the aim to try next.
fn correction(lossy: &Filter, asked: &Aim, aim: Aim) -> (f64, Option<Aim>) {
    match (asked.family, aim.family) {
        (
            Family::Chebyshev {
                return_loss_db: wanted_db,
            },
            Family::Chebyshev {
                return_loss_db: aimed_db,
            },
        ) => {
            let shortfall_db =
                wanted_db - least_return_loss(lossy, (asked.from_hz, asked.to_hz)).value;
            let return_loss_db = aimed_db + 1.5 * shortfall_db + 0.01;
            let next = Aim {
                family: Family::Chebyshev { return_loss_db },
                ..aim
            };
            (
                shortfall_db,
                (return_loss_db < wanted_db + MOST_RAISE_DB).then_some(next),
            )
        }
        _ => {
            // Loss rounds the corners of the band, so the lossless band must be wider.
            let center_hz = asked.frequency_hz(0.0);
            let edge_db = lossy.loss_db(center_hz) + HALF_POWER_DB;
            let excess_db = |frequency_hz: f64| lossy.loss_db(frequency_hz) - edge_db;
            let edge_hz =
                |side: f64| root(excess_db, center_hz, aim.frequency_hz(1.5 * side).max(0.0));
            let next = edge_hz(-1.0).zip(edge_hz(1.0)).map(|(from_hz, to_hz)| Aim {
                from_hz: aim.from_hz + asked.from_hz - from_hz,
                to_hz: aim.to_hz + asked.to_hz - to_hz,
                ..aim
            });
            let error_db = excess_db(asked.from_hz)
                .abs()
                .max(excess_db(asked.to_hz).abs());
            (
                error_db,
                next.filter(|next| 0.0 < next.from_hz && next.from_hz < next.to_hz),
            )
        }
    }
}
