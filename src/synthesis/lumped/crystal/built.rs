//! From the lossless ladder to the parts that are listed, and the limits that they are judged by.

use std::sync::Arc;

use super::band::EDGE_DB;
use super::ladder::{Ladder, Plan};
use super::{PassBand, Quartz, Spec};
use crate::analysis::tuner::Goal;
use crate::analysis::{CircuitResponse, Limit, Path, Response, pass_loss_db};
use crate::circuit::netlist::Netlist;
use crate::numeric::{Control, DesignError};
use crate::synthesis::lumped::build::{Construction, Request, judged_span_hz, retune};
use crate::synthesis::lumped::lc::check_up_to;
use crate::units::HERTZ;

/// The ripple of the listed parts may be this much more than was asked for, since no standard values
/// give it exactly.
pub(crate) const RIPPLE_ALLOWANCE_DB: f64 = 0.1;
/// A built copy may have each edge this share of the width out of place, and this much more variation
/// across the flat part of its band.
const COPY_EDGE_SHARE: f64 = 0.05;
const COPY_RIPPLE_DB: f64 = 0.5;
/// Its skirts are watched for this many widths from the band.
const SKIRT_WIDTHS: f64 = 2.0;
/// The width is refined until it is this near, as a share, which usually takes three rounds.
const WIDTH_ACCURACY: f64 = 1e-5;
const MOST_ROUNDS: usize = 30;
/// The slack at which tuning to the pattern stops: nine tenths of what a perfect copy of it has.
const CLOSE_SLACK: f64 = 7.8;
/// Where standard values miss, they are chosen again for a width this many tolerances off.
const OTHER_AIMS: [f64; 4] = [0.4, -0.4, 0.8, -0.8];

pub(crate) struct Design {
    /// With its losses and parasitics.
    pub netlist: Netlist,
    pub construction: Construction,
    /// The ladder's own termination, before any matching.
    pub impedance_ohm: f64,
    pub widest_hz: f64,
    /// From the source to the load: each crystal, with its place among those given.
    pub crystals: Vec<(usize, Quartz)>,
    pub band: PassBand,
    /// Where the response is within its ripple, less what a copy's edges may move.
    pub flat_hz: (f64, f64),
    /// What a built copy must meet.
    pub limits: Vec<Limit>,
    /// Where the judging of a stop band without an upper edge ends.
    pub up_to_hz: Option<f64>,
}

/// A ladder with exact values, which has the width that was asked for.
struct Pattern {
    ladder: Ladder,
    band: PassBand,
    response: Arc<CircuitResponse>,
    flat_hz: (f64, f64),
}

fn too_narrow(spec: &Spec, plan: &Plan) -> DesignError {
    let widths = plan
        .crystals
        .iter()
        .filter_map(|crystal| Some(crystal.series_hz / crystal.q()?));
    let own_hz = widths.fold(0.0, f64::max);
    let [lowest_hz, highest_hz, _] = plan.resonances_hz();
    DesignError::unreachable(if own_hz > 0.1 * spec.bandwidth_hz {
        format!(
            "the crystals' loss alone makes each resonance {} wide, which is too much for this band; \
             raise bandwidth, or take crystals of a higher Q",
            HERTZ.print(own_hz, 3)
        )
    } else {
        format!(
            "this band does not fit below the parallel resonances of crystals that lie {} apart; \
             lower bandwidth, or take crystals that are closer together",
            HERTZ.print(highest_hz - lowest_hz, 3)
        )
    })
}

/// Designs for a width, measures what the crystals' losses leave of it, and corrects for that.
fn refined(spec: &Spec, plan: &Plan, control: &Control) -> Result<Pattern, DesignError> {
    let (mut design_hz, mut nearest) = (spec.bandwidth_hz, None::<(f64, Pattern)>);
    for _ in 0..MOST_ROUNDS {
        control.check()?;
        let Some(ladder) = plan.ladder(design_hz) else {
            break;
        };
        let response = Arc::new(CircuitResponse::new(ladder.netlist.clone()));
        let Some(band) = PassBand::of(&*response, ladder.edges_hz) else {
            break;
        };
        let ratio = spec.bandwidth_hz / band.width_hz();
        let error = (ratio - 1.0).abs();
        if nearest.as_ref().is_none_or(|(least, _)| error < *least) {
            // The upper skirt is the steeper, so this is inside the ripple band on that side too.
            let inset = (0.5 * (1.0 - plan.flat_share) + COPY_EDGE_SHARE).min(0.45);
            nearest = Some((
                error,
                Pattern {
                    flat_hz: band.widened(-inset),
                    ladder,
                    band,
                    response,
                },
            ));
        }
        if error < WIDTH_ACCURACY {
            break;
        }
        design_hz *= ratio;
    }
    let usable = nearest.filter(|(error, _)| *error <= spec.bandwidth_tolerance);
    usable
        .map(|(_, pattern)| pattern)
        .ok_or_else(|| too_narrow(spec, plan))
}

impl Pattern {
    /// Goals that hold a circuit to this one's curve: closely enough at the edges to keep the width, and
    /// between them to keep the ripple.
    fn goals(&self, bandwidth_tolerance: f64) -> Vec<Goal> {
        let response = Arc::clone(&self.response);
        let template_db = Arc::new(move |hz: f64| response.loss_db(Path::THROUGH, hz));
        // Each edge may use half of the tolerance, less a tenth for the least loss to move.
        let (lower_hz, upper_hz) = self.band.widened(-0.45 * bandwidth_tolerance);
        let inside_db = template_db(lower_hz).max(template_db(upper_hz));
        let at_edges_db = self.band.least_db + EDGE_DB - inside_db;
        let limits = [
            Limit::ripple(self.band.edges_hz, at_edges_db),
            Limit::ripple(self.flat_hz, RIPPLE_ALLOWANCE_DB),
        ];
        limits
            .map(|limit| Goal {
                template_db: Some(template_db.clone()),
                ..Goal::guide(limit)
            })
            .to_vec()
    }

    /// The parts that come nearest to it when they are built in this way.
    fn realised(
        &self,
        spec: &Spec,
        request: &Request,
        construction: &Construction,
        control: &Control,
    ) -> Result<Netlist, DesignError> {
        let netlist = construction.equipped(&self.ladder.netlist);
        let parts = netlist.components.iter().enumerate();
        let stocked =
            parts.filter_map(|(place, part)| Some((place, part, construction.stock(part.kind)?)));
        let is_as_designed = stocked
            .clone()
            .all(|(_, part, stock)| !stock.is_discrete() && stock.holds(part.value));
        if is_as_designed && netlist == self.ladder.netlist {
            return Ok(netlist);
        }
        // The goals are on the nominal parts, and far closer than any copy can keep to.
        let mut exact = request.clone();
        (
            exact.parasitic_tolerance,
            exact.inductors.tolerance,
            exact.capacitors.tolerance,
        ) = (Some(0.0), Some(0.0), Some(0.0));
        let exact = exact
            .constructions(construction.reference_hz)
            .swap_remove(0);
        let free: Vec<usize> = stocked.map(|(place, ..)| place).collect();
        Ok(retune(
            &netlist,
            &free,
            &self.goals(spec.bandwidth_tolerance),
            &exact,
            CLOSE_SLACK,
            control,
        )?
        .netlist)
    }
}

/// The next tenth of a decibel, so that a limit reads well.
fn rounded_up_db(level_db: f64) -> f64 {
    (10.0 * level_db - 0.1).ceil() / 10.0
}

/// A copy is flat, wide enough and not too wide, each within an allowance around `band`.
fn copy_limits(spec: &Spec, pattern: &Pattern, band: &PassBand) -> Vec<Limit> {
    let (least_db, most_db) = pass_loss_db(&*pattern.response, &[pattern.flat_hz]);
    let (near_hz, far_hz) = (band.widened(COPY_EDGE_SHARE), band.widened(SKIRT_WIDTHS));
    let skirt_db = (10.0 * (band.least_db + EDGE_DB)).floor() / 10.0;
    let mut limits = vec![
        Limit::ripple(
            pattern.flat_hz,
            rounded_up_db(most_db - least_db + COPY_RIPPLE_DB),
        ),
        Limit::ripple(band.widened(-COPY_EDGE_SHARE), EDGE_DB),
        Limit::attenuation((far_hz.0, near_hz.0), skirt_db),
        Limit::attenuation((near_hz.1, far_hz.1), skirt_db),
    ];
    limits.extend(
        spec.max_loss_db
            .map(|most_db| Limit::insertion_loss(pattern.flat_hz, most_db)),
    );
    limits
}

/// Parts that were tuned to a pattern, and their band.
struct Attempt {
    pattern: Pattern,
    netlist: Netlist,
    /// `None` where the parasitics leave none.
    band: Option<PassBand>,
}

impl Attempt {
    fn new(
        spec: &Spec,
        plan: &Plan,
        request: &Request,
        control: &Control,
    ) -> Result<Self, DesignError> {
        let pattern = refined(spec, plan, control)?;
        let construction = request
            .constructions(pattern.band.center_hz())
            .swap_remove(0);
        let netlist = pattern.realised(spec, request, &construction, control)?;
        let band = PassBand::of(
            &CircuitResponse::new(netlist.clone()),
            pattern.ladder.edges_hz,
        );
        Ok(Self {
            pattern,
            netlist,
            band,
        })
    }

    /// The greater of the errors in width and in ripple, each as a share of what is allowed.
    fn error(&self, spec: &Spec) -> f64 {
        self.band.map_or(f64::MAX, |band| {
            let in_width =
                (band.width_hz() / spec.bandwidth_hz - 1.0).abs() / spec.bandwidth_tolerance;
            in_width.max((band.ripple_db - spec.ripple_db) / RIPPLE_ALLOWANCE_DB)
        })
    }

    /// The first that has the width and the ripple, or else the nearest.
    fn best(
        spec: &Spec,
        plan: &Plan,
        request: &Request,
        control: &Control,
    ) -> Result<Self, DesignError> {
        let mut best = Self::new(spec, plan, request, control)?;
        for aim in OTHER_AIMS {
            if best.error(spec) <= 1.0 {
                break;
            }
            let bandwidth_hz = spec.bandwidth_hz * (1.0 + aim * spec.bandwidth_tolerance);
            let other = Self::new(
                &Spec {
                    bandwidth_hz,
                    ..spec.clone()
                },
                plan,
                request,
                control,
            );
            control.check()?;
            best = other
                .ok()
                .filter(|other| other.error(spec) < best.error(spec))
                .unwrap_or(best);
        }
        Ok(best)
    }
}

pub(crate) fn design(
    spec: &Spec,
    request: &Request,
    control: &Control,
) -> Result<Design, DesignError> {
    let plan = Plan::new(spec)?;
    plan.check_width(spec.bandwidth_hz)?;
    let stop_bands_hz = || spec.stops.iter().map(|stop| (stop.from_hz, stop.to_hz));
    check_up_to(spec.up_to_hz, stop_bands_hz())?;
    let Attempt {
        pattern,
        netlist,
        band,
    } = Attempt::best(spec, &plan, request, control)?;
    let center_hz = pattern.band.center_hz();
    let mut construction = request.constructions(center_hz).swap_remove(0);
    construction.crystal_tolerance = spec.frequency_tolerance_hz / center_hz;
    let band = band.ok_or_else(|| {
        DesignError::unreachable(
            "the parts and parasitics given leave no pass band; allow a wider range of capacitors, or leave build out",
        )
    })?;
    let is_open = stop_bands_hz().any(|(_, to_hz)| to_hz.is_infinite());
    let up_to_hz = is_open.then(|| spec.up_to_hz.unwrap_or(judged_span_hz(stop_bands_hz()).1));
    let mut limits = copy_limits(spec, &pattern, &band);
    limits.extend(
        spec.stops
            .iter()
            .map(|stop| stop.limit(0.0).up_to(up_to_hz)),
    );
    Ok(Design {
        netlist,
        construction,
        impedance_ohm: pattern.ladder.impedance_ohm,
        widest_hz: plan.widest_hz(),
        crystals: plan.places.into_iter().zip(plan.crystals).collect(),
        band,
        flat_hz: pattern.flat_hz,
        limits,
        up_to_hz,
    })
}
