//! The choices that the specification leaves open: the impedance level and the order.

use super::assess::margins;
use super::equations::first_design;
use super::tune::tune;
use super::{Demand, Design, Error, Family, Filter, Level, MOST_ORDER, Margin, Spec};
use crate::analysis::mask::StopBand;
use crate::numeric::Control;
use crate::synthesis::lumped::prototype;
use crate::synthesis::planar::line::ACCURATE_RATIOS;

/// In order of preference: narrower strips lose more, and make a larger step at the feed lines.
const LEVELS: [Level; 6] = [
    Level::Terminations,
    Level::Resonators(1.0),
    Level::Resonators(1.15),
    Level::Resonators(1.3),
    Level::Resonators(1.5),
    Level::Resonators(1.75),
];
/// Refinement seldom gains more than this on the narrowest gap or strip.
const HOPEFUL_CLEARANCE: f64 = 0.85;
/// Above this multiple of the centre the spurious bands, and not the order, settle the loss.
pub(crate) const SKIRT_REACH: f64 = 1.5;
/// How far the order is raised for the sake of stop bands beyond the skirts.
const SPARE_ORDERS: usize = 2;

/// The narrowest gap or strip, over the least that the process and the model allow.
fn clearance(spec: &Spec, filter: &Filter) -> f64 {
    let clearances = filter
        .half
        .iter()
        .filter_map(|section| section.pair())
        .map(|pair| {
            let modelled_m = ACCURATE_RATIOS.0 * pair.strip.board.height_m;
            (pair.gap_m / spec.least_gap_m.max(modelled_m))
                .min(pair.width_m() / spec.least_width_m.max(modelled_m))
        });
    clearances.fold(1.0, f64::min)
}

pub(super) fn of_order(spec: &Spec, order: usize, control: &Control) -> Result<Design, Error> {
    let judged = |filter: Filter, level: Level| {
        Ok::<_, Error>(Design {
            margins: margins(spec, &filter, control)?,
            filter,
            level,
        })
    };
    if !spec.refines {
        return judged(
            first_design(spec, order, Level::Terminations)?,
            Level::Terminations,
        );
    }
    let merit = |design: &Design| match design.margins[0] {
        shape if shape.is_met() => clearance(spec, &design.filter),
        shape => shape.margin_db,
    };
    let mut best: Option<Design> = None;
    let mut attempt = |start: Filter, level: Level| {
        let design = judged(tune(spec, &start, control)?.unwrap_or(start), level)?;
        let found = merit(&design);
        best = best
            .take()
            .filter(|best| merit(best) >= found)
            .or(Some(design));
        Ok::<_, Error>(found)
    };
    let (mut cramped, mut refusal) = (Vec::new(), Error::TooWide);
    for level in LEVELS {
        control.check()?;
        match first_design(spec, order, level) {
            Ok(start) if clearance(spec, &start) < HOPEFUL_CLEARANCE => {
                cramped.push((start, level))
            }
            Ok(start) => {
                if attempt(start, level)? >= 1.0 {
                    cramped.clear();
                    break;
                }
            }
            Err(error) if level == Level::Resonators(1.0) => refusal = error,
            Err(_) => {}
        }
    }
    cramped.sort_by(|one, other| clearance(spec, &other.0).total_cmp(&clearance(spec, &one.0)));
    for (start, level) in cramped {
        if attempt(start, level)? > 0.0 {
            break;
        }
    }
    best.ok_or(refusal)
}

/// The parts of the stop bands that lie on the skirts of the pass band.
fn skirts(spec: &Spec) -> Vec<StopBand> {
    let reach_hz = (SKIRT_REACH * spec.center_hz).max(spec.band_hz().1);
    let near = spec
        .stop_bands
        .iter()
        .filter(|stop| stop.from_hz < reach_hz);
    near.map(|stop| StopBand::new(stop.from_hz, stop.to_hz.min(reach_hz), stop.loss_db))
        .collect()
}

/// The order that a lossless filter with a symmetric response would need.
fn estimate(spec: &Spec) -> Option<usize> {
    let aim = spec.aim();
    let family = if spec.family == Family::Butterworth {
        prototype::Family::Butterworth
    } else {
        prototype::Family::Chebyshev
    };
    let edge_loss_db = aim.family.edge_loss_db();
    skirts(spec).iter().try_fold(1, |order: usize, stop| {
        let distance_hz = (stop.from_hz - spec.center_hz).max(spec.center_hz - stop.to_hz);
        let place = 2.0 * distance_hz / (aim.to_hz - aim.from_hz);
        Some(order.max(prototype::least_order(
            family,
            edge_loss_db,
            place,
            stop.loss_db,
        )?))
    })
}

fn stop_margin_db(design: &Design) -> f64 {
    let stops = design
        .margins
        .iter()
        .filter(|margin| matches!(margin.demand, Demand::Stop(_)));
    stops
        .map(|margin| {
            if margin.is_met() {
                0.0
            } else {
                margin.margin_db
            }
        })
        .fold(0.0, f64::min)
}

/// The least order that meets the stop bands; failing that, the least that meets them on the skirts.
pub(super) fn of_least_order(spec: &Spec, control: &Control) -> Result<Design, Error> {
    let estimate = estimate(spec)
        .filter(|&order| order <= MOST_ORDER + SPARE_ORDERS)
        .ok_or(Error::TooSteep)?;
    let attempt = |order: usize| match of_order(spec, order, control) {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        outcome => Ok(outcome),
    };
    let has_shape = |design: &Design| design.margins[0].is_met() || !spec.refines;
    let suffices = |design: &Design| has_shape(design) && stop_margin_db(design) == 0.0;
    let has_skirts = |design: &Design| {
        let mut skirts = skirts(spec)
            .into_iter()
            .map(|stop| Demand::Stop(stop).judge(spec, &design.filter));
        has_shape(design) && skirts.all(|margin: Margin| margin.is_met())
    };
    // Loss and a lopsided response can let a lower order do, so the search goes down as well as up.
    let mut order = estimate.min(MOST_ORDER);
    let mut outcomes = vec![attempt(order)?];
    for lower in (1..order).rev() {
        if outcomes[0].as_ref().is_ok_and(has_skirts) || lower + 1 == order {
            outcomes.insert(0, attempt(lower)?);
        } else {
            break;
        }
    }
    let mut last_order = MOST_ORDER.min(estimate + 2 * SPARE_ORDERS);
    loop {
        let designs = || outcomes.iter().flatten();
        if let Some(design) = designs().find(|design| suffices(design)) {
            return Ok(design.clone());
        }
        let fallback = designs().find(|design| has_skirts(design));
        last_order = fallback.map_or(last_order, |design| {
            last_order.min(design.filter.order + SPARE_ORDERS)
        });
        if order >= last_order {
            let nearest = || {
                designs().max_by(|one, other| stop_margin_db(one).total_cmp(&stop_margin_db(other)))
            };
            let refusal = outcomes
                .iter()
                .rev()
                .find_map(|outcome| outcome.as_ref().err());
            return fallback
                .or_else(nearest)
                .cloned()
                .ok_or(refusal.copied().unwrap_or(Error::TooSteep));
        }
        order += 1;
        outcomes.push(attempt(order)?);
    }
}
