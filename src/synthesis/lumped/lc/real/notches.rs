//! A band-stop may have several notches at its centre, between which pairs of resonators cancel there. If
//! lossless ones drift apart, a gap opens that is too thin for the tuner's grid, so they are moved as one.

use crate::circuit::ladder::{Arm, Branch, Ladder, PartKind, Position};

const SAME_TUNING: f64 = 1e-7;

/// A series tank or a shunt trap, by the indices of its parts.
#[derive(Clone, Copy)]
struct Resonator {
    position: Position,
    coil: usize,
    capacitor: usize,
}

impl Resonator {
    fn of(arm: &Arm, ladder: &Ladder) -> Option<Self> {
        let blocks = matches!(
            (arm.position, &arm.branch),
            (Position::Series, Branch::Parallel(_)) | (Position::Shunt, Branch::Series(_))
        );
        let parts = arm.branch.parts();
        let find = |kind| {
            parts
                .iter()
                .copied()
                .find(|&index| ladder.parts[index].kind == kind)
        };
        let (coil, capacitor) = (find(PartKind::Inductor)?, find(PartKind::Capacitor)?);
        (blocks && parts.len() == 2).then_some(Self {
            position: arm.position,
            coil,
            capacitor,
        })
    }

    /// LC, which is 1/ω² at the notch.
    fn tuning(self, values: &[f64]) -> f64 {
        values[self.coil] * values[self.capacitor]
    }

    /// A tank's reactance or a trap's susceptance, over ω, where 1/ω² is `at`.
    fn immittance(self, values: &[f64], at: f64) -> f64 {
        let leading = if self.position == Position::Series {
            self.coil
        } else {
            self.capacitor
        };
        values[leading] / (1.0 - self.tuning(values) / at)
    }

    /// The coil that gives this immittance.
    fn coil_for(self, immittance: f64, values: &[f64], at: f64) -> f64 {
        let capacitance = values[self.capacitor];
        match self.position {
            Position::Series => immittance / (1.0 + capacitance * immittance / at),
            Position::Shunt => (1.0 - capacitance / immittance) * at / capacitance,
        }
    }
}

#[derive(Default)]
pub(super) struct SharedNotch {
    tuned: Vec<Resonator>,
    cancelling: Vec<[Resonator; 2]>,
}

impl SharedNotch {
    /// The ties in an exact ladder; most have none.
    pub fn of(ladder: &Ladder) -> Self {
        if ladder.dissipation.is_lossy() {
            return Self::default();
        }
        let values: Vec<f64> = ladder.parts.iter().map(|part| part.value).collect();
        let resonators: Vec<Resonator> = ladder
            .arms
            .iter()
            .filter_map(|arm| Resonator::of(arm, ladder))
            .collect();
        let is_same = |one: f64, other: f64| (one / other - 1.0).abs() < SAME_TUNING;
        let at_notch = |at: f64| {
            let tuned = resonators
                .iter()
                .copied()
                .filter(|one| is_same(one.tuning(&values), at))
                .collect();
            let cancels = |[one, other]: &[Resonator; 2]| {
                one.position == other.position
                    && is_same(one.immittance(&values, at), -other.immittance(&values, at))
            };
            Self {
                tuned,
                cancelling: resonators
                    .array_windows()
                    .copied()
                    .filter(cancels)
                    .collect(),
            }
        };
        resonators
            .iter()
            .map(|resonator| at_notch(resonator.tuning(&values)))
            .find(|notch| notch.tuned.len() > 1 && !notch.cancelling.is_empty())
            .unwrap_or_default()
    }

    /// Brings the resonators back to one frequency, if all their coils are `free`.
    pub fn reunite(&self, values: &mut [f64], free: &[usize]) {
        let mut resonators = self.tuned.iter().chain(self.cancelling.iter().flatten());
        if self.tuned.is_empty() || !resonators.all(|resonator| free.contains(&resonator.coil)) {
            return;
        }
        let at = self
            .tuned
            .iter()
            .map(|resonator| resonator.tuning(values))
            .sum::<f64>()
            / self.tuned.len() as f64;
        for resonator in &self.tuned {
            values[resonator.coil] = at / values[resonator.capacitor];
        }
        for &[one, other] in &self.cancelling {
            let middle = 0.5 * (one.immittance(values, at) - other.immittance(values, at));
            let coils = [
                one.coil_for(middle, values, at),
                other.coil_for(-middle, values, at),
            ];
            if coils.iter().all(|&coil| coil.is_normal() && coil > 0.0) {
                [values[one.coil], values[other.coil]] = coils;
            }
        }
    }
}
