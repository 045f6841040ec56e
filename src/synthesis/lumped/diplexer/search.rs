//! Finds the smallest pairs of arms that can be tuned to the limits, and has the best of them built.

use rayon::prelude::*;

use super::arms::{Structure, Termination, start};
use super::{Spec, TO_HIGH, TO_LOW, bounds};
use crate::analysis::tuner::{Effort, Free, Goal, Tuned, Tuner};
use crate::analysis::{CircuitResponse, Limit, Response};
use crate::circuit::netlist::Netlist;
use crate::numeric::{Cancelled, Control, DesignError};
use crate::synthesis::lumped::build::{
    Built, Candidate, Construction, Job, Request, obstacle, within_data,
};
use crate::synthesis::lumped::lc::Family;

/// Enough to tell whether a size will do; building tunes further.
const FIRST_TUNING: Effort = Effort {
    rounds: 60,
    enough: 3.0,
    least_gain: 0.02,
};
/// No part of a start needs to move by more than this ratio.
const FARTHEST_MOVE: f64 = 8.0;
/// A start with less slack than this will not meet the limits when it is built.
const LEAST_SLACK: f64 = -0.2;
/// Parasitics, standard values and tolerances may call for this many orders more than ideal parts do.
const EXTRA_ORDERS: usize = 2;
/// Doubly terminated arms are a start only where the bands lie at least this ratio apart.
const LEAST_GAP_FOR_DOUBLE: f64 = 1.15;
/// With parasitics, a high band without an upper edge is judged to these multiples of its lower edge:
/// the second only if nothing meets the limits as far as the first.
const REACHES: [f64; 2] = [3.0, 1.5];

pub(crate) struct Design {
    pub built: Built<Structure>,
    pub construction: Construction,
    /// What was judged: with parasitics, the high band has an upper edge.
    pub spec: Spec,
    /// No circuit met the limits as far up as is usual.
    pub is_cut_short: bool,
}

/// Goals that hold what the limits leave open: where touching bands cross over, and the skirts of a
/// pair without a limit on isolation, which would otherwise be tuned away.
fn guides(spec: &Spec, netlist: &Netlist) -> Vec<Goal> {
    const CROSSOVER_ROOM_DB: f64 = 0.5;
    const SKIRT_ROOM_DB: f64 = 2.0;
    /// Parasitics limit a deeper skirt than this.
    const DEEPEST_SKIRT_DB: f64 = 40.0;
    let response = CircuitResponse::new(netlist.clone());
    let crossover_hz = spec.crossover_hz();
    let mut limits = Vec::new();
    if spec.is_contiguous() || spec.isolation_db.is_none() {
        let [low_db, high_db] = [TO_LOW, TO_HIGH].map(|path| response.loss_db(path, crossover_hz));
        let even = Limit::insertion_loss(
            (crossover_hz, crossover_hz),
            low_db.midpoint(high_db) + CROSSOVER_ROOM_DB,
        );
        limits.extend([even.along(TO_LOW), even.along(TO_HIGH)]);
    }
    if spec.isolation_db.is_none() {
        let [low_hz, high_hz] = spec.own_bands_hz();
        for (hz, path) in [(high_hz.0, TO_LOW), (low_hz.1, TO_HIGH)] {
            let level_db = response.loss_db(path, hz).min(DEEPEST_SKIRT_DB) - SKIRT_ROOM_DB;
            limits.push(Limit::attenuation((hz, hz), level_db).along(path));
        }
    }
    limits.into_iter().map(Goal::guide).collect()
}

/// The better of the two starts of one structure, tuned with ideal parts.
fn tuned(spec: &Spec, structure: Structure, control: &Control) -> Result<Option<Tuned>, Cancelled> {
    let has_gap = spec.high_hz.0 > LEAST_GAP_FOR_DOUBLE * spec.low_hz.1
        && structure.family != Family::Butterworth;
    let terminations = has_gap
        .then_some(Termination::Double)
        .into_iter()
        .chain([Termination::Single]);
    let mut best: Option<Tuned> = None;
    for netlist in
        terminations.filter_map(|termination| start(spec, structure, termination, control))
    {
        if structure.family == Family::Butterworth {
            return Ok(Some(Tuned {
                netlist,
                slack: f64::MAX,
            }));
        }
        let limits = Spec {
            max_loss_db: None,
            ..*spec
        }
        .limits();
        let goals: Vec<Goal> = limits
            .into_iter()
            .map(Goal::from)
            .chain(guides(spec, &netlist))
            .collect();
        let parts = 0..netlist.components.len();
        let free: Vec<Free> = parts
            .map(|part| Free::within(&netlist, part, FARTHEST_MOVE))
            .collect();
        let (found, _) = Tuner::new(&goals, &netlist, vec![1.0]).settle(
            &netlist,
            &free,
            FIRST_TUNING,
            control,
        )?;
        best = best
            .filter(|best| best.slack >= found.slack)
            .or(Some(found));
        if best
            .as_ref()
            .is_some_and(|best| best.slack >= FIRST_TUNING.enough)
        {
            break;
        }
    }
    control.check()?;
    Ok(best)
}

/// The least order of one family that meets the limits with ideal parts, and `extra` more.
fn of_family(
    spec: &Spec,
    family: Family,
    extra: usize,
    control: &Control,
) -> Result<Vec<(Structure, Netlist)>, Cancelled> {
    let least = if family == Family::Mask { 3 } else { 1 };
    let orders = spec
        .order
        .map_or(least..=bounds::ORDER.most as usize, |order| {
            order.max(least)..=order
        });
    let mut found = Vec::new();
    for structure in orders.map(|order| Structure { family, order }) {
        let usable = tuned(spec, structure, control)?
            .filter(|tuned| tuned.slack > LEAST_SLACK || spec.order.is_some());
        let is_safe = usable
            .as_ref()
            .is_some_and(|tuned| tuned.slack > -LEAST_SLACK);
        found.extend(usable.map(|tuned| (structure, tuned.netlist)));
        if found.len() > extra && is_safe {
            break;
        }
    }
    Ok(found)
}

fn starts(
    spec: &Spec,
    extra: usize,
    control: &Control,
) -> Result<Vec<(Structure, Netlist)>, DesignError> {
    let families: &[Family] = match spec.isolation_db {
        Some(_) => &[Family::Chebyshev, Family::Mask],
        None => &[Family::Butterworth],
    };
    let found: Vec<Vec<_>> = families
        .par_iter()
        .map(|&family| of_family(spec, family, extra, control))
        .collect::<Result<_, _>>()?;
    let found = found.concat();
    if found.is_empty() {
        let gap = if spec.is_contiguous() {
            "raise stop_ratio"
        } else {
            "widen the gap between low_to and high_from"
        };
        return Err(DesignError::unreachable(format!(
            "no arms of up to order {} were found that meet the limits; {gap}, or ask for less isolation or return_loss",
            spec.order.unwrap_or(bounds::ORDER.most as usize)
        )));
    }
    Ok(found)
}

/// The best circuit in one way of building. Without one, the last try says why, and the others nothing.
fn built(
    spec: &Spec,
    starts: &[(Structure, Netlist)],
    construction: &Construction,
    is_last_try: bool,
    control: &Control,
) -> Result<Option<Built<Structure>>, DesignError> {
    let catalogue = || {
        construction
            .inductors
            .catalogue
            .iter()
            .chain(&construction.capacitors.catalogue)
    };
    let known = |limits: &[Limit]| {
        within_data(limits, None, catalogue())
            .map_err(|reason| DesignError::invalid("parts_folder", reason))
    };
    let limits = known(&spec.limits())?;
    let unjudged = if spec.max_loss_db.is_none() {
        known(&spec.loss_limits(0.0))?
    } else {
        Vec::new()
    };
    let candidates: Vec<Candidate<Structure>> = (starts.iter())
        .map(|(structure, netlist)| Candidate {
            structure: *structure,
            guides: guides(
                spec,
                &construction.equipped(netlist).with_parasitics_scaled(0.0),
            ),
            netlist: netlist.clone(),
        })
        .collect();
    let mut job = Job::new(&limits, &unjudged, construction, control);
    if spec.isolation_db.is_none() && construction.is_ideal() {
        // Tuning could only spoil the exact pair.
        let (structure, netlist) = starts[0].clone();
        return Ok(Some(Built::exactly(structure, netlist, &limits)));
    }
    job.may_simplify = spec.order.is_none();
    let nearest = match job.best(&candidates)? {
        Ok(built) => return Ok(Some(built)),
        Err(_) if !is_last_try => return Ok(None),
        Err(nearest) => nearest,
    };
    // A size that the user fixed is shown however it does.
    job.is_wanted_anyway = spec.order.is_some();
    if job.is_wanted_anyway
        && let Ok(built) = job.realise(&candidates[nearest.unwrap_or(0)])?
    {
        return Ok(Some(built));
    }
    let reason = obstacle(&job, &candidates, nearest, None)?;
    Err(DesignError::unreachable(format!(
        "no diplexer that can be built meets the limits: {reason}"
    )))
}

/// The specifications to judge by, the widest first.
fn spans(asked: &Spec, construction: &Construction) -> Vec<Spec> {
    if asked.high_hz.1.is_finite() || !construction.has_parasitics() {
        return vec![*asked];
    }
    let [_, (own_from_hz, _)] = asked.own_bands_hz();
    REACHES
        .map(|reach| Spec {
            high_hz: (asked.high_hz.0, reach * own_from_hz),
            ..*asked
        })
        .to_vec()
}

pub(crate) fn design(
    asked: &Spec,
    request: &Request,
    control: &Control,
) -> Result<Design, DesignError> {
    asked.check()?;
    // The high band decides how small the parts must be.
    let ways = request.constructions(asked.high_hz.0);
    let spans = spans(asked, &ways[0]);
    let extra = if ways[0].is_ideal() { 0 } else { EXTRA_ORDERS };
    for (tried, spec) in spans.iter().enumerate() {
        let starts = starts(spec, extra, control)?;
        for (way, construction) in ways.iter().enumerate() {
            let is_last_try = tried + 1 == spans.len() && way + 1 == ways.len();
            if let Some(built) = built(spec, &starts, construction, is_last_try, control)? {
                return Ok(Design {
                    built,
                    construction: construction.clone(),
                    spec: *spec,
                    is_cut_short: tried > 0,
                });
            }
        }
    }
    Err(DesignError::unreachable(
        "no diplexer that can be built meets the limits; relax them",
    ))
}
