//! Ways of building a circuit: the parasitics, the Q and the values on sale that go with each.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::presets::{Inductors, POT_CORES_BELOW_HZ, Package, usual_ways};
use super::stock::{Stock, Tolerance};
use crate::analysis::Spread;
use crate::circuit::component::{Component, Kind, Loss, MakersData};
use crate::circuit::netlist::Netlist;
use crate::synthesis::lumped::series::Series;

/// The doubt in parasitics that are only typical of a way of building.
const USUAL_PARASITIC_TOLERANCE: f64 = 0.25;
/// Chip inductors are not made to carry more.
const MOST_CHIP_WATTS: f64 = 1.0;
/// Stands in where nothing limits a value: far beyond any part, and still safe to compute with.
const NO_LIMIT: (f64, f64) = (1e-18, 1e3);

/// The value of `build`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// Whatever suits the frequency.
    Auto,
    With(Package),
    /// Only what is given.
    Custom,
}

/// How a part's Q is found.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Quality {
    Lossless,
    /// One fixed resistor, as the user stated it.
    Given(f64),
    /// An inductor with this Q at the reference frequency, and one that rises as √f around it.
    Winding(f64),
    /// A C0G or film capacitor, whose series resistance falls as its value rises.
    Ceramic,
}

/// What the user said of the parts. Whatever is `None` comes from the style.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Request {
    /// `None` for ideal wiring, and no search for a circuit that can be built.
    pub style: Option<Style>,
    pub node_f: Option<f64>,
    pub capacitor_h: Option<f64>,
    pub inductor_f: Option<f64>,
    pub parasitic_tolerance: Option<f64>,
    pub inductors: KindRequest,
    pub capacitors: KindRequest,
    /// Two standard capacitors in parallel may stand for one.
    pub pairs: bool,
    /// The user chose a core, so the inductors are wound.
    pub is_wound: bool,
    pub power_w: Option<f64>,
}

/// What the user said of one kind of part.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct KindRequest {
    pub q: Option<f64>,
    pub least: Option<f64>,
    pub most: Option<f64>,
    /// The inner `None` asks for exact values.
    pub series: Option<Option<Series>>,
    pub tolerance: Option<f64>,
    pub catalogue: Vec<Arc<MakersData>>,
}

/// One way of building, with every figure settled.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Construction {
    /// `None` where the user stated everything.
    pub package: Option<Package>,
    pub inductor_kind: Inductors,
    /// Where each Q is stated.
    pub reference_hz: f64,
    pub node_f: f64,
    pub capacitor_h: f64,
    pub inductor_f: f64,
    pub parasitic_tolerance: f64,
    pub inductors: Stock,
    pub capacitors: Stock,
    /// How far a crystal may resonate from its stated frequency, as a share of that.
    pub crystal_tolerance: f64,
    pub pairs: bool,
    inductor_quality: Quality,
    capacitor_quality: Quality,
}

impl KindRequest {
    fn stock(
        &self,
        (least, most): (f64, f64),
        series: Option<Series>,
        tolerance: Tolerance,
    ) -> Stock {
        let (least, most) = if self.catalogue.is_empty() {
            (least, most)
        } else {
            NO_LIMIT
        };
        // One end that is given may lie beyond the style's other end.
        Stock {
            least: self.least.unwrap_or(least.min(self.most.unwrap_or(most))),
            most: self.most.unwrap_or(most.max(self.least.unwrap_or(least))),
            series: self.series.unwrap_or(series),
            catalogue: self.catalogue.clone(),
            tolerance,
        }
    }
}

impl Request {
    /// The ways of building to try for a filter at `reference_hz`, the handier first. At least one.
    pub fn constructions(&self, reference_hz: f64) -> Vec<Construction> {
        let must_wind = self.is_wound || self.power_w.is_some_and(|watts| watts > MOST_CHIP_WATTS);
        let mut ways = match self.style {
            None | Some(Style::Custom) => return vec![self.custom(reference_hz)],
            Some(Style::Auto) => usual_ways(reference_hz).to_vec(),
            Some(Style::With(package)) => vec![(package, Inductors::Chip)],
        };
        for (package, inductors) in &mut ways {
            if self.is_wound
                || *inductors == Inductors::Chip && (must_wind || *package == Package::Leaded)
            {
                let is_ferrite = reference_hz < POT_CORES_BELOW_HZ && !self.is_wound;
                *inductors = if is_ferrite {
                    Inductors::PotCore
                } else {
                    Inductors::Wound
                };
            }
            if self.style == Some(Style::Auto)
                && must_wind
                && self.power_w.is_some()
                && *package != Package::Leaded
            {
                // Smaller capacitors are not made for a transmitter's voltages.
                *package = Package::Chip1206;
            }
            if !self.inductors.catalogue.is_empty() {
                *inductors = Inductors::Chip;
            }
        }
        ways.dedup();
        ways.into_iter()
            .map(|(package, inductors)| self.preset(package, inductors, reference_hz))
            .collect()
    }

    fn custom(&self, reference_hz: f64) -> Construction {
        let stock = |kind: &KindRequest| {
            kind.stock(
                NO_LIMIT,
                None,
                Tolerance::Share(kind.tolerance.unwrap_or(0.0)),
            )
        };
        Construction {
            package: None,
            inductor_kind: if self.is_wound {
                Inductors::Wound
            } else {
                Inductors::Unstated
            },
            reference_hz,
            node_f: self.node_f.unwrap_or(0.0),
            capacitor_h: self.capacitor_h.unwrap_or(0.0),
            inductor_f: self.inductor_f.unwrap_or(0.0),
            parasitic_tolerance: self.parasitic_tolerance.unwrap_or(0.0),
            inductors: stock(&self.inductors),
            capacitors: stock(&self.capacitors),
            crystal_tolerance: 0.0,
            pairs: self.pairs,
            inductor_quality: self.inductors.q.map_or(Quality::Lossless, Quality::Given),
            capacitor_quality: self.capacitors.q.map_or(Quality::Lossless, Quality::Given),
        }
    }

    fn preset(
        &self,
        package: Package,
        inductor_kind: Inductors,
        reference_hz: f64,
    ) -> Construction {
        let (mounting, coils) = (
            package.mounting(),
            inductor_kind.coils(package, reference_hz),
        );
        let coil_tolerance = Tolerance::Share(self.inductors.tolerance.unwrap_or(coils.tolerance));
        let capacitor_tolerance = match self.capacitors.tolerance {
            Some(0.0) => Tolerance::Share(0.0),
            given => Tolerance::Ceramic(given),
        };
        Construction {
            package: Some(package),
            inductor_kind,
            reference_hz,
            node_f: self.node_f.unwrap_or(mounting.node_f),
            capacitor_h: self.capacitor_h.unwrap_or(mounting.capacitor_h),
            inductor_f: self.inductor_f.unwrap_or(coils.own_f),
            parasitic_tolerance: self
                .parasitic_tolerance
                .unwrap_or(USUAL_PARASITIC_TOLERANCE),
            inductors: self
                .inductors
                .stock(coils.range_h, coils.series, coil_tolerance),
            capacitors: self.capacitors.stock(
                mounting.capacitors_f,
                Some(Series::E24),
                capacitor_tolerance,
            ),
            crystal_tolerance: 0.0,
            pairs: self.pairs,
            inductor_quality: self
                .inductors
                .q
                .map_or(Quality::Winding(coils.q), Quality::Given),
            capacitor_quality: self.capacitors.q.map_or(Quality::Ceramic, Quality::Given),
        }
    }
}

/// A power law through Würth's models of 0603 C0G parts, 0.29 Ω at 47 pF and 0.12 Ω at 220 pF, with a
/// ceiling for the smallest values, and the loss of the dielectric itself.
fn ceramic_loss(farads: f64, reference_hz: f64) -> Loss {
    const MOST_OHM: f64 = 0.4;
    const LOSS_TANGENT: f64 = 3e-4;
    let series_ohm = (0.29 * (47e-12 / farads).powf(0.57)).min(MOST_OHM);
    Loss {
        reference_hz,
        series: series_ohm * TAU * reference_hz * farads,
        parallel: LOSS_TANGENT,
    }
}

impl Construction {
    /// `None` for resistors and crystals, which are taken as they are.
    pub fn stock(&self, kind: Kind) -> Option<&Stock> {
        match kind {
            Kind::Inductor => Some(&self.inductors),
            Kind::Capacitor => Some(&self.capacitors),
            Kind::Resistor | Kind::Crystal { .. } => None,
        }
    }

    /// The Q of the inductors at the reference frequency; `None` if they are lossless.
    pub fn inductor_q(&self) -> Option<f64> {
        match self.inductor_quality {
            Quality::Given(q) | Quality::Winding(q) => Some(q),
            Quality::Lossless | Quality::Ceramic => None,
        }
    }

    /// The same, where it is only typical of the way of building and not the user's.
    pub fn typical_inductor_q(&self) -> Option<f64> {
        match self.inductor_quality {
            Quality::Winding(q) if self.inductors.catalogue.is_empty() => Some(q),
            _ => None,
        }
    }

    pub fn is_lossy(&self) -> bool {
        [self.inductor_quality, self.capacitor_quality] != [Quality::Lossless; 2]
            || !self.inductors.catalogue.is_empty()
    }

    /// Whether any value can be had, exactly and without loss or parasitics.
    pub fn is_ideal(&self) -> bool {
        let is_free = |stock: &Stock| !stock.is_discrete() && (stock.least, stock.most) == NO_LIMIT;
        !self.is_lossy()
            && !self.has_parasitics()
            && is_free(&self.inductors)
            && is_free(&self.capacitors)
    }

    pub fn has_parasitics(&self) -> bool {
        self.node_f > 0.0 || self.capacitor_h > 0.0 || self.inductor_f > 0.0
    }

    /// The same with inductors of another Q.
    pub(super) fn with_inductor_q(&self, q: f64) -> Self {
        Self {
            inductor_quality: Quality::Winding(q),
            ..self.clone()
        }
    }

    /// Gives a part the loss and the parasitic that go with its value.
    pub fn equip_part(&self, part: &mut Component) {
        let (quality, parasitic) = match part.kind {
            Kind::Inductor => (self.inductor_quality, self.inductor_f),
            Kind::Capacitor => (self.capacitor_quality, self.capacitor_h),
            Kind::Resistor | Kind::Crystal { .. } => return,
        };
        part.parasitic = parasitic;
        part.loss = match quality {
            Quality::Lossless => Loss::default(),
            Quality::Given(q) if part.kind == Kind::Inductor => {
                Loss::in_series(q, self.reference_hz)
            }
            Quality::Given(q) => Loss::in_parallel(q, self.reference_hz),
            Quality::Winding(q) => Loss::of_skin_effect(q, self.reference_hz),
            Quality::Ceramic => ceramic_loss(part.value, self.reference_hz),
        };
    }

    /// The circuit with this construction's losses and parasitics.
    pub fn equipped(&self, netlist: &Netlist) -> Netlist {
        let mut equipped = netlist.clone();
        // Between two balanced lines, the capacitances of their nodes are in series.
        let lines = if netlist.components.iter().any(|part| part.is_doubled) {
            2.0
        } else {
            1.0
        };
        for node in equipped.nodes.iter_mut().skip(1) {
            node.capacitance_f = self.node_f / lines;
        }
        for part in &mut equipped.components {
            self.equip_part(part);
        }
        equipped
    }

    /// Whether a part is set on the bench in any case, as a winding is.
    pub(super) fn is_trimmed(&self, part: &Component) -> bool {
        part.kind == Kind::Inductor && self.inductor_kind.is_trimmable()
    }

    /// The circuit with this construction's parasitics, and the losses that it has already.
    pub fn with_parasitics(&self, netlist: &Netlist) -> Netlist {
        let mut equipped = self.equipped(netlist);
        for (part, bare) in equipped.components.iter_mut().zip(&netlist.components) {
            part.loss = bare.loss;
        }
        equipped
    }

    /// A part's tolerance, as a share of its value.
    pub fn tolerance(&self, part: &Component) -> f64 {
        match (part.kind, self.stock(part.kind)) {
            (Kind::Crystal { .. }, _) => self.crystal_tolerance,
            (_, stock) => stock.map_or(0.0, |stock| stock.tolerance.of(part.value)),
        }
    }

    pub fn spread(&self, netlist: &Netlist) -> Spread {
        let parts = netlist.components.iter();
        Spread {
            parts: parts.map(|part| self.tolerance(part)).collect(),
            parasitics: self.parasitic_tolerance,
        }
    }
}
