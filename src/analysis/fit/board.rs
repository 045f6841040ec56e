//! What is unknown about a built board, and what is likely before it is measured.
//!
//! Every variable is counted in standard deviations from its likeliest value, so that the sum of
//! their squares says how unlikely a board is. First come those of the test set-up, then those that
//! all parts of one kind share, then one for each value, loss and parasitic.

use std::f64::consts::TAU;

use crate::circuit::component::{Component, Kind, Loss};
use crate::circuit::netlist::Netlist;
use crate::circuit::nodal::{Parameter, Solver};

/// The variables of the cable at each port.
pub(super) const DELAYS: [usize; 2] = [0, 1];
pub(super) const CABLE_LOSSES: [usize; 2] = [2, 3];
/// The variable of the analyser's noise floor.
pub(super) const FLOOR: usize = 4;
/// The board's own variables start here.
pub(super) const FIRST_OF_BOARD: usize = 5;
const FIRST_OF_PARTS: usize = 9;

/// A variable that many parts share, with its standard deviation in their logarithms.
#[derive(Debug, Clone, Copy)]
struct Shared(usize, f64);

/// Inductors wound by one hand on one kind of core err the same way.
const WINDING: Shared = Shared(5, 0.07);
const INDUCTOR_LOSS: Shared = Shared(6, 0.6);
const CAPACITOR_LOSS: Shared = Shared(7, 1.0);
const LAYOUT: Shared = Shared(8, 0.3);

/// Standard deviations of the logarithms of single parts.
const INDUCTOR_SPREAD: f64 = 0.09;
const FIXED_PART_SPREAD: f64 = 0.03;
const TRIMMER_SPREAD: f64 = 0.12;
const CRYSTAL_SPREAD: f64 = 3e-5;
const COUPLING_SPREAD: f64 = 0.15;
const LOSS_SPREAD: f64 = 0.25;
const PARASITIC_SPREAD: f64 = 0.3;
/// Small capacitors are sold to a tolerance in farads.
const SMALL_CAPACITOR_SPREAD_F: f64 = 0.05e-12;
/// Where a design takes its parts for lossless.
const USUAL_INDUCTOR_Q: f64 = 150.0;
const USUAL_CAPACITOR_Q: f64 = 3000.0;

/// How a quantity follows its own variable.
#[derive(Debug, Clone, Copy)]
pub(super) enum Prior {
    /// It lies around a stated value, with this standard deviation in its logarithm.
    Around(f64, f64),
    /// The design leaves it out. It is never negative, and likely to be under this.
    UpTo(f64),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Unknown {
    pub parameter: Parameter,
    pub prior: Prior,
    shared: Option<Shared>,
}

/// A circuit with its unknowns.
#[derive(Debug, Clone)]
pub(super) struct Board {
    pub solver: Solver,
    /// Each part's value comes first, in the netlist's order.
    pub unknowns: Vec<Unknown>,
    /// How many of them shape the response enough to matter in a rough search.
    main_unknowns: usize,
}

/// The parasitics of the way that filters are usually built at some frequency.
#[derive(Debug, Clone, Copy)]
pub(super) struct UsualParasitics {
    node_f: f64,
    pub capacitor_h: f64,
    pub inductor_f: f64,
}

impl UsualParasitics {
    /// Leaded parts, large chips and small chips.
    pub fn at(frequency_hz: f64) -> Self {
        let (node_f, capacitor_h, inductor_f) = match frequency_hz {
            ..50e6 => (2e-12, 5e-9, 1e-12),
            50e6..300e6 => (0.8e-12, 1.5e-9, 0.3e-12),
            _ => (0.3e-12, 0.7e-9, 0.1e-12),
        };
        Self {
            node_f,
            capacitor_h,
            inductor_f,
        }
    }
}

impl Unknown {
    /// The quantity, and the slope of its logarithm by its own variable.
    fn at(&self, own: f64, variables: &[f64]) -> (f64, f64) {
        /// Rounds the corner between a ramp and zero.
        const ROUNDING: f64 = 0.1;
        let (value, slope) = match self.prior {
            Prior::Around(value, spread) => (value * (spread * own).exp(), spread),
            Prior::UpTo(usual) => {
                let root = (own * own + ROUNDING).sqrt();
                (0.5 * usual * (own + root), root.recip())
            }
        };
        let shared = self
            .shared
            .map_or(0.0, |Shared(variable, spread)| spread * variables[variable]);
        (value * shared.exp(), slope)
    }
}

impl Board {
    /// `adjustable` are the places of the parts that the builder may have changed.
    pub fn new(design: &Netlist, adjustable: &[usize], band_hz: f64) -> Self {
        let mut netlist = design.clone();
        netlist
            .components
            .iter_mut()
            .for_each(|part| give_loss(part, band_hz));
        let parts = netlist.components.iter().enumerate();
        let mut unknowns: Vec<Unknown> = parts
            .clone()
            .map(|(place, part)| unknown_value(place, part, adjustable.contains(&place)))
            .collect();
        unknowns.extend(
            netlist
                .couplings
                .iter()
                .enumerate()
                .map(|(place, coupling)| Unknown {
                    parameter: Parameter::Coupling(place),
                    prior: Prior::Around(coupling.factor, COUPLING_SPREAD),
                    shared: None,
                }),
        );
        let modelled = parts.filter(|(_, part)| part.data.is_none() && part.kind != Kind::Resistor);
        let (capacitors, others): (Vec<_>, Vec<_>) = modelled
            .clone()
            .partition(|(_, part)| part.kind == Kind::Capacitor);
        unknowns.extend(
            others
                .iter()
                .map(|(place, _)| unknown_loss(*place, INDUCTOR_LOSS)),
        );
        let main_unknowns = unknowns.len();
        unknowns.extend(
            capacitors
                .iter()
                .map(|(place, _)| unknown_loss(*place, CAPACITOR_LOSS)),
        );
        let usual = UsualParasitics::at(band_hz);
        for (place, part) in modelled {
            /// A large winding resonates no lower than about twenty times the frequency that it is made for.
            const SHARE_OF_TUNING_CAPACITANCE: f64 = 0.002;
            let usual = match part.kind {
                Kind::Capacitor => usual.capacitor_h,
                Kind::Inductor => usual
                    .inductor_f
                    .max(SHARE_OF_TUNING_CAPACITANCE / ((TAU * band_hz).powi(2) * part.value)),
                _ => continue,
            };
            unknowns.push(unknown_parasitic(
                Parameter::Parasitic(place),
                part.parasitic,
                usual,
            ));
        }
        for (node, junction) in netlist.nodes.iter().enumerate().skip(1) {
            unknowns.push(unknown_parasitic(
                Parameter::NodeCapacitance(node),
                junction.capacitance_f,
                usual.node_f,
            ));
        }
        Self {
            solver: Solver::new(netlist),
            unknowns,
            main_unknowns,
        }
    }

    /// How many variables a rough search has. Those after them stay as the design states them.
    pub fn main_variables(&self) -> usize {
        FIRST_OF_PARTS + self.main_unknowns
    }

    pub fn variables(&self) -> usize {
        FIRST_OF_PARTS + self.unknowns.len()
    }

    /// The variable of a part's value.
    pub fn variable_of(part: usize) -> usize {
        FIRST_OF_PARTS + part
    }

    pub fn parts(&self) -> &[Component] {
        &self.solver.netlist().components
    }

    pub fn set_prior(&mut self, parameter: Parameter, prior: Prior) {
        for unknown in self
            .unknowns
            .iter_mut()
            .filter(|unknown| unknown.parameter == parameter)
        {
            unknown.prior = prior;
        }
    }

    /// The circuit that the variables stand for.
    pub fn netlist_at(&self, variables: &[f64]) -> Netlist {
        let mut netlist = self.solver.netlist().clone();
        for (unknown, &own) in self.unknowns.iter().zip(&variables[FIRST_OF_PARTS..]) {
            let (value, _) = unknown.at(own, variables);
            match unknown.parameter {
                Parameter::Value(part) => netlist.components[part].value = value,
                Parameter::Loss(part) => {
                    let loss = &mut netlist.components[part].loss;
                    (loss.series, loss.parallel) = (loss.series * value, loss.parallel * value);
                }
                Parameter::Parasitic(part) => netlist.components[part].parasitic = value,
                Parameter::NodeCapacitance(node) => netlist.nodes[node].capacitance_f = value,
                Parameter::Coupling(place) => {
                    netlist.couplings[place].factor = value.clamp(-1.0, 1.0)
                }
            }
        }
        netlist
    }

    /// For each unknown, the variables that move it, with the slope of its logarithm by each.
    pub fn chain_rule(&self, variables: &[f64]) -> Vec<(Parameter, Vec<(usize, f64)>)> {
        let unknowns = self.unknowns.iter().zip(FIRST_OF_PARTS..variables.len());
        let links = unknowns.map(|(unknown, own)| {
            let mut terms = vec![(own, unknown.at(variables[own], variables).1)];
            terms.extend(
                unknown
                    .shared
                    .map(|Shared(variable, spread)| (variable, spread)),
            );
            (unknown.parameter, terms)
        });
        links.collect()
    }
}

fn give_loss(part: &mut Component, band_hz: f64) {
    /// An ordinary fundamental-mode crystal.
    const USUAL_CRYSTAL_Q: f64 = 1e5;
    if part.loss.q().is_none() {
        part.loss = match part.kind {
            Kind::Inductor => Loss::of_skin_effect(USUAL_INDUCTOR_Q, band_hz),
            Kind::Capacitor => Loss::in_series(USUAL_CAPACITOR_Q, band_hz),
            Kind::Crystal { .. } => Loss::in_series(USUAL_CRYSTAL_Q, part.value),
            Kind::Resistor => Loss::default(),
        };
    }
}

fn unknown_value(place: usize, part: &Component, is_adjustable: bool) -> Unknown {
    let spread = match part.kind {
        Kind::Inductor => INDUCTOR_SPREAD,
        Kind::Crystal { .. } => CRYSTAL_SPREAD,
        _ if is_adjustable => TRIMMER_SPREAD,
        Kind::Capacitor => {
            FIXED_PART_SPREAD.hypot((SMALL_CAPACITOR_SPREAD_F / part.value).min(TRIMMER_SPREAD))
        }
        Kind::Resistor => FIXED_PART_SPREAD,
    };
    Unknown {
        parameter: Parameter::Value(place),
        prior: Prior::Around(part.value, spread),
        shared: (part.kind == Kind::Inductor).then_some(WINDING),
    }
}

/// A multiple of the loss that the design states.
fn unknown_loss(place: usize, shared: Shared) -> Unknown {
    Unknown {
        parameter: Parameter::Loss(place),
        prior: Prior::Around(1.0, LOSS_SPREAD),
        shared: Some(shared),
    }
}

fn unknown_parasitic(parameter: Parameter, stated: f64, usual: f64) -> Unknown {
    let prior = if stated > 0.0 {
        Prior::Around(stated, PARASITIC_SPREAD)
    } else {
        Prior::UpTo(usual)
    };
    Unknown {
        parameter,
        prior,
        shared: Some(LAYOUT),
    }
}
