//! The ideal circuits that a built filter may start from: ladders of the least size and the next few,
//! from either arm, and coupled resonators at the impedances that suit the parts.

use std::f64::consts::TAU;
use std::sync::Arc;

use rayon::prelude::*;

use super::approximation::{Shape, Size, shapes};
use super::ladder::{Coupling, Couplings, Ends, Form};
use super::search::smallest;
use super::{Band, Design, Family, Openness, Spec, Structure, Topology};
use crate::analysis::tuner::Goal;
use crate::analysis::{CircuitResponse, Limit, Path, Response};
use crate::circuit::component::Kind;
use crate::circuit::ladder::Position;
use crate::circuit::netlist::Netlist;
use crate::numeric::Control;
use crate::numeric::search::log_grid;
use crate::synthesis::lumped::build::{Candidate, Construction};

/// Parasitics and losses seldom call for more inductors than this beyond those of the ideal filter.
const MOST_EXTRA_INDUCTORS: usize = 2;
/// A size below the least is tried if it falls short by less than this, since parasitics add notches.
const WITHIN_REACH_DB: f64 = 4.0;
/// Coupling makes one skirt steeper than the prototype's, by up to about this much.
const COUPLING_GAINS_DB: f64 = 12.0;
/// Beyond this width, as a share of the centre, the formulas for coupled resonators are no start.
const WIDEST_COUPLED: f64 = 0.45;
/// A candidate with a part this many times out of range is not worth tuning.
const FARTHEST_OUT_OF_RANGE: f64 = 12.0;
/// The forms in the order of how well they are known, which breaks ties.
const FORMS: [(Coupling, Ends); 7] = [
    (Coupling::Top, Ends::Matched),
    (Coupling::Top, Ends::Tapped),
    (Coupling::Top, Ends::Direct),
    (Coupling::Shunt, Ends::Matched),
    (Coupling::Shunt, Ends::Direct),
    (Coupling::Inductive, Ends::Matched),
    (Coupling::Inductive, Ends::Tapped),
];

/// What the candidates are made for.
pub(super) struct Brief<'a> {
    /// With the band of the ideal design, and ideal parts.
    pub spec: &'a Spec,
    pub ideal: &'a Design,
    pub openness: &'a Openness,
    pub construction: &'a Construction,
    /// The edges were given at half power, and must stay there.
    pub holds_edges: bool,
    pub control: &'a Control,
}

/// The ratio by which a circuit's worst part lies outside the range that can be had.
fn out_of_range(netlist: &Netlist, construction: &Construction) -> f64 {
    let ratios = netlist.components.iter().filter_map(|part| {
        let stock = construction.stock(part.kind)?;
        Some((stock.least / part.value).max(part.value / stock.most))
    });
    ratios.fold(1.0, f64::max)
}

/// How hard a circuit is to build: a sum of squares of what its parasitics do to its parts, of how far
/// it is out of range, and a little of how far its reactances are from the terminations.
fn difficulty(netlist: &Netlist, construction: &Construction) -> f64 {
    const PER_LOG_REACTANCE: f64 = 0.003;
    let omega = TAU * construction.reference_hz;
    let mut sum = out_of_range(netlist, construction).ln().powi(2);
    for part in &netlist.components {
        sum += match part.kind {
            Kind::Inductor => {
                let detuning =
                    omega * omega * part.value * (construction.inductor_f + construction.node_f);
                detuning.powi(2)
                    + PER_LOG_REACTANCE * (omega * part.value / netlist.working_ohm()).ln().powi(2)
            }
            _ => (omega * omega * part.value * construction.capacitor_h).powi(2),
        };
    }
    sum
}

impl Brief<'_> {
    /// Goals that keep a response in its family's shape, where the limits alone would not: without
    /// stop bands the easiest filter is a wire, and the most margin is always had with ripple.
    fn guides(&self, shape: &Shape, netlist: &Netlist) -> Vec<Goal> {
        /// The losses at which a skirt is held, beyond the ripple, and the room that it is given there.
        const SKIRT_DB: [(f64, f64); 2] = [(12.0, 2.0), (30.0, 4.0)];
        const HALF_POWER_DB: (f64, f64) = (3.0, 0.8);
        /// How far the pass band of a family without ripple may stray from its curve, peak to peak.
        const CLOSENESS_DB: f64 = 0.5;
        let (spec, mut guides) = (self.spec, Vec::new());
        let mut levels = if spec.stops.is_empty() {
            SKIRT_DB.to_vec()
        } else {
            Vec::new()
        };
        levels
            .iter_mut()
            .for_each(|(level_db, _)| *level_db += spec.limit().ripple_db());
        levels.extend(self.holds_edges.then_some(HALF_POWER_DB));
        let own = CircuitResponse::new(netlist.clone());
        for (level_db, room_db) in levels {
            let bands = shape
                .characteristic
                .stop_edge(level_db)
                .map(|edge| shape.band.beyond(edge));
            let edges = bands
                .into_iter()
                .flatten()
                .flat_map(|(from_hz, to_hz)| [from_hz, to_hz]);
            for hz in edges
                .filter(|&hz| hz.is_normal() && spec.up_to_hz.is_none_or(|up_to_hz| hz <= up_to_hz))
            {
                let held_db = own
                    .loss_db(Path::THROUGH, hz)
                    .min(level_db + shape.matching.flat_loss_db() - spec.unit_gain_db());
                guides.push(Goal::guide(Limit::attenuation((hz, hz), held_db - room_db)));
            }
        }
        if !spec.family.has_equal_ripple() {
            let (band, function) = (shape.band, shape.characteristic.clone());
            let template_db =
                Arc::new(move |hz: f64| function.loss_db(band.prototype_omega(hz).powi(2)));
            for band_hz in spec.judged_pass_bands() {
                guides.push(Goal {
                    template_db: Some(template_db.clone()),
                    ..Goal::guide(Limit::ripple(band_hz, CLOSENESS_DB))
                });
            }
        }
        guides
    }

    fn is_sized_by_hand(&self) -> bool {
        self.spec.order.or(self.spec.degree).is_some()
            || self.spec.hand_poles.is_some()
            || self.spec.stops.is_empty()
    }

    /// The degrees or orders to try for a family whose least is `least`.
    fn sizes(&self, family: Family, least: usize) -> Vec<usize> {
        let has_two_edges = self.spec.band.width().is_some();
        let (stride, per_inductor) = match family {
            Family::Mask if has_two_edges => (2, 2),
            _ if has_two_edges => (1, 1),
            _ => (1, 2),
        };
        let first = least.saturating_sub(stride).max(stride);
        (first..=least + MOST_EXTRA_INDUCTORS * per_inductor)
            .step_by(stride)
            .collect()
    }

    /// The specification for one family, with its size left as the user gave it.
    fn of_family(&self, family: Family) -> Spec {
        Spec {
            family,
            topology: Topology::Ladder,
            // Families without ripple are held to their curve, which must then have room of its own.
            balanced: !family.has_equal_ripple(),
            ..self.spec.clone()
        }
    }

    fn least_order(&self, family: Family) -> Option<usize> {
        if family == self.spec.family {
            return self
                .ideal
                .origin
                .order
                .filter(|_| family != Family::Mask)
                .or(Some(self.ideal.degree()));
        }
        let unlimited = self.of_family(family);
        (1..=super::bounds::MOST_ORDER).find(|&degree| {
            !shapes(
                &unlimited,
                Size {
                    degree,
                    parametric: false,
                },
                0.0,
            )
            .is_empty()
        })
    }

    fn ladder_specs(&self, family: Family) -> Vec<Spec> {
        let base = self.of_family(family);
        let sized: Vec<Spec> = match self.least_order(family) {
            _ if self.is_sized_by_hand() => vec![base],
            least => (least
                .into_iter()
                .flat_map(|least| self.sizes(family, least)))
            .map(|size| match family {
                Family::Mask => Spec {
                    degree: Some(size),
                    ..base.clone()
                },
                _ => Spec {
                    order: Some(size),
                    ..base.clone()
                },
            })
            .collect(),
        };
        let arms = self
            .spec
            .first
            .map_or(vec![Position::Shunt, Position::Series], |arm| vec![arm]);
        let mut specs = Vec::new();
        for spec in sized {
            specs.extend(arms.iter().map(|&arm| Spec {
                first: Some(arm),
                ..spec.clone()
            }));
            if spec.is_zigzag() && !spec.parametric && !self.is_sized_by_hand() {
                specs.push(Spec {
                    parametric: true,
                    ..spec
                });
            }
        }
        specs
    }

    fn ladder(&self, spec: &Spec) -> Option<Candidate<Structure>> {
        let circuit = smallest(spec, self.control).ok()?.circuit;
        if circuit.shape.margin_db < -WITHIN_REACH_DB && !self.is_sized_by_hand() {
            return None;
        }
        let netlist = self.spec.wired(circuit.ladder.netlist());
        let structure = Structure {
            family: spec.family,
            degree: circuit.natural_hz.len(),
            order: (!spec.is_zigzag()).then(|| circuit.shape.characteristic.degree()),
            first: spec.first,
            is_parametric: circuit.shape.characteristic.is_parametric(),
            form: None,
            all_pass_sections: 0,
        };
        Some(Candidate {
            structure,
            guides: self.guides(&circuit.shape, &netlist),
            netlist,
        })
    }

    /// The easiest circuit of one form, and the easiest at a clearly different impedance.
    fn easiest(&self, couplings: &Couplings, form: Form) -> Vec<Netlist> {
        /// From a fiftieth of the source to a hundred times it, in steps of a fifth.
        const REACTANCES: (f64, f64, usize) = (0.02, 100.0, 48);
        const CLEARLY_DIFFERENT: f64 = 1.9;
        let (source_ohm, center_hz) = (self.spec.source_ohm, self.spec.band.reference_hz());
        let reactances: Vec<f64> = match self.openness.resonator_h {
            _ if form.ends == Ends::Direct => vec![1.0],
            Some(henries) => vec![TAU * center_hz * henries / source_ohm],
            None => log_grid(REACTANCES.0, REACTANCES.1, REACTANCES.2).collect(),
        };
        let mut ranked: Vec<(f64, f64, Netlist)> = (reactances.into_iter())
            .filter_map(|reactance| {
                let netlist = self
                    .spec
                    .wired(couplings.netlist(form, reactance, source_ohm, center_hz)?);
                Some((difficulty(&netlist, self.construction), reactance, netlist))
            })
            .collect();
        ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut ranked = ranked.into_iter();
        let Some((_, best, easiest)) = ranked.next() else {
            return Vec::new();
        };
        let other =
            ranked.find(|(_, reactance, _)| (reactance / best).ln().abs() > CLEARLY_DIFFERENT.ln());
        let other = other.filter(|_| form.coupling != Coupling::Inductive);
        [easiest]
            .into_iter()
            .chain(other.map(|(.., netlist)| netlist))
            .collect()
    }

    fn resonators(&self, family: Family, order: usize) -> Vec<Candidate<Structure>> {
        let floor_db = if self.is_sized_by_hand() {
            f64::NEG_INFINITY
        } else {
            -COUPLING_GAINS_DB
        };
        let spec = Spec {
            topology: Topology::Coupled { coil_h: None },
            ..self.of_family(family)
        };
        let shapes = shapes(
            &spec,
            Size {
                degree: order,
                parametric: false,
            },
            floor_db,
        );
        let Some((shape, Ok((couplings, _)))) = shapes
            .first()
            .map(|shape| (shape, Couplings::of(shape, spec.load_ratio(), self.control)))
        else {
            return Vec::new();
        };
        let mut candidates = Vec::new();
        for form in FORMS.map(|(coupling, ends)| Form { coupling, ends }) {
            let structure = Structure {
                family,
                degree: 2 * order,
                order: Some(order),
                first: None,
                is_parametric: false,
                form: Some(form),
                all_pass_sections: 0,
            };
            if self.openness.allows(form) {
                let netlists = self.easiest(&couplings, form).into_iter();
                candidates.extend(netlists.map(|netlist| Candidate {
                    structure,
                    guides: self.guides(shape, &netlist),
                    netlist,
                }));
            }
        }
        candidates
    }

    /// The all-pole family that coupled resonators would follow, with the numbers of them to try.
    fn resonator_orders(&self) -> Vec<(Family, usize)> {
        let spec = self.spec;
        let family = if spec.family == Family::Mask {
            Family::Chebyshev
        } else {
            spec.family
        };
        let is_narrow = spec
            .band
            .width()
            .is_some_and(|width| width < WIDEST_COUPLED);
        let is_allowed = match self.openness.is_coupled {
            Some(is_coupled) => is_coupled,
            None => {
                is_narrow
                    && spec.unit_gain_db() == 0.0
                    && spec.first.is_none()
                    && spec.degree.is_none()
                    && spec.hand_poles.is_none()
            }
        };
        if !is_allowed || !matches!(spec.band, Band::Pass { .. }) || family.has_stop_floor() {
            return Vec::new();
        }
        let orders = match (spec.order, spec.degree) {
            (Some(order), _) => vec![order],
            (_, Some(degree)) => vec![degree.div_ceil(2)],
            _ => self
                .least_order(family)
                .map_or(Vec::new(), |least| self.sizes(family, least)),
        };
        orders.into_iter().map(|order| (family, order)).collect()
    }

    /// Every candidate, the easier to build first.
    pub fn candidates(&self) -> Vec<Candidate<Structure>> {
        let mut specs = Vec::new();
        if self.openness.is_coupled != Some(true) {
            specs = self.ladder_specs(self.spec.family);
            if self.spec.family == Family::Mask && !self.is_sized_by_hand() {
                specs.extend(self.ladder_specs(Family::Chebyshev));
            }
        }
        let mut all: Vec<Candidate<Structure>> = specs
            .par_iter()
            .filter_map(|spec| self.ladder(spec))
            .collect();
        let orders = self.resonator_orders();
        all.par_extend(
            orders
                .par_iter()
                .flat_map_iter(|&(family, order)| self.resonators(family, order)),
        );
        let mut ranked: Vec<(f64, Candidate<Structure>)> = all
            .into_iter()
            .map(|candidate| (difficulty(&candidate.netlist, self.construction), candidate))
            .collect();
        ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
        ranked.dedup_by(|one, other| one.1.netlist == other.1.netlist);
        // The easiest stays whatever it is like, so that there is something to explain a refusal by.
        let is_worth_tuning = |place: usize, netlist: &Netlist| {
            place == 0 || out_of_range(netlist, self.construction) < FARTHEST_OUT_OF_RANGE
        };
        let ranked = ranked
            .into_iter()
            .map(|(_, candidate)| candidate)
            .enumerate();
        ranked
            .filter(|(place, candidate)| is_worth_tuning(*place, &candidate.netlist))
            .map(|(_, candidate)| candidate)
            .collect()
    }
}
