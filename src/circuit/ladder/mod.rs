//! Ladders of coils and capacitors between two resistances.

mod gauge;
mod kernel;
mod modes;
mod response;

pub(crate) use gauge::{Gauge, Readings};
pub(crate) use modes::{Modes, Transient};
pub(crate) use response::Network;

use super::two_port::Scattering;
use crate::units::{FARAD, HENRY, Unit};

/// What a part is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PartKind {
    /// A coil, valued in henries.
    Inductor,
    /// A capacitor, valued in farads.
    Capacitor,
}

/// One part of a ladder.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The designator, such as `L1`.
    pub name: String,
    /// Coil or capacitor.
    pub kind: PartKind,
    /// Henries or farads.
    pub value: f64,
}

/// How the parts of an arm are joined.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Branch {
    /// An index into the ladder's parts.
    Part(usize),
    Series(Vec<Branch>),
    Parallel(Vec<Branch>),
}

/// Whether an arm lies in the signal path or leads from it to ground.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Position {
    Series,
    Shunt,
}

/// An arm holds one coil at most; neighbouring arms may have the same position.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Arm {
    pub position: Position,
    pub branch: Branch,
}

/// A circuit as it would be built, listed from the source to the load.
#[derive(Debug, Clone, PartialEq)]
pub struct Ladder {
    pub(crate) source_ohm: f64,
    pub(crate) load_ohm: f64,
    pub(crate) parts: Vec<Part>,
    pub(crate) arms: Vec<Arm>,
    /// The n of an ideal 1:n transformer between the last arm and the load.
    pub(crate) turns_ratio: Option<f64>,
    pub(crate) dissipation: Dissipation,
}

/// Losses as fixed resistors, in series with each coil and across each capacitor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Dissipation {
    /// Where the Q is stated. Analysis is normalised to it, so it should lie near the band.
    pub reference_hz: f64,
    /// 1/Q of the coils.
    pub inductor: f64,
    /// 1/Q of the capacitors.
    pub capacitor: f64,
}

impl Dissipation {
    pub fn none(reference_hz: f64) -> Self {
        Self {
            reference_hz,
            inductor: 0.0,
            capacitor: 0.0,
        }
    }

    pub fn is_lossy(&self) -> bool {
        self.inductor > 0.0 || self.capacitor > 0.0
    }
}

impl PartKind {
    pub(crate) fn unit(self) -> Unit {
        if self == Self::Inductor { HENRY } else { FARAD }
    }

    pub(crate) fn letter(self) -> char {
        match self {
            Self::Inductor => 'L',
            Self::Capacitor => 'C',
        }
    }
}

impl Position {
    pub fn opposite(self) -> Self {
        match self {
            Self::Series => Self::Shunt,
            Self::Shunt => Self::Series,
        }
    }
}

impl Branch {
    /// The indices of its parts, in order.
    pub fn parts(&self) -> Vec<usize> {
        match self {
            Self::Part(index) => vec![*index],
            Self::Series(members) | Self::Parallel(members) => {
                members.iter().flat_map(Self::parts).collect()
            }
        }
    }
}

impl Ladder {
    /// A ladder with no parts yet.
    pub(crate) fn between(source_ohm: f64, load_ohm: f64, reference_hz: f64) -> Self {
        let dissipation = Dissipation::none(reference_hz);
        Self {
            source_ohm,
            load_ohm,
            parts: Vec::new(),
            arms: Vec::new(),
            turns_ratio: None,
            dissipation,
        }
    }

    /// Adds a part under the next free designator, for an arm to take up.
    pub(crate) fn add_part(&mut self, kind: PartKind, value: f64) -> Branch {
        let name = format!("{}{}", kind.letter(), self.count(kind) + 1);
        self.parts.push(Part { name, kind, value });
        Branch::Part(self.parts.len() - 1)
    }

    /// The parts, from the source to the load.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// How many parts of one kind there are.
    pub fn count(&self, kind: PartKind) -> usize {
        self.values(kind).count()
    }

    /// The n of an ideal 1:n transformer before the load, if there is one.
    pub fn turns_ratio(&self) -> Option<f64> {
        self.turns_ratio
    }

    /// The response of the listed parts, referred to the source and load resistances.
    pub fn scattering(&self, frequency_hz: f64) -> Scattering {
        Network::of(self).scattering(frequency_hz)
    }

    /// The group delay in seconds.
    pub fn group_delay_s(&self, frequency_hz: f64) -> f64 {
        Network::of(self).delay_s(frequency_hz)
    }

    fn values(&self, kind: PartKind) -> impl Iterator<Item = f64> {
        self.parts
            .iter()
            .filter(move |part| part.kind == kind)
            .map(|part| part.value)
    }

    /// Largest over smallest value among the coils, times the same among the capacitors.
    pub(crate) fn spread(&self) -> f64 {
        let ratio = |kind| {
            self.values(kind).fold(0.0, f64::max) / self.values(kind).fold(f64::INFINITY, f64::min)
        };
        ratio(PartKind::Inductor).max(1.0) * ratio(PartKind::Capacitor).max(1.0)
    }

    /// The resistor that stands for a part's loss, if it has any.
    pub(crate) fn loss_ohm(&self, part: &Part) -> Option<f64> {
        let Dissipation {
            reference_hz,
            inductor,
            capacitor,
        } = self.dissipation;
        let immittance = std::f64::consts::TAU * reference_hz * part.value;
        match part.kind {
            PartKind::Inductor => (inductor > 0.0).then_some(immittance * inductor),
            PartKind::Capacitor => (capacitor > 0.0).then(|| 1.0 / (immittance * capacitor)),
        }
    }

    /// The two nodes of each part, and the last node of the signal path. Ground is 0 and the input is 1.
    pub(crate) fn wiring(&self) -> (Vec<[usize; 2]>, usize) {
        fn wire(
            branch: &Branch,
            [from, to]: [usize; 2],
            highest: &mut usize,
            nodes: &mut [[usize; 2]],
        ) {
            match branch {
                Branch::Part(index) => nodes[*index] = [from, to],
                Branch::Parallel(members) => {
                    members
                        .iter()
                        .for_each(|member| wire(member, [from, to], highest, nodes));
                }
                Branch::Series(members) => {
                    let mut start = from;
                    for (place, member) in members.iter().enumerate() {
                        let is_last = place + 1 == members.len();
                        *highest += usize::from(!is_last);
                        let end = if is_last { to } else { *highest };
                        wire(member, [start, end], highest, nodes);
                        start = end;
                    }
                }
            }
        }
        let mut nodes = vec![[0; 2]; self.parts.len()];
        let (mut path, mut highest) = (1, 1);
        for arm in &self.arms {
            let mut ends = [path, 0];
            if arm.position == Position::Series {
                highest += 1;
                (ends[1], path) = (highest, highest);
            }
            wire(&arm.branch, ends, &mut highest, &mut nodes);
        }
        // Renumbered as they are met, so that the numbers rise along the parts list.
        let mut met = vec![0, 1];
        let mut renumber = |node: usize| {
            met.iter()
                .position(|&known| known == node)
                .unwrap_or_else(|| {
                    met.push(node);
                    met.len() - 1
                })
        };
        (
            nodes
                .into_iter()
                .map(|ends| ends.map(&mut renumber))
                .collect(),
            renumber(path),
        )
    }
}
