//! The choices that the specification leaves open: the impedance level and the order.

use std::collections::BTreeMap;

use super::assess::margins;
use super::equations::first_design;
use super::tune::tune;
use super::{Demand, Design, Error, Family, Filter, Level, MOST_ORDER, Spec};
use crate::analysis::StopBand;
use crate::numeric::{Cancelled, Control};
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
/// Above this loss at the centre, the resonators' Q and not the design limits the response.
pub(crate) const HEAVY_LOSS_DB: f64 = 10.0;
/// How far the order is raised for the sake of the match, or of stop bands beyond the skirts.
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

fn meets_skirts(spec: &Spec, design: &Design) -> bool {
    skirts(spec)
        .into_iter()
        .all(|stop| Demand::Stop(stop).judge(spec, &design.filter).is_met())
}

fn meets_shape(spec: &Spec, design: &Design) -> bool {
    design.margins[0].is_met() || !spec.refines
}

fn is_heavy(spec: &Spec, design: &Design) -> bool {
    design.filter.loss_db(spec.center_hz) > HEAVY_LOSS_DB
}

/// The designs tried so far, so that no order is designed twice.
struct Orders<'a> {
    spec: &'a Spec,
    control: &'a Control,
    outcomes: BTreeMap<usize, Result<Design, Error>>,
}

impl Orders<'_> {
    /// `None` if this order cannot be made.
    fn design(&mut self, order: usize) -> Result<Option<Design>, Cancelled> {
        let outcome = self
            .outcomes
            .entry(order)
            .or_insert_with(|| of_order(self.spec, order, self.control));
        match outcome {
            Err(Error::Cancelled) => Err(Cancelled),
            outcome => Ok(outcome.clone().ok()),
        }
    }

    fn meeting_skirts(&mut self, order: usize) -> Result<Option<Design>, Cancelled> {
        Ok(self
            .design(order)?
            .filter(|design| meets_skirts(self.spec, design)))
    }

    /// Loss and a lopsided response can let a lower order do, so the search goes down as well as up.
    fn least_for_skirts(&mut self, estimate: usize) -> Result<Option<Design>, Cancelled> {
        let mut least = None;
        for order in (1..estimate).rev() {
            let Some(design) = self.meeting_skirts(order)? else {
                break;
            };
            least = Some(design);
        }
        for order in estimate..=MOST_ORDER.min(estimate + 2 * SPARE_ORDERS) {
            if least.is_none() {
                least = self.meeting_skirts(order)?;
            }
        }
        Ok(least)
    }

    /// The design that misses its stop bands by least, or else the last refusal.
    fn nearest_miss(self) -> Result<Design, Error> {
        let refusal = self
            .outcomes
            .values()
            .rev()
            .find_map(|outcome| outcome.as_ref().err().copied());
        let designs = self.outcomes.into_values().flatten();
        let nearest =
            designs.max_by(|one, other| stop_margin_db(one).total_cmp(&stop_margin_db(other)));
        nearest.ok_or(refusal.unwrap_or(Error::TooSteep))
    }
}

/// The least order that meets the stop bands on the skirts, or one a little higher that does better
/// on the match or on the stop bands further out.
pub(super) fn of_least_order(spec: &Spec, control: &Control) -> Result<Design, Error> {
    let estimate = estimate(spec)
        .filter(|&order| order <= MOST_ORDER + SPARE_ORDERS)
        .ok_or(Error::TooSteep)?;
    let mut orders = Orders {
        spec,
        control,
        outcomes: BTreeMap::new(),
    };
    let Some(mut best) = orders.least_for_skirts(estimate.min(MOST_ORDER))? else {
        return orders.nearest_miss();
    };
    let (least_order, was_matched) = (best.filter.order, meets_shape(spec, &best));
    for order in least_order + 1..=MOST_ORDER.min(least_order + SPARE_ORDERS) {
        let meets_stops = stop_margin_db(&best) == 0.0;
        if meets_stops && (meets_shape(spec, &best) || is_heavy(spec, &best)) {
            break;
        }
        let Some(design) = orders.meeting_skirts(order)? else {
            continue;
        };
        // More resonators can bury a poor match under their loss, which is no remedy.
        let is_matched = meets_shape(spec, &design) && (was_matched || !is_heavy(spec, &design));
        if (is_matched, stop_margin_db(&design) == 0.0) > (meets_shape(spec, &best), meets_stops) {
            best = design;
        }
    }
    Ok(best)
}
