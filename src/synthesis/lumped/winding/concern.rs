//! What makes a winding a poor one.

use std::fmt;

use super::{Coil, GAUSS_T, Winding, advised_flux_t};
use crate::units::{HERTZ, significant};

/// With fewer turns, one more or less is a large step, and the leads are much of the inductance.
const FEWEST_ON_TOROID: usize = 5;
const FEWEST_ON_AIR: usize = 2;
/// At a third of its self-resonance a coil reads an eighth high.
const LEAST_RESONANCE_RATIO: f64 = 3.0;
/// Lists of advised frequencies differ by about this factor.
const MIX_LATITUDE: f64 = 2.5;
/// Iron powder ages above about 75 °C, which this leaves room for in a warm box.
pub(crate) const MOST_RISE_KELVIN: f64 = 40.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Concern {
    Overfilled {
        turns: usize,
        capacity: f64,
    },
    FewTurns {
        turns: usize,
        fewest: usize,
    },
    NearSelfResonance {
        resonance_hz: f64,
        frequency_hz: f64,
    },
    UnsuitedMix {
        mix: u8,
        advised_hz: (f64, f64),
        frequency_hz: f64,
    },
    OpenHelix {
        pitch_over_diameter: f64,
    },
    HighFlux {
        flux_t: f64,
        advised_t: f64,
    },
    Hot {
        rise_kelvin: f64,
    },
}

impl Concern {
    /// How many times over its limit the winding is. It is a concern above 1.
    pub(super) fn severity(&self) -> f64 {
        match *self {
            Self::Overfilled { turns, capacity } => turns as f64 / capacity,
            Self::FewTurns { turns, fewest } => fewest as f64 / turns as f64,
            Self::NearSelfResonance {
                resonance_hz,
                frequency_hz,
            } => LEAST_RESONANCE_RATIO * frequency_hz / resonance_hz,
            Self::UnsuitedMix {
                advised_hz: (least_hz, most_hz),
                frequency_hz,
                ..
            } => (least_hz / frequency_hz).max(frequency_hz / most_hz) / MIX_LATITUDE,
            Self::OpenHelix {
                pitch_over_diameter,
            } => pitch_over_diameter,
            Self::HighFlux { flux_t, advised_t } => flux_t / advised_t,
            Self::Hot { rise_kelvin } => rise_kelvin / MOST_RISE_KELVIN,
        }
    }
}

impl Winding {
    /// Empty for a sound winding.
    pub fn concerns(&self) -> Vec<Concern> {
        let (turns, frequency_hz) = (self.turns(), self.frequency_hz);
        let mut concerns = Vec::new();
        if let Some(heating) = self.heating() {
            concerns.push(Concern::Hot {
                rise_kelvin: heating.rise_kelvin,
            });
            let advised_t = advised_flux_t(frequency_hz);
            concerns.extend(
                heating
                    .flux_t
                    .map(|flux_t| Concern::HighFlux { flux_t, advised_t }),
            );
        }
        match self.coil {
            Coil::Toroid(coil) => concerns.extend([
                Concern::Overfilled {
                    turns,
                    capacity: coil.capacity(),
                },
                Concern::FewTurns {
                    turns,
                    fewest: FEWEST_ON_TOROID,
                },
                Concern::UnsuitedMix {
                    mix: coil.core.mix.number,
                    advised_hz: coil.core.mix.advised_hz,
                    frequency_hz,
                },
            ]),
            Coil::Air(coil) => concerns.extend([
                Concern::FewTurns {
                    turns,
                    fewest: FEWEST_ON_AIR,
                },
                Concern::OpenHelix {
                    pitch_over_diameter: coil.pitch_m() / coil.diameter_m(),
                },
            ]),
        }
        concerns.push(Concern::NearSelfResonance {
            resonance_hz: self.self_resonance_hz(),
            frequency_hz,
        });
        concerns.retain(|concern| concern.severity() > 1.0);
        concerns
    }
}

/// A sentence, with the way out.
impl fmt::Display for Concern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Overfilled { turns, capacity } => write!(
                out,
                "One layer holds about {} turns of this wire, not {turns}. More layers lower the Q; use thinner wire or a larger core.",
                capacity.floor()
            ),
            Self::FewTurns { fewest, .. } => write!(
                out,
                "With under {fewest} turns the inductance depends on how the wire lies; measure it, or wind \
                 more turns on something smaller."
            ),
            Self::NearSelfResonance { resonance_hz, .. } => write!(
                out,
                "It is self-resonant at roughly {}, which changes its inductance and Q; use less \
                 inductance or a smaller coil.",
                HERTZ.print(resonance_hz, 2)
            ),
            Self::UnsuitedMix {
                mix,
                advised_hz: (least_hz, most_hz),
                frequency_hz,
            } => write!(
                out,
                "Mix {mix} is meant for {} to {}, and its Q at {} is poor; choose another core.",
                HERTZ.show(least_hz),
                HERTZ.show(most_hz),
                HERTZ.show(frequency_hz)
            ),
            Self::OpenHelix { .. } => write!(
                out,
                "Its turns lie more than a diameter apart, where the formulas for a coil do not hold; \
                 make it shorter or wider."
            ),
            Self::HighFlux { flux_t, advised_t } => write!(
                out,
                "The peak flux density of {} gauss is over the {} advised at this frequency; use a larger core, or air.",
                significant(flux_t / GAUSS_T, 3),
                significant(advised_t / GAUSS_T, 3)
            ),
            Self::Hot { rise_kelvin } => write!(
                out,
                "A continuous signal warms it by about {} K; use a larger core or thicker wire, or less power.",
                significant(rise_kelvin, 2)
            ),
        }
    }
}
