//! What is typical of each package and each kind of inductor, and which suit a frequency.
//!
//! The parasitics are those of parts mounted on 1.6 mm FR-4, with two pads at a node. The Q of chip
//! inductors follows Coilcraft's and Murata's wound series. The manual lists every figure.

use crate::synthesis::lumped::series::Series;

/// Below this frequency inductors are too large for iron powder, and are wound on ferrite.
pub(super) const POT_CORES_BELOW_HZ: f64 = 500e3;
/// Above this frequency a winding has a few turns and no core.
const AIR_CORES_ABOVE_HZ: f64 = 60e6;

/// The size of the capacitors, and of the inductors where they are chips.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Package {
    Leaded,
    Chip1206,
    Chip0805,
    Chip0603,
    Chip0402,
}

/// How the inductors come to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Inductors {
    Chip,
    /// On iron-powder toroids or in air, and trimmed by spreading the turns.
    Wound,
    /// On gapped ferrite, and trimmed by the core's slug.
    PotCore,
    Unstated,
}

/// What is typical of a package's capacitors and pads.
pub(super) struct Mounting {
    pub node_f: f64,
    pub capacitor_h: f64,
    pub capacitors_f: (f64, f64),
}

/// What is typical of one kind of inductor.
pub(super) struct Coils {
    pub own_f: f64,
    pub range_h: (f64, f64),
    pub q: f64,
    pub series: Option<Series>,
    pub tolerance: f64,
}

impl Package {
    pub fn name(self) -> &'static str {
        match self {
            Self::Leaded => "leaded",
            Self::Chip1206 => "1206",
            Self::Chip0805 => "0805",
            Self::Chip0603 => "0603",
            Self::Chip0402 => "0402",
        }
    }

    pub(super) fn mounting(self) -> Mounting {
        let (node_f, capacitor_h, capacitors_f) = match self {
            Self::Leaded => (0.5e-12, 5e-9, (1e-12, 10e-6)),
            Self::Chip1206 => (0.4e-12, 1e-9, (0.5e-12, 220e-9)),
            Self::Chip0805 => (0.3e-12, 0.7e-9, (0.5e-12, 47e-9)),
            Self::Chip0603 => (0.25e-12, 0.6e-9, (0.5e-12, 10e-9)),
            Self::Chip0402 => (0.15e-12, 0.45e-9, (0.3e-12, 1e-9)),
        };
        Mounting {
            node_f,
            capacitor_h,
            capacitors_f,
        }
    }

    fn chip_inductors(self, frequency_hz: f64) -> Coils {
        /// The larger values that lower frequencies need have ferrite cores, which keep up this Q.
        const LEAST_Q: f64 = 25.0;
        /// Where makers state the Q.
        const RATED_HZ: f64 = 250e6;
        let (own_f, range_h, rated_q, most_q, series) = match self {
            Self::Leaded | Self::Chip1206 => (0.2e-12, (3.3e-9, 47e-6), 60.0, 85.0, Series::E12),
            Self::Chip0805 => (0.15e-12, (2.7e-9, 10e-6), 55.0, 85.0, Series::E12),
            Self::Chip0603 => (0.12e-12, (2.2e-9, 470e-9), 40.0, 75.0, Series::E24),
            Self::Chip0402 => (0.06e-12, (1.5e-9, 120e-9), 35.0, 60.0, Series::E24),
        };
        Coils {
            own_f,
            range_h,
            q: (rated_q * (frequency_hz / RATED_HZ).sqrt()).clamp(LEAST_Q, most_q),
            series: Some(series),
            tolerance: 0.02,
        }
    }
}

impl Inductors {
    pub(super) fn coils(self, package: Package, frequency_hz: f64) -> Coils {
        let (own_f, range_h, q, tolerance) = match self {
            Self::Chip | Self::Unstated => return package.chip_inductors(frequency_hz),
            Self::PotCore => (20e-12, (1e-6, 2.0), 100.0, 0.03),
            Self::Wound if frequency_hz > AIR_CORES_ABOVE_HZ => {
                (0.25e-12, (8e-9, 1.5e-6), 120.0, 0.05)
            }
            Self::Wound => (0.6e-12, (25e-9, 100e-6), 150.0, 0.05),
        };
        Coils {
            own_f,
            range_h,
            q,
            series: None,
            tolerance,
        }
    }

    pub fn is_trimmable(self) -> bool {
        self != Self::Chip
    }
}

/// The usual ways to build at a frequency, the handier first.
pub(super) fn usual_ways(frequency_hz: f64) -> &'static [(Package, Inductors)] {
    use Inductors::{Chip, PotCore, Wound};
    use Package::{Chip0402, Chip0603, Chip0805, Chip1206, Leaded};
    match frequency_hz {
        ..POT_CORES_BELOW_HZ => &[(Leaded, PotCore)],
        ..20e6 => &[(Leaded, Wound), (Chip1206, Wound)],
        ..250e6 => &[(Chip0805, Wound), (Chip0402, Wound)],
        ..600e6 => &[(Chip0603, Chip), (Chip0402, Wound)],
        _ => &[(Chip0402, Chip), (Chip0402, Wound)],
    }
}

pub(crate) fn usual_package(frequency_hz: f64) -> Package {
    usual_ways(frequency_hz)[0].0
}
