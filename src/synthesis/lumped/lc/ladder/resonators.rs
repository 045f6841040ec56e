//! Coupled resonators in each of their usual forms, by Cohn's narrow-band formulas. Tuning takes out
//! what these leave.
//!
//! Values are in units of the source and of the centre frequency, until the netlist is scaled.

use std::f64::consts::TAU;

use super::coupled::Couplings;
use crate::circuit::component::Kind;
use crate::circuit::netlist::{GROUND, Netlist, Node};

/// How neighbouring resonators are joined.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coupling {
    /// Parallel resonators, by a small capacitor from top to top. The lower skirt is the steeper.
    Top,
    /// Series resonators, by a large capacitor to ground. The upper skirt is the steeper, and no
    /// capacitor is tiny, which suits high frequencies.
    Shunt,
    /// Parallel resonators, by a large inductor from top to top.
    Inductive,
}

/// How the end resonators are joined to the terminations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ends {
    /// Through one capacitor, which transforms the termination.
    Matched,
    /// At a tap between two capacitors in series, which tune the resonator together.
    Tapped,
    /// Straight, which settles the end inductors.
    Direct,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Form {
    pub coupling: Coupling,
    pub ends: Ends,
}

/// A ladder written from the source onwards.
struct Writer {
    netlist: Netlist,
    here: Node,
}

impl Writer {
    fn series(&mut self, kind: Kind, value: f64) {
        let next = self.netlist.new_node();
        self.netlist.add(kind, [self.here, next], value);
        self.here = next;
    }

    fn shunt(&mut self, kind: Kind, value: f64) {
        self.netlist.add(kind, [self.here, GROUND], value);
    }
}

/// The capacitors at one end of parallel resonators.
#[derive(Clone, Copy, Default)]
struct End {
    across_port: Option<f64>,
    in_series: Option<f64>,
}

impl Couplings {
    /// The reactance of each resonator's inductor.
    fn reactances(&self, form: Form, reactance: f64) -> Vec<f64> {
        let [first, last] = match (form.ends, form.coupling) {
            (Ends::Direct, Coupling::Shunt) => {
                [0, 1].map(|end| self.terminations[end] * self.external_q[end])
            }
            (Ends::Direct, _) => self.least_reactances(),
            _ => [reactance; 2],
        };
        let steps = self.inner.len();
        (0..=steps)
            .map(|step| first * (last / first).powf(step as f64 / steps.max(1) as f64))
            .collect()
    }

    /// A divider that presents the termination as the resonator needs it, and has the `susceptance` that
    /// tunes it. The termination and the lower capacitor are turned into their series equivalent.
    fn tap(&self, end: usize, reactance: f64, susceptance: f64) -> End {
        let (termination, needed) = (self.terminations[end], self.external_q[end] * reactance);
        let whole_q = needed * susceptance;
        let series_ohm = needed / (1.0 + whole_q * whole_q);
        let lower_q = (termination / series_ohm - 1.0).sqrt();
        End {
            across_port: Some(lower_q / termination),
            in_series: Some(1.0 / (series_ohm * (whole_q - lower_q))),
        }
    }

    fn parallel_resonators(&self, form: Form, reactances: &[f64], writer: &mut Writer) {
        let inverters: Vec<f64> = (self.inner.iter().zip(reactances.windows(2)))
            .map(|(coefficient, pair)| coefficient / (pair[0] * pair[1]).sqrt())
            .collect();
        let mut own: Vec<Option<f64>> = reactances
            .iter()
            .map(|reactance| Some(reactance.recip()))
            .collect();
        let sign = if form.coupling == Coupling::Top {
            -1.0
        } else {
            1.0
        };
        for (place, inverter) in inverters.iter().enumerate() {
            own[place..place + 2]
                .iter_mut()
                .flatten()
                .for_each(|own| *own += sign * inverter);
        }
        let ends = [(0, 0), (1, inverters.len())].map(|(end, place)| match form.ends {
            Ends::Direct => End::default(),
            Ends::Tapped => self.tap(
                end,
                reactances[place],
                own[place].take().unwrap_or(f64::NAN),
            ),
            Ends::Matched => {
                let coupler = self.end_coupler(end, reactances[place]);
                own[place] = own[place].map(|own| own - coupler.loading);
                End {
                    across_port: None,
                    in_series: Some(coupler.capacitance),
                }
            }
        });
        ends[0]
            .across_port
            .inspect(|&value| writer.shunt(Kind::Capacitor, value));
        ends[0]
            .in_series
            .inspect(|&value| writer.series(Kind::Capacitor, value));
        for (place, &reactance) in reactances.iter().enumerate() {
            writer.shunt(Kind::Inductor, reactance);
            own[place].inspect(|&value| writer.shunt(Kind::Capacitor, value));
            match (inverters.get(place), form.coupling) {
                (Some(&inverter), Coupling::Top) => writer.series(Kind::Capacitor, inverter),
                (Some(&inverter), _) => writer.series(Kind::Inductor, inverter.recip()),
                (None, _) => {}
            }
        }
        ends[1]
            .in_series
            .inspect(|&value| writer.series(Kind::Capacitor, value));
        ends[1]
            .across_port
            .inspect(|&value| writer.shunt(Kind::Capacitor, value));
    }

    /// The dual of the top-coupled form, with capacitors in place of its inductors.
    fn series_resonators(&self, form: Form, reactances: &[f64], writer: &mut Writer) {
        // Each shunt capacitor, and the reactance that it adds to the resonators beside it.
        let end = |end: usize, reactance: f64| {
            let (termination, needed) = (self.terminations[end], reactance / self.external_q[end]);
            let matching_q = (termination / needed - 1.0).sqrt();
            (form.ends != Ends::Direct).then_some((matching_q / termination, matching_q * needed))
        };
        let mut couplers = vec![end(0, reactances[0])];
        for (coefficient, pair) in self.inner.iter().zip(reactances.windows(2)) {
            let inverter = coefficient * (pair[0] * pair[1]).sqrt();
            couplers.push(Some((inverter.recip(), inverter)));
        }
        couplers.push(end(1, reactances[reactances.len() - 1]));
        couplers[0].inspect(|&(value, _)| writer.shunt(Kind::Capacitor, value));
        for (beside, &reactance) in couplers.windows(2).zip(reactances) {
            let loading: f64 = beside.iter().flatten().map(|(_, loading)| loading).sum();
            writer.series(Kind::Inductor, reactance);
            writer.series(Kind::Capacitor, (reactance - loading).recip());
            beside[1].inspect(|&(value, _)| writer.shunt(Kind::Capacitor, value));
        }
    }

    /// The circuit whose inductors have `reactance` times the source's resistance; `None` if that needs
    /// a negative part.
    pub fn netlist(
        &self,
        form: Form,
        reactance: f64,
        source_ohm: f64,
        center_hz: f64,
    ) -> Option<Netlist> {
        let mut netlist = Netlist::default();
        let here = netlist.add_port("in", source_ohm);
        let (mut writer, reactances) = (Writer { netlist, here }, self.reactances(form, reactance));
        match form.coupling {
            Coupling::Shunt => self.series_resonators(form, &reactances, &mut writer),
            Coupling::Top | Coupling::Inductive => {
                self.parallel_resonators(form, &reactances, &mut writer)
            }
        }
        let Writer {
            mut netlist,
            here: last,
        } = writer;
        "out".clone_into(&mut netlist.nodes[last].name);
        netlist.add_port("out", source_ohm * self.terminations[1]);
        for part in &mut netlist.components {
            let ohms = if part.kind == Kind::Inductor {
                source_ohm
            } else {
                source_ohm.recip()
            };
            part.value *= ohms / (TAU * center_hz);
        }
        let is_sound = netlist
            .components
            .iter()
            .all(|part| part.value.is_normal() && part.value > 0.0);
        (is_sound && last != here).then_some(netlist)
    }
}
