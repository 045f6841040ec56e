//! A finished design, judged by analysing its parts.

use super::ladder::Circuit;
use super::search::{Found, smallest};
use super::sizing::{design_by_half_power_edges, enlarged_for_losses, sized_for_coupling};
use super::validation::validate;
use super::{Band, Error, Family, PassLimit, Roots, Spec, Topology, bounds, real};
use crate::analysis::{
    Finding, LadderResponse, Limit, judge_all, least_return_loss_db, least_stop_margin_db,
};
use crate::circuit::ladder::Ladder;
use crate::numeric::{Control, DesignError};
use crate::units::HERTZ;

/// A ladder, and how it stands against the specification.
#[derive(Debug, Clone)]
pub struct Design {
    pub(crate) ladder: Ladder,
    /// The band across which the pass-band limits are judged.
    pub(crate) band: Band,
    pub(crate) response: LadderResponse,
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
        least_stop_margin_db(&self.findings)
    }
}

/// Refuses an end of judging that lies below the start of a band without an upper edge.
pub(crate) fn check_up_to(
    up_to_hz: Option<f64>,
    mut bands_hz: impl Iterator<Item = (f64, f64)>,
) -> Result<(), DesignError> {
    let Some(up_to_hz) = up_to_hz else {
        return Ok(());
    };
    match bands_hz.find(|&(from_hz, to_hz)| to_hz.is_infinite() && up_to_hz <= from_hz) {
        Some((from_hz, _)) => Err(bounds::UP_TO.refuse(
            up_to_hz,
            &format!(
                "is not above the band that starts at {}; raise it",
                HERTZ.show(from_hz)
            ),
        )),
        None => Ok(()),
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
    let open_ended = spec
        .band
        .pass_bands()
        .into_iter()
        .chain(spec.stops.iter().map(|stop| (stop.from_hz, stop.to_hz)));
    check_up_to(spec.up_to_hz, open_ended)?;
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

/// The pass-band limits, then those of the stop bands.
pub(super) fn limits(spec: &Spec, origin: &Origin) -> Vec<Limit> {
    let is_lossy = spec.parts.is_lossy();
    let flat_loss_db = origin.flat_loss_db.max(spec.unit_gain_db());
    let pass_bands = spec.band.pass_bands();
    let mut all = Vec::new();
    for &band_hz in &pass_bands {
        all.extend(match spec.limit() {
            PassLimit::ReturnLossDb(level_db) => Some(Limit::return_loss(band_hz, level_db)),
            // Lossy parts round the edges off; `max_loss` then says how much of that is acceptable.
            PassLimit::RippleDb(_)
                if is_lossy && spec.max_loss_db.is_some() && !spec.parts.predistort =>
            {
                None
            }
            PassLimit::RippleDb(level_db) if is_lossy || origin.flat_loss_db > 0.0 => {
                Some(Limit::ripple(band_hz, level_db))
            }
            PassLimit::RippleDb(level_db) => Some(Limit::insertion_loss(band_hz, level_db)),
        });
    }
    for &band_hz in &pass_bands {
        all.extend(
            spec.max_loss_db
                .map(|level_db| Limit::insertion_loss(band_hz, level_db + spec.unit_gain_db())),
        );
    }
    all.extend(spec.stops.iter().map(|stop| stop.limit(flat_loss_db)));
    if let (true, Some(edge), Some(floor_db)) =
        (spec.stops.is_empty(), origin.stop_edge, spec.stop_loss_db)
    {
        // No edge was asked for, so the floor is judged from a little beyond where it falls.
        let bands = spec.band.beyond(edge + 0.1 * (edge - 1.0)).into_iter();
        all.extend(
            bands.map(|band_hz| Limit::attenuation(band_hz, floor_db + origin.flat_loss_db)),
        );
    }
    let judged = all.into_iter().map(|limit| limit.up_to(spec.up_to_hz));
    judged
        .filter(|limit| limit.from_hz <= limit.to_hz)
        .collect()
}

pub(super) fn finish(spec: &Spec, found: Found, control: &Control) -> Result<Design, DesignError> {
    let mut origin = origin(spec, &found);
    let limits = limits(spec, &origin);
    let (ladder, changes) = real::realise(spec, &found.circuit, &limits, control)?;
    control.check()?;
    let response = LadderResponse::of(&ladder, &found.circuit.natural_hz);
    let findings = judge_all(&limits, &response);
    let return_loss_db = least_return_loss_db(&response, &findings, &spec.judged_pass_bands());
    let is_sound = ladder
        .parts
        .iter()
        .all(|part| part.value > 0.0 && part.value.is_normal())
        && findings.iter().all(|finding| finding.margin.is_finite())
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
    if !changes.left_out.is_empty() && response.modes.are_located {
        origin.degree = response.modes.natural_hz.len();
    }
    Ok(Design {
        band: spec.band,
        ladder,
        response,
        findings,
        return_loss_db,
        origin,
        changes,
    })
}
