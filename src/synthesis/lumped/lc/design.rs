//! A finished design, judged by analysing its parts.

use super::ladder::Circuit;
use super::search::{Found, smallest};
use super::sizing::{design_by_half_power_edges, enlarged_for_losses, sized_for_coupling};
use super::validation::validate;
use super::{Band, Error, Family, PassLimit, Roots, Spec, Topology, real};
use crate::analysis::mask::{Demand, Finding, Requirement, Survey};
use crate::circuit::ladder::Ladder;
use crate::numeric::{Control, DesignError};

/// A ladder, and how it stands against the specification.
#[derive(Debug, Clone)]
pub struct Design {
    pub(crate) ladder: Ladder,
    /// The band across which the pass-band limits are judged.
    pub(crate) band: Band,
    pub(crate) survey: Survey,
    /// The pass-band limits, then one for each stop band.
    pub(crate) findings: Vec<Finding>,
    pub(crate) return_loss_db: f64,
    pub(crate) origin: Origin,
    pub(crate) changes: real::Changes,
}

/// The ideal response behind a design.
#[derive(Debug, Clone)]
pub(crate) struct Origin {
    pub degree: usize,
    /// Of the low-pass prototype, if there is one.
    pub order: Option<usize>,
    pub roots: Roots,
    /// What unequal terminations cost at every frequency.
    pub flat_loss_db: f64,
    /// An even order had its lowest reflection zero moved to DC.
    pub moved_reflection_zero: bool,
    /// An even order had its highest attenuation pole moved to infinity.
    pub moved_pole: bool,
    pub is_parametric: bool,
    /// The smaller degree or order that met the mask but gave no ladder.
    pub passed_over: Option<usize>,
    /// Where the floor of an elliptic or inverse Chebyshev stop band is first reached, in the prototype.
    pub stop_edge: Option<f64>,
}

impl Design {
    /// The circuit to build.
    pub fn ladder(&self) -> &Ladder {
        &self.ladder
    }

    /// The number of natural frequencies.
    pub fn degree(&self) -> usize {
        self.origin.degree
    }

    /// Whether the listed parts keep every limit, across whole bands.
    pub fn meets_spec(&self) -> bool {
        self.findings.iter().all(Finding::is_met)
    }

    /// The least return loss in the pass band.
    pub fn return_loss_db(&self) -> f64 {
        self.return_loss_db
    }

    /// The least margin of any stop band, negative if one is missed. `None` without stop bands.
    /// The flat loss of unequal terminations does not count towards it.
    pub fn margin_db(&self) -> Option<f64> {
        let stops = self
            .findings
            .iter()
            .filter(|finding| finding.requirement.demand == Demand::LeastLoss);
        stops
            .map(|finding| {
                if finding.margin_db.abs() <= finding.rounding_db() {
                    0.0
                } else {
                    finding.margin_db
                }
            })
            .reduce(f64::min)
    }
}

/// Designs the filter. A design whose size was fixed, or whose parts are lossy, may miss the
/// specification: ask [`Design::meets_spec`].
///
/// # Errors
///
/// If the specification contradicts itself, or no ladder of positive parts can be had.
pub fn design(spec: &Spec) -> Result<Design, Error> {
    design_with(spec, &Control::default()).map_err(Error)
}

pub(crate) fn design_with(spec: &Spec, control: &Control) -> Result<Design, DesignError> {
    validate(spec)?;
    if spec.has_half_power_edges && spec.pass_limit.is_some() {
        return design_by_half_power_edges(spec, control);
    }
    let found = match spec.topology {
        Topology::Coupled { .. } if !spec.stops.is_empty() => {
            smallest(&sized_for_coupling(spec, control)?, control)?
        }
        _ => smallest(spec, control)?,
    };
    let design = finish(spec, found, control)?;
    Ok(enlarged_for_losses(spec, &design, control)?.unwrap_or(design))
}

fn origin(
    spec: &Spec,
    Found {
        circuit,
        passed_over,
    }: &Found,
) -> Origin {
    let Circuit {
        shape,
        roots,
        natural_hz,
        ..
    } = circuit;
    let order = shape.characteristic.degree();
    let is_even_prototype = !spec.is_zigzag() && order.is_multiple_of(2);
    let floor_db = spec.stop_loss_db.filter(|_| spec.family.has_stop_floor());
    Origin {
        degree: natural_hz.len()
            + if spec.topology == Topology::Ladder {
                0
            } else {
                2
            },
        order: (!spec.is_zigzag()).then_some(order),
        roots: roots.clone(),
        flat_loss_db: shape.matching.flat_loss_db(),
        moved_reflection_zero: is_even_prototype
            && spec.family.has_equal_ripple()
            && !shape.matching.peak_at_dc,
        moved_pole: is_even_prototype && spec.family.has_stop_floor(),
        is_parametric: shape.characteristic.is_parametric(),
        passed_over: *passed_over,
        stop_edge: floor_db.and_then(|floor_db| shape.characteristic.stop_edge(floor_db)),
    }
}

/// The limits on the transducer loss and the return loss. The flat loss of unequal terminations is in
/// the pass band too and rejects nothing, so the stop bands count from it.
fn requirements(spec: &Spec, origin: &Origin) -> Vec<Requirement> {
    let is_lossy = spec.parts.is_lossy();
    let limit = match spec.limit() {
        PassLimit::ReturnLossDb(level_db) => Some((Demand::LeastReturnLoss, level_db)),
        // Lossy parts round the edges off; `max_loss` then says how much of that is acceptable.
        PassLimit::RippleDb(_)
            if is_lossy && spec.max_loss_db.is_some() && !spec.parts.predistort =>
        {
            None
        }
        PassLimit::RippleDb(level_db) if is_lossy || origin.flat_loss_db > 0.0 => {
            Some((Demand::MostRipple, level_db))
        }
        PassLimit::RippleDb(level_db) => Some((Demand::MostLoss, level_db)),
    };
    let across = |bands: Vec<(f64, f64)>, (demand, level_db)| {
        bands.into_iter().map(move |(from_hz, to_hz)| Requirement {
            demand,
            from_hz,
            to_hz,
            level_db,
        })
    };
    let limits = limit.into_iter().chain(
        spec.max_loss_db
            .map(|level_db| (Demand::MostLoss, level_db)),
    );
    let mut all: Vec<Requirement> = limits
        .flat_map(|limit| across(spec.band.pass_bands(), limit))
        .collect();
    all.extend(spec.stops.iter().flat_map(|stop| {
        across(
            vec![(stop.from_hz, stop.to_hz)],
            (Demand::LeastLoss, stop.loss_db + origin.flat_loss_db),
        )
    }));
    if let (true, Some(edge), Some(floor_db)) =
        (spec.stops.is_empty(), origin.stop_edge, spec.stop_loss_db)
    {
        // No edge was asked for, so the floor is judged from a little beyond where it falls.
        all.extend(across(
            spec.band.beyond(edge + 0.1 * (edge - 1.0)),
            (Demand::LeastLoss, floor_db + origin.flat_loss_db),
        ));
    }
    all
}

pub(super) fn finish(spec: &Spec, found: Found, control: &Control) -> Result<Design, DesignError> {
    let mut origin = origin(spec, &found);
    let requirements = requirements(spec, &origin);
    let (ladder, changes) = real::realise(spec, &found.circuit, &requirements, control)?;
    control.check()?;
    let survey = Survey::of(&ladder, &found.circuit.natural_hz);
    let findings: Vec<Finding> = requirements
        .iter()
        .map(|&requirement| survey.check(requirement))
        .collect();
    let return_loss_of = |(from_hz, to_hz): (f64, f64)| {
        let is_known = |finding: &&Finding| {
            finding.requirement.demand == Demand::LeastReturnLoss
                && finding.requirement.from_hz == from_hz
        };
        let known = findings
            .iter()
            .find(is_known)
            .map(|finding| finding.requirement.level_db + finding.margin_db);
        known.unwrap_or_else(|| survey.least_return_loss(from_hz, to_hz).value)
    };
    let return_loss_db = spec
        .band
        .pass_bands()
        .into_iter()
        .map(return_loss_of)
        .fold(f64::INFINITY, f64::min);
    let is_sound = ladder
        .parts
        .iter()
        .all(|part| part.value > 0.0 && part.value.is_normal())
        && findings.iter().all(|finding| finding.margin_db.is_finite())
        && return_loss_db.is_finite();
    if !is_sound {
        let family = if spec.family == Family::Mask {
            "mask"
        } else {
            "order"
        };
        return Err(DesignError::Unreachable(format!(
            "the part values are too extreme to analyse; bring the {family}, edges and terminations nearer to usual values"
        )));
    }
    if !changes.left_out.is_empty() && survey.modes.are_located {
        origin.degree = survey.modes.natural_hz.len();
    }
    Ok(Design {
        band: spec.band,
        ladder,
        survey,
        findings,
        return_loss_db,
        origin,
        changes,
    })
}
