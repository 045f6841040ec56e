//! A ladder as arms of one capacitor and one resonator, and the two ways to wire such an arm.
//!
//! An inductor with two capacitors can be wired in two ways that have the same impedance but very different
//! values. Choosing between them, arm by arm, brings the inductors close to one value.

use std::f64::consts::TAU;

use super::term::{Sketch, Term};
use crate::circuit::ladder::Position::{self, Series, Shunt};
use crate::circuit::ladder::{Arm, Branch, Ladder, PartKind};

/// How many values of inductor are tried as the one to aim at.
const AIMS_TRIED: usize = 6;
/// An aim lies this far beyond the point where an arm changes its form.
const JUST_BEYOND: f64 = 1.0 + 1e-9;
/// A turns ratio this near to 1 needs no transformer.
const UNITY: f64 = 1e-6;

/// One arm, in normalised values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Stage {
    pub position: Position,
    /// An elastance in a series arm, a capacitance in a shunt arm, and zero for none.
    pub capacitor: f64,
    /// A coil, alone or in a resonator.
    pub coil: Option<Term>,
}

/// The arms from the source onwards, and the load that they need.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct StageChain {
    pub stages: Vec<Stage>,
    pub load: f64,
}

/// The parts of an arm; zero stands for none.
#[derive(Clone, Copy)]
struct Values {
    inductance: f64,
    /// The capacitor that tunes the coil.
    inner: f64,
    /// The capacitor beside the resonator.
    outer: f64,
}

impl Stage {
    fn plain_values(self) -> Values {
        let inverse = |k: f64| if k > 0.0 { 1.0 / k } else { 0.0 };
        let outer = if self.position == Series {
            inverse(self.capacitor)
        } else {
            self.capacitor
        };
        let (inductance, inner) = match (self.coil, self.position) {
            (None, _) => (0.0, 0.0),
            (Some(Term::Resonant { k, w }), Series) => (k / w, 1.0 / k),
            (Some(Term::Resonant { k, w }), Shunt) => (1.0 / k, k / w),
            (Some(coil), Series) => (coil.k(), 0.0),
            (Some(coil), Shunt) => (1.0 / coil.k(), 0.0),
        };
        Values {
            inductance,
            inner,
            outer,
        }
    }

    /// The plain values, and those of an arm of three parts with series and parallel exchanged,
    /// which has the same impedance.
    fn forms(self) -> (Values, Option<Values>) {
        let plain @ Values {
            inductance,
            inner,
            outer,
        } = self.plain_values();
        let sum = inner + outer;
        let exchanged = (inner > 0.0 && outer > 0.0).then(|| match self.position {
            Series => Values {
                inductance: inductance * (sum / outer).powi(2),
                inner: outer * outer / sum,
                outer: outer * inner / sum,
            },
            Shunt => Values {
                inductance: inductance * (inner / sum).powi(2),
                inner: outer * sum / inner,
                outer: sum,
            },
        });
        (plain, exchanged)
    }
}

/// The form whose coil is nearer to `aim` in ratio, and whether that is the exchanged one.
fn nearer(&(plain, exchanged): &(Values, Option<Values>), aim: f64) -> (Values, bool) {
    match exchanged {
        Some(other)
            if (plain.inductance * other.inductance <= aim * aim)
                == (other.inductance > plain.inductance) =>
        {
            (other, true)
        }
        _ => (plain, false),
    }
}

/// The ratio of the largest to the smallest of the values that are present.
fn spread(values: impl Iterator<Item = f64>) -> f64 {
    let present = values.filter(|&value| value > 0.0);
    let (least, most) = present.fold((f64::INFINITY, 0.0_f64), |(least, most), value| {
        (least.min(value), most.max(value))
    });
    most / least
}

/// The spread of the inductors times that of the capacitors, with each arm in the form nearer to `aim`.
fn spread_when_aiming(forms: &[(Values, Option<Values>)], aim: f64) -> f64 {
    let chosen = forms.iter().map(|forms| nearer(forms, aim).0);
    let inductors = spread(chosen.clone().map(|values| values.inductance));
    inductors * spread(chosen.flat_map(|values| [values.inner, values.outer]))
}

impl StageChain {
    pub fn of(sketch: &Sketch) -> Self {
        let mut chain = Self {
            stages: Vec::new(),
            load: sketch.load,
        };
        for &(position, term) in &sketch.terms {
            let (capacitor, coil) = if term.is_capacitor(position) {
                (term.k(), None)
            } else {
                (0.0, Some(term))
            };
            chain.push(Stage {
                position,
                capacitor,
                coil,
            });
        }
        chain
    }

    /// Adds a stage, joining it to the last where the two make one arm.
    pub fn push(&mut self, stage: Stage) {
        match self.stages.last_mut() {
            _ if stage.capacitor == 0.0 && stage.coil.is_none() => {}
            Some(last)
                if last.position == stage.position
                    && (last.coil.is_none() || stage.coil.is_none()) =>
            {
                last.capacitor += stage.capacitor;
                last.coil = last.coil.or(stage.coil);
            }
            _ => self.stages.push(stage),
        }
    }

    /// The least product of the spreads of inductors and capacitors, and the inductor to aim at for it.
    ///
    /// An arm changes its form where the aim passes the geometric mean of its two inductors, so only
    /// those aims differ.
    pub fn least_spread(&self) -> (f64, f64) {
        let forms: Vec<_> = self.stages.iter().map(|stage| stage.forms()).collect();
        let mut aims = vec![0.0];
        for (plain, exchanged) in &forms {
            aims.extend(
                exchanged.map(|other| (plain.inductance * other.inductance).sqrt() * JUST_BEYOND),
            );
        }
        aims.sort_by(f64::total_cmp);
        aims.iter()
            .rev()
            .step_by(aims.len().div_ceil(AIMS_TRIED))
            .map(|&aim| (spread_when_aiming(&forms, aim), aim))
            .min_by(|one, other| one.0.total_cmp(&other.0))
            .unwrap_or((f64::INFINITY, 0.0))
    }

    /// The real parts. With an `aim`, each arm takes the form whose coil is nearer to it. A chain whose
    /// load is not `load_ohm` gets a transformer.
    pub fn to_ladder(
        &self,
        aim: Option<f64>,
        [source_ohm, load_ohm]: [f64; 2],
        reference_hz: f64,
    ) -> Ladder {
        let mut ladder = Ladder::between(source_ohm, load_ohm, reference_hz);
        let turns_ratio = (load_ohm / (source_ohm * self.load)).sqrt();
        ladder.turns_ratio = ((turns_ratio - 1.0).abs() > UNITY).then_some(turns_ratio);
        let omega = TAU * reference_hz;
        for stage in &self.stages {
            let (values, is_exchanged) = aim.map_or((stage.plain_values(), false), |aim| {
                nearer(&stage.forms(), aim)
            });
            let mut add =
                |kind, value: f64| (value > 0.0).then(|| ladder.add_part(kind, value / omega));
            let coil = add(PartKind::Inductor, values.inductance * source_ohm);
            let inner = add(PartKind::Capacitor, values.inner / source_ohm);
            let outer = add(PartKind::Capacitor, values.outer / source_ohm);
            let outer_in_series = (stage.position == Series) != is_exchanged;
            let resonator = join(coil, inner, !outer_in_series);
            let (one, other) = if is_exchanged && outer_in_series {
                (outer, resonator)
            } else {
                (resonator, outer)
            };
            ladder
                .arms
                .extend(join(one, other, outer_in_series).map(|branch| Arm {
                    position: stage.position,
                    branch,
                }));
        }
        ladder
    }
}

fn join(one: Option<Branch>, other: Option<Branch>, in_series: bool) -> Option<Branch> {
    match (one, other) {
        (Some(one), Some(other)) if in_series => Some(Branch::Series(vec![one, other])),
        (Some(one), Some(other)) => Some(Branch::Parallel(vec![one, other])),
        (one, other) => one.or(other),
    }
}
